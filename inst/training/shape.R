# The shape that tails and intervals start from; see R/model-pretrained-shape.R.
# It is learnt from the first year of histories that end by the date `last`.

# A race of the pretrained model on 330 rows of each asset, from a random start.
short_races <- function(assets, last, closes) {
  tables <- Filter(length, lapply(assets, function(asset) {
    table <- asset$table[asset$table$date <= last, ]
    if (closes) table[c("open", "high", "low", "rv")] <- NULL
    if (nrow(table) > 330L) table[sample(nrow(table) - 330L, 1L) + 1:330, ]
  }))
  lapply(tables, function(table) {
    npvol:::view_of(suppressMessages(suppressWarnings(npvol::vol_race(
      table, horizon = npvol:::interval_steps, models = "pretrained"
    ))))
  })
}

# The logs of the ends of intervals, from the records of some races.
interval_logs <- function(races, squares) {
  records <- lapply(races, npvol:::forecast_record, "pretrained")
  records <- Filter(function(record) record$squares == squares, records)
  shares <- stats::pnorm(npvol:::interval_ends)
  t(vapply(seq_along(npvol:::interval_steps), function(k) {
    steps <- npvol:::interval_steps[k]
    ratios <- unlist(lapply(records, function(record) record$ratios[[k]]))
    log(if (squares && steps < npvol:::fewest_squares) {
      vapply(shares, function(share) {
        npvol:::mixture_quantiles(ratios, steps, 2 * share - 1)[2L]
      }, 0)
    } else {
      sqrt(stats::quantile(ratios[ratios > 0], shares, names = FALSE))
    })
  }, shares))
}

race_residuals <- function(race) {
  rows <- npvol:::model_rows(race, "pretrained", 1L, bare = TRUE)
  series <- race$models$pretrained$series
  series$y[match(rows$target, series$index)] / sqrt(rows$forecast)
}

learn_shape <- function(assets, last) {
  set.seed(1)
  ranges <- short_races(assets, last, FALSE)
  closes <- short_races(assets, last, TRUE)
  residuals <- unlist(lapply(c(ranges, closes), race_residuals))
  clustering <- lapply(assets, function(asset) {
    returns <- asset$series$ret[asset$series$day <= as.double(last)]
    if (length(returns) >= 750L) npvol:::cpp_clustering(returns)
  })
  list(
    residuals = stats::quantile(
      residuals, stats::ppoints(4000L), na.rm = TRUE, names = FALSE
    ),
    clustering = apply(do.call(rbind, clustering), 2L, stats::median),
    intervals = list(
      measure = interval_logs(ranges, FALSE),
      squares = interval_logs(closes, TRUE)
    )
  )
}
