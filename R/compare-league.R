# One league across assets, from the comparison of each. Its scores have the
# form of one asset's, with each day's mean loss over the assets.

league_of_assets <- function(settled, benchmark, method) {
  assets <- settled$values
  first <- assets[[1L]]
  scores <- lapply(seq_along(first$scores), function(k) {
    each <- lapply(assets, function(own) own$scores[[k]])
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

# Markets close at different hours, so their rows meet by day where they can.
shared_targets <- function(indexes) {
  if (inherits(indexes[[1L]], "POSIXct")) {
    days <- lapply(indexes, calendar_days)
    if (!any(vapply(days, repeats_dates, NA))) indexes <- days
  }
  do.call(c, unname(indexes))
}

pool_scores <- function(scores, benchmark, method) {
  first <- scores[[1L]]
  labels <- first$table$model
  means <- do.call(rbind, lapply(scores, function(own) own$table$loss))
  colnames(means) <- labels
  # A loss that can be negative has no ratios.
  positive <- all(means > 0)
  typical <- typical_losses(means)
  benchmark <- benchmark %||% labels[which.min(typical)]
  targets <- shared_targets(lapply(scores, `[[`, "index"))
  index <- sort(unique(targets))
  day <- match(unclass(targets), unclass(index))
  losses <- rowsum(do.call(rbind, lapply(scores, `[[`, "losses")), day) /
    tabulate(day)
  rownames(losses) <- NULL
  tests <- test_losses(losses, benchmark, first$horizon, method)
  list(
    criterion = first$criterion, horizon = first$horizon, index = index,
    losses = losses, benchmark = benchmark, reason = tests$reason,
    share = tests$share, unshared = sum(vapply(scores, `[[`, 0L, "unshared")),
    ratios = if (positive) means / means[, benchmark],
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
