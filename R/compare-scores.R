# The losses of one case (see compare-cases.R), and the tests on those losses.

# Ranks the models by loss, with the winner first. Every ranking uses this
# order.
lowest_first <- function(labels, losses) labels[order(as.double(losses))]

ranked_models <- function(score) {
  lowest_first(score$table$model, score$table$loss)
}

# If the benchmark has no forecast at a horizon, the winner takes its place.
pick_benchmark <- function(benchmark, labels, losses) {
  c(intersect(benchmark, labels), lowest_first(labels, losses))[1L]
}

# A note for each model in `labels` that is missing from some of the `scores`.
absence_notes <- function(scores, labels, where = "") {
  unlist(lapply(labels, function(label) {
    lacking <- Filter(function(score) !label %in% score$table$model, scores)
    if (length(lacking) > 0L) {
      paste0(
        quoted(label), " is left out at horizon ",
        listed(unique(vapply(lacking, `[[`, 0L, "horizon"))),
        if (label %in% lacking[[1L]]$late) {
          ", where it has forecasts of under half the targets"
        } else {
          ", where it has no forecast"
        },
        where, "."
      )
    }
  }))
}

case_losses <- function(case, loss) {
  losses <- case$forecasts
  for (label in colnames(losses)) {
    losses[, label] <- compute_loss(
      case$actual, case$forecasts[, label], loss,
      c("the actual value", paste("the forecast of", quoted(label))),
      function(rows) describe_targets(case$index[rows])
    )
  }
  losses
}

# Without a `method`, nothing is tested.
score_case <- function(case, loss, name, benchmark, method) {
  score_losses(case, case_losses(case, loss), name, benchmark, method)
}

score_losses <- function(case, losses, name, benchmark, method) {
  labels <- colnames(losses)
  n <- length(case$index)
  means <- colMeans(losses)
  benchmark <- pick_benchmark(benchmark, labels, means)
  tests <- test_losses(losses, benchmark, case$horizon, method)
  list(
    criterion = name, horizon = case$horizon, index = case$index,
    losses = losses, benchmark = benchmark, unshared = case$unshared,
    late = case$late, reason = tests$reason, share = tests$share,
    table = new_table(
      model = labels, horizon = case$horizon, n = n, loss = means,
      dmw = tests$dmw, dmw_p = tests$dmw_p, cpa_p = tests$cpa_p,
      mcs_p = tests$mcs_p, criterion = name
    )
  )
}

test_losses <- function(losses, benchmark, horizon, method) {
  if (is.null(method)) {
    return(list(dmw = NA, dmw_p = NA, cpa_p = NA, mcs_p = NA))
  }
  c(
    pair_tests(losses, benchmark, horizon, method),
    list(mcs_p = set_p_values(losses, horizon, method == "newey-west"))
  )
}

pair_tests <- function(losses, benchmark, horizon, method) {
  n <- nrow(losses)
  older <- method == "newey-west"
  none <- rep(NA_real_, ncol(losses))
  tests <- list(dmw = none, dmw_p = none, cpa_p = none, share = none)
  for (j in which(colnames(losses) != benchmark)) {
    difference <- losses[, j] - losses[, benchmark]
    dmw <- dmw_result(difference, horizon, method)
    tests$dmw[j] <- dmw$statistic
    tests$dmw_p[j] <- dmw$p
    tests$reason <- dmw$reason
    if (n >= if (older) cpa_min_rows(horizon) else cosine_min_rows(horizon)) {
      cpa <- cpa_result(
        lagged_instruments(difference, horizon), n, horizon,
        if (older) cpa_lags(horizon)
      )
      tests$cpa_p[j] <- cpa$p
      tests$share[j] <- 1 - cpa$share
    }
  }
  tests
}

set_p_values <- function(losses, horizon, older) {
  n <- nrow(losses)
  block <- if (older) default_block(n, horizon)
  needed <- if (older) {
    max(confidence_set_min_rows, 3 * block)
  } else {
    cosine_min_rows(horizon)
  }
  if (ncol(losses) > 1L && n >= needed) {
    settings <- list(draws = 999L, seed = 1, recursive = TRUE)
    confidence_set_p(losses, settings, horizon, block)
  } else {
    rep(NA_real_, ncol(losses))
  }
}

# How often the CPA decision rule picks each model over the benchmark.
decision_shares <- function(scores) {
  stack_tables(lapply(scores, function(score) {
    share <- score$share %||% NA_real_
    new_table(
      model = score$table$model, horizon = score$horizon,
      criterion = score$criterion, benchmark = score$benchmark,
      share = share, benchmark_share = 1 - share
    )[score$table$model != score$benchmark, ]
  }))
}

# Each model's average loss across assets. `means` has a row for each asset. The
# average is geometric, unless some mean loss is zero or negative.
typical_losses <- function(means) {
  if (all(means > 0)) exp(colMeans(log(means))) else colMeans(means)
}
