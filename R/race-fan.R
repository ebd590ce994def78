# The answer as a picture.

chart_answer <- function(x, asset = NULL, past = 125, model = NULL) {
  past <- check_count(past, "past")
  answer <- (if (is.null(model)) race_answer(x)) %||%
    list(subject = subject_of(x), model = leading_model(x, model))
  # If no model could be chosen, plain_scores() raises an error that says why.
  if (is.null(answer$model)) plain_scores(x)
  if (is.null(asset) && is_across_assets(x)) {
    found <- answer_figures(x, answer$model, NULL, FALSE, most_drawn_assets)
    return(assets_panel(x, answer$model, found$figures))
  }
  fan_panel(x, answer, asset, past)
}

most_drawn_assets <- 40L

abort_unless_annual <- function(figures) {
  if (all(is.na(figures$volatility))) {
    abort(
      "unavailable", "There is no annual volatility to draw. ",
      figures$unsettled[1L],
      if (all(is.na(figures$forecast))) {
        c("The forecast is missing: ", describe_statuses(figures$status), ".")
      },
      remedy = "To draw the past forecasts, use `which = \"forecasts\"`."
    )
  }
}

# The bands are known at the horizons, and drawn straight between them.
fan_panel <- function(x, answer, asset = NULL, past = 125L, proxy = NULL) {
  name <- if (!is.null(asset)) shown_names(check_asset(x, asset), x$market)
  name <- shortened(name %||% answer$subject, 36L)
  if (!is.null(x$market$portfolio)) name <- "The portfolio"
  x <- view_of(x, asset)
  label <- check_choice(answer$model, "model", names(x$models))
  record <- forecast_record(x, label, proxy)
  figures <- forecast_figures(x, label, record)
  abort_unless_annual(figures)
  recent <- recent_volatility(x, label, past, record)
  origin <- figures$origin[1L]
  ahead <- next_dates(x$models[[label]]$series$index, max(figures$horizon))
  days <- ahead[figures$horizon]
  drawn <- seq_along(days)
  if (length(days) == 1L) {
    days <- c(origin, days)
    drawn <- c(1L, 1L)
  }
  factors <- interval_factors(x, record)
  bands <- Map(function(level, colour) {
    ends <- vapply(figures$horizon, factors, c(0, 0), level)
    ends <- (t(ends) * figures$volatility)[drawn, , drop = FALSE]
    if (anyNA(ends[1:2, ])) {
      return(NULL)
    }
    layer(
      "band", days, ends[, 1L], ends[, 2L],
      paste(level_label(level), "interval"), colour
    )
  }, c(answer_levels[["interval"]], 0.5), line_colours[c(5L, 2L)])
  before <- list(
    layer(
      "points", recent$target, recent$actual, label = recent$label[1L],
      colour = data_colour
    ),
    layer("line", recent$target, recent$forecast, label = "past forecasts")
  )
  layers <- c(bands, if (nrow(recent) > 0L) before, list(
    layer(
      "line", days, figures$volatility[drawn], colour = line_colours[2L],
      label = if (isTRUE(x$plan$cumulative)) {
        "forecast up to each date"
      } else {
        "forecast"
      }
    )
  ))
  days <- dominant_days(x)
  caution <- if (length(days) > 0L) {
    paste("Check the data of", listed(format_origin(days), most = 3L), "first")
  }
  wide <- spans_orders(c(recent$forecast, figures$volatility, figures$upper))
  list(panel(
    layers, paste0(name, ": ", label, ", ", as_of(origin, x$meaning$per_year)),
    caution %||% index_label(origin), "Annualised volatility, %",
    log = if (wide) "y" else "", timed = index_label(origin) == "Time"
  ))
}

# The last forecasts at the shortest horizon and their outcomes, as annualised
# volatilities in percent.
recent_volatility <- function(x, label, past, record) {
  horizon <- x$plan$horizon[1L]
  rows <- model_rows(x, label, horizon, bare = TRUE)
  rows <- take_table_rows(rows, utils::tail(seq_len(nrow(rows)), past))
  forecast <- in_percent(annual_volatility(x, rows), volatility_part(x, label))
  at <- match(unclass(rows$target), unclass(record$index[1L][[1L]]))
  new_table(
    target = rows$target, forecast = forecast,
    actual = forecast * sqrt(record$ratios[[1L]][at]),
    label = if (record$squares) "size of return" else "realized"
  )
}

assets_panel <- function(x, model, figures) {
  abort_unless_annual(figures)
  figures <- figures[figures$horizon == figures$horizon[1L], ]
  figures <- utils::head(figures, most_drawn_assets)
  date <- as_of(figures$origin, grown_view(x)$meaning$per_year)
  figures <- figures[order(figures$volatility, na.last = NA), ]
  places <- seq_len(nrow(figures))
  layers <- list(
    layer(
      "line", c(rbind(figures$lower, figures$upper, NA)),
      rep(places, each = 3L),
      label = paste(level_label(answer_levels[["interval"]]), "interval"),
      colour = line_colours[5L]
    ),
    layer(
      "points", figures$volatility, places, label = "forecast",
      colour = line_colours[2L]
    )
  )
  cut <- length(x$forecasts) > most_drawn_assets
  list(panel(
    layers,
    paste0(
      figures$span[1L], ", by ", model, ", ", date,
      if (cut) paste(": the first", most_drawn_assets, "assets")
    ),
    "Annualised volatility, %", "", ylim = c(0.5, nrow(figures) + 0.5),
    rows = figures$asset
  ))
}
