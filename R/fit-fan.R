# The chart of a fit's recent past and its forecast.

chart_forecast <- function(fit, horizon = 22, level = c(0.5, 0.9), past = 125,
                           ahead = NULL, annualise = TRUE, units = NULL,
                           per_year = NULL) {
  contract <- contract_of(fit)
  series <- contract$outcome(fit$spec, fit$series)
  if (!is.null(ahead) && missing(horizon)) horizon <- NROW(ahead)
  forecast <- predict(fit, horizon, ahead = ahead, dates = TRUE)
  limits <- interval_maker(
    contract, fit, forecaster_of(contract, fit), nrow(forecast), FALSE
  )
  level <- sort(vapply(level, check_level, 0), TRUE)
  rows <- utils::tail(seq_along(series$y), check_count(past, "past"))
  returns <- contract$target == "variance"
  observed <- (if (returns) fit$residuals^2 else series$y)[rows]
  shown <- fan_scale(
    series$name, restate(fit_meaning(fit), as_stated(units, per_year)),
    contract$target, check_flag(annualise, "annualise")
  )
  index <- series$index[rows]
  # The fan opens from the last fitted value.
  from <- function(values) shown$of(c(fit$fitted[length(series$y)], values))
  days <- c(index[length(index)], forecast$target)
  bands <- Map(function(level, colour) {
    ends <- limits(forecast$forecast, level)
    layer(
      "band", days, from(ends$lower), from(ends$upper), level_label(level),
      colour
    )
  }, level, rep_len(line_colours[c(5L, 2L)], length(level)))
  layers <- c(unname(bands), list(
    layer(
      "points", index, shown$of(observed), colour = data_colour,
      label = if (returns) "size of return" else "observed"
    ),
    layer("line", index, shown$of(fit$fitted[rows]), label = "fitted"),
    layer(
      "line", days, from(forecast$forecast), label = "forecast",
      colour = line_colours[2L]
    )
  ))
  title <- contract$describe(as_estimated(fit))$title
  list(panel(layers, title, index_label(index), shown$label))
}

# The scale on which forecasts are drawn. `of` is a function that converts
# values to that scale, and `label` is the label of the axis.
fan_scale <- function(name, meaning, target, annualise) {
  part <- forecast_part(meaning, target)
  if (annualise && is.null(unsettled_words(part, meaning$per_year))) {
    of <- function(values) {
      in_percent(annualised(as_variance(values, part), meaning$per_year), part)
    }
    list(of = of, label = "Annualised volatility, %")
  } else if (target == "variance") {
    list(of = sqrt, label = "Standard deviation")
  } else {
    list(of = identity, label = axis_label(name))
  }
}
