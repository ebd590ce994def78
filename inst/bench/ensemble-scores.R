# What accuracy-ensemble.R measures on one asset.

quietly <- function(code) suppressMessages(suppressWarnings(code))

# For one horizon, a matrix of a `column` of some rows by origin and model. It
# keeps the origins after the date `from` that all those models have.
by_origin <- function(rows, column, horizon, models, from) {
  rows <- rows[rows$horizon == horizon & rows$origin > from, ]
  origins <- unique(as.integer(rows$origin))
  values <- vapply(models, function(model) {
    own <- rows$model == model
    rows[[column]][own][match(origins, as.integer(rows$origin[own]))]
  }, double(length(origins)))
  rownames(values) <- origins
  values[stats::complete.cases(values), , drop = FALSE]
}

# The mean of r^2 / v + log(v) of the pretrained model and of the ensemble, less
# that of the combination.
variance_gaps <- function(rows, from) {
  rows$loss <- rows$actual / rows$forecast + log(rows$forecast)
  c(t(vapply(c(1, 5, 22), function(horizon) {
    models <- c("pretrained", "ensemble", "combination")
    means <- colMeans(by_origin(rows, "loss", horizon, models, from))
    means[1:2] - means[[3L]]
  }, c(0, 0))))
}

# The log of the QLIKE of the measure's ensemble over that of HAR and of path.
measure_gaps <- function(race, from) {
  models <- c("ensemble_measure", "har", "path")
  league <- as.data.frame(vol_compare(subset(race, models), from = from))
  loss <- tapply(
    league$loss, league[c("horizon", "model")], c
  )[c("1", "5", "22"), ]
  c(log(loss[, models[1L]] / loss[, models[-1L]]))
}

# At 1 and 10 days: the ensemble's exceedances of the 99% figure, their number
# of days, and its Fissler-Ziegel loss less the combination's.
risk_record <- function(risk, from) {
  risk$hit <- risk$actual < risk$var
  risk$loss <- npvol:::fissler_ziegel(risk$actual, risk$var, risk$es, 0.01)
  c(vapply(c(1, 10), function(horizon) {
    each <- function(column) {
      by_origin(risk, column, horizon, c("ensemble", "combination"), from)
    }
    hits <- each("hit")[, 1L]
    c(sum(hits), length(hits), -diff(colMeans(each("loss"))))
  }, double(3L)))
}

# A row for each day after a move of over three forecast standard deviations.
after_shocks <- function(rows, risk, from) {
  own <- function(rows, column, horizon) {
    values <- by_origin(rows, column, horizon, "ensemble", from)
    values[match(days, rownames(values))]
  }
  days <- rownames(by_origin(rows, "forecast", 1, "ensemble", from))
  variance <- own(rows, "forecast", 1)
  growth <- function(values) c(values[-1L], NA) / values
  table <- data.frame(
    z = own(risk, "actual", 1) / sqrt(variance), day = growth(variance),
    month = growth(own(rows, "forecast", 22)),
    var = growth(own(risk, "var", 1)),
    ratio = c((own(rows, "actual", 1) / variance)[-1L], NA)
  )
  table[which(abs(table$z) > 3 & !is.na(table$ratio)), ]
}

score_asset <- function(table, from) {
  race <- quietly(vol_race(table, 1000, c(1, 5, 10, 22)))
  rows <- as.data.frame(race)
  pair <- subset(race, c("ensemble", "combination"))
  risk <- as.data.frame(vol_risk(pair, level = 0.99))
  list(
    variance = variance_gaps(rows, from), risk = risk_record(risk, from),
    measure = if ("har" %in% rows$model) quietly(measure_gaps(race, from)),
    shocks = after_shocks(rows, risk, from)
  )
}

# A new listing's first year: the ensemble's loss less that of EWMA(0.94), its
# exceedances and days, and how often its 90% interval held at 1, 5 and 22 days.
score_listing <- function(table) {
  table <- utils::head(table, 252L)
  race <- quietly(vol_race(table, 1000))
  risk <- as.data.frame(vol_risk(race, level = 0.99))
  risk <- risk[risk$model == "ensemble" & risk$horizon == 1L, ]
  rows <- as.data.frame(race)
  rows <- rows[rows$model == "ensemble" & rows$horizon == 1L, ]
  squares <- diff(log(table$close))^2
  smooth <- function(values) stats::filter(values, 0.94, "recursive")
  at <- match(rows$origin, table$date[-1L])
  ewma <- (smooth(squares) / smooth(1 + 0 * squares))[at]
  loss <- function(variance) mean(squares[at + 1L] / variance + log(variance))
  view <- npvol:::view_of(race)
  record <- quietly(npvol:::forecast_record(view, "ensemble"))
  held <- mapply(function(ratios, steps) {
    mean(vapply(seq(1L, length(ratios), 5L), function(i) {
      ends <- npvol:::ratio_factors(
        utils::head(ratios, max(i - steps, 0L)), steps, 0.9, record$squares,
        npvol:::learnt_shape(race$plan$weights)
      )
      ends[1L] < sqrt(ratios[i]) && sqrt(ratios[i]) < ends[2L]
    }, NA))
  }, record$ratios, race$plan$horizon)
  c(
    loss(rows$forecast) - loss(ewma), sum(risk$actual < risk$var), nrow(risk),
    held
  )
}
