# One league across assets, from the comparison of each. Its scores have the
# form of one asset's, with a series of losses that stands for all the assets.

league_of_assets <- function(settled, benchmark, method) {
  assets <- settled$values
  first <- assets[[1L]]
  scores <- lapply(seq_along(first$scores), function(k) {
    each <- lapply(assets, function(asset) asset$scores[[k]])
    pool_scores(each, benchmark, method)
  })
  cases <- lapply(seq_along(first$cases), function(k) {
    c(
      scores[[k]][c("horizon", "index", "unshared")],
      list(summed = first$cases[[k]]$summed, assets = length(assets))
    )
  })
  league <- stack_tables(lapply(scores, `[[`, "table"))
  if (length(scores) == length(cases)) league$criterion <- NULL
  rescaled <- first$cases[[1L]]$rescaled
  structure(
    c(
      list(
        format = saved_format, assets = assets, league = league, cases = cases,
        table = stack_assets(lapply(assets, `[[`, "table")), scores = scores,
        notes = c(
          failure_notes(settled$failed),
          if (rescaled) "Each model is rescaled to the proxy over its windows."
        )
      ),
      first[c("in_sample", "against", "named_benchmark", "method")]
    ),
    class = c("vol_comparison", "vol_assets")
  )
}

# A series whose mean is what the league ranks by: the log of the `typical`
# loss, or if it is not `positive` that itself. Each day moves it as much as
# that day moves the ranking, which is the delta method.
league_losses <- function(scores, day, typical, positive) {
  moves <- do.call(rbind, lapply(scores, function(score) {
    means <- score$table$loss
    scale <- nrow(score$losses) * if (positive) means else 1
    t((t(score$losses) - means) / scale)
  }))
  losses <- rowsum(moves, day) * max(day) / length(scores)
  rownames(losses) <- NULL
  sweep(losses, 2L, if (positive) log(typical) else typical, `+`)
}

pool_scores <- function(scores, benchmark, method) {
  first <- scores[[1L]]
  labels <- first$table$model
  means <- do.call(rbind, lapply(scores, function(score) score$table$loss))
  colnames(means) <- labels
  # A loss that can be negative has no ratios.
  positive <- all(means > 0)
  typical <- typical_losses(means)
  benchmark <- benchmark %||% labels[which.min(typical)]
  targets <- shared_targets(lapply(scores, `[[`, "index"))
  index <- sort(unique(targets))
  day <- match(unclass(targets), unclass(index))
  losses <- league_losses(scores, day, typical, positive)
  tests <- test_losses(losses, benchmark, first$horizon, method)
  list(
    criterion = first$criterion, horizon = first$horizon, index = index,
    losses = losses, benchmark = benchmark, reason = tests$reason,
    share = tests$share, unshared = sum(vapply(scores, `[[`, 0L, "unshared")),
    relative = positive, ratios = if (positive) means / means[, benchmark],
    table = new_table(
      model = labels, horizon = first$horizon, assets = nrow(means),
      n = length(index), loss = typical,
      ratio = if (positive) typical / typical[[benchmark]] else NA_real_,
      wins = as.integer(colSums(means == apply(means, 1L, min))),
      ahead = as.integer(colSums(means < means[, benchmark])),
      dmw = tests$dmw, dmw_p = tests$dmw_p, cpa_p = tests$cpa_p,
      mcs_p = tests$mcs_p, criterion = first$criterion
    )
  )
}

# The score that vol_compare() gives a backtest at one horizon, without its
# notices, and with its tests only if they are `tested`.
plain_score <- function(x, horizon, tested) {
  method <- if (tested) "cosine"
  score <- function(one, method = NULL) {
    captured(score_case(
      build_cases(one, NULL, horizon, TRUE, checked = FALSE)[[1L]], "qlike",
      "qlike", NULL, method
    ))
  }
  results <- if (is_across_assets(x)) {
    lapply(x$assets, score)
  } else {
    list(score(x, method))
  }
  scores <- Filter(length, lapply(results, `[[`, "value"))
  if (length(scores) == 0L) stop(results[[1L]]$error)
  if (is_across_assets(x)) pool_scores(scores, NULL, method) else scores[[1L]]
}

# The model that vol_compare() would put first at the shortest horizon. NULL if
# the models cannot be compared.
leading_model <- function(x) {
  table <- captured(plain_score(x, x$plan$horizon[1L], FALSE))$value$table
  table$model[which.min(table$loss)]
}
