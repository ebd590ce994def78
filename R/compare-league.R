# Combines the comparisons of single assets into one league. A score of the
# league has the same form as a score of one asset. Its `losses` are one pooled
# series for each model, which represents all the assets.

league_of_assets <- function(x, settled, benchmark, method) {
  assets <- settled$values
  first <- assets[[1L]]
  scores <- lapply(seq_along(first$scores), function(k) {
    each <- lapply(assets, function(asset) asset$scores[[k]])
    names(each) <- shown_names(names(each), x$market)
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
        table = stack_assets(lapply(assets, `[[`, "table"), x), scores = scores,
        spellings = x$market$spellings,
        notes = c(
          failure_notes(x$market, settled$failed), youth_note(x),
          absence_notes(scores, all_model_labels(x), " for some asset"),
          if (rescaled) rescaling_words
        )
      ),
      first[c("in_sample", "against", "named_benchmark", "method")]
    ),
    class = c("vol_comparison", "vol_assets")
  )
}

youth_note <- function(x) {
  young <- setdiff(names(x$forecasts), grown_assets(x))
  if (length(young) > 0L) {
    paste0(
      "The league leaves out ",
      listed(quoted(shown_names(young, x$market)), most = 12L),
      ", whose history is much shorter than the others'."
    )
  }
}

# The horizons of a backtest at which at least one forecast can be scored,
# because its target has been observed. A race on a short history may have no
# such horizon.
scored_horizons <- function(x) {
  if (length(young_assets(x)) < length(x$forecasts)) {
    return(x$plan$horizon)
  }
  spare <- min(vapply(x$forecasts[grown_assets(x)], function(models) {
    max(vapply(models, function(model) {
      first <- cells_of(model$run)[!is.na(model$run$forecast)][1L]
      length(model$series$y) - (first - 1L) %/% length(x$plan$horizon) - 1L
    }, 0), 0, na.rm = TRUE)
  }, 0))
  x$plan$horizon[x$plan$horizon <= spare]
}

# A daily series of pooled losses for each model, on which the tests are run.
# Its mean is the figure that the league ranks by: the log of the `typical` loss
# if the losses are `positive`, and otherwise the `typical` loss itself. A day's
# deviation from that mean is the day's first-order effect on the figure (the
# delta method).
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

# The league includes only the models that every asset has. If `among` is given,
# a model must also be named in it.
pool_scores <- function(scores, benchmark, method, among = NULL) {
  first <- scores[[1L]]
  labels <- Reduce(intersect, lapply(scores, function(one) one$table$model))
  labels <- intersect(labels, among %||% labels)
  if (length(labels) == 0L) {
    abort(
      "input", "No model has forecasts for every asset at horizon ",
      first$horizon, ".", remedy = "Keep fewer assets with subset()."
    )
  }
  scores <- lapply(scores, function(score) {
    at <- match(labels, score$table$model)
    score$losses <- score$losses[, at, drop = FALSE]
    replace(score, "table", list(take_table_rows(score$table, at)))
  })
  means <- do.call(rbind, lapply(scores, function(score) score$table$loss))
  colnames(means) <- labels
  # A loss that can be negative has no ratios.
  positive <- all(means > 0)
  typical <- typical_losses(means)
  benchmark <- pick_benchmark(benchmark, labels, typical)
  targets <- shared_targets(lapply(scores, `[[`, "index"))
  index <- sort(unique(targets))
  day <- match(unclass(targets), unclass(index))
  losses <- league_losses(scores, day, typical, positive)
  tests <- test_losses(losses, benchmark, first$horizon, method)
  list(
    criterion = first$criterion, horizon = first$horizon, index = index,
    losses = losses, benchmark = benchmark, reason = tests$reason,
    share = tests$share, unshared = sum(vapply(scores, `[[`, 0L, "unshared")),
    late = unique(unlist(lapply(scores, `[[`, "late"))),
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

# The scores that vol_compare() would give a backtest at some horizons, without
# any messages or warnings. If `tested` is TRUE, the tests are run for the first
# horizon only.
plain_scores <- function(x, horizons = x$plan$horizon[1L], tested = FALSE) {
  x <- with_assets(x, grown_assets(x))
  cases <- silently(over_assets(x, NULL, function(view, proxy) {
    build_cases(view, NULL, horizons, TRUE, checked = FALSE)
  }))$values
  lapply(seq_along(horizons), function(k) {
    method <- if (tested && k == 1L) "cosine"
    score <- function(cases, method = NULL) {
      score_case(cases[[k]], "qlike", "qlike", NULL, method)
    }
    if (is_across_assets(x)) {
      pool_scores(lapply(cases, score), NULL, method)
    } else {
      score(cases[[1L]], method)
    }
  })
}

# The score at the shortest horizon. A race has stored this score already. The
# result is NULL if the models cannot be compared.
first_score <- function(x) {
  scores <- stage_state(x, "(answer)")$scores %||% if_available(plain_scores(x))
  scores[1L][[1L]]
}

# The model whose figures come first in every printout, plot and report. It is
# the model that the user `picked`, or else the ensemble, or else the best model
# that has forecasts beyond the end of the data.
leading_model <- function(x, picked = NULL, score = first_score(x)) {
  if (!is.null(picked)) {
    return(check_choice(picked, "model", model_labels(x)))
  }
  if (has_ensemble(x)) {
    return("ensemble")
  }
  ranked <- ranked_models(score)
  if (length(scored_horizons(x)) == 0L || length(all_model_labels(x)) == 1L) {
    ranked <- model_labels(x)
  }
  x <- with_assets(x, grown_assets(x))
  current <- Find(function(label) {
    mean(vapply(views_of(x, 10L), function(view) {
      ends <- vapply(view$models, function(model) {
        max(as.double(model$series$index))
      }, 0)
      # A race's models of returns may end a few rows before the others.
      latest <- view$models[[which.max(ends)]]$series$index
      behind <- sum(as.double(latest) > ends[[label]])
      behind < shortest_halt && !anyNA(rows_beyond(view, label)$forecast)
    }, NA)) >= 0.5
  }, ranked)
  c(current, ranked)[1L]
}
