# The opening of a report: what to believe, and what it says.

best_models <- function(scores) {
  vapply(scores, function(score) {
    score$table$model[which.min(score$table$loss)]
  }, "")
}

# "Next week" for 5 daily rows, where the dates allow.
horizon_names <- function(horizon, yearly, summed) {
  spans <- c(day = 365, day = 252, week = 52, month = 12, quarter = 4, year = 1)
  vapply(horizon, function(rows) {
    near <- names(spans)[which(abs(log(yearly / rows / spans)) < 0.1)]
    if (rows > 1L && !summed) {
      paste(rows, "rows ahead")
    } else {
      paste("Next", c(near, counted(rows, "row"))[1L])
    }
  }, "")
}

believe_words <- function(comparison) {
  scores <- comparison$scores[seq_along(comparison$cases)]
  best <- best_models(scores)
  table <- scores[[1L]]$table
  if (nrow(table) == 1L) {
    return(paste0(best[1L], " is the only model here."))
  }
  table <- table[order(table$loss), ]
  close <- setdiff(table$model[which(table$mcs_p > 0.1)], best[1L])
  others <- which(best != best[1L])
  paste0(
    "Believe ", best[1L], ". Of ", nrow(table), " models it has the lowest ",
    loss_label(scores[[1L]]$criterion),
    if (comparison$in_sample) {
      " in sample, which is weaker evidence than a backtest. "
    } else {
      paste0(" at horizon ", scores[[1L]]$horizon, ", out of sample. ")
    },
    if (anyNA(table$mcs_p)) {
      "There are too few targets to tell whether that is luck."
    } else if (length(close) == 0L) {
      "No other model is in the 90% confidence set."
    } else {
      paste0(
        "Allowing for the number of models, the data cannot separate it from ",
        listed(close, "or", 12L), "."
      )
    },
    paste0(
      sprintf(
        " At horizon %d, %s does best.",
        vapply(scores[others], `[[`, 0L, "horizon"), best[others]
      ),
      collapse = ""
    )
  )
}

# The forecasts as a table, with a row for each of `who`. They are in `percent`
# a year, or where none is settled, as the model gives them. `unsettled` says
# why.
md_outlook <- function(label, who, spans, percent, forecast, unsettled) {
  annual <- !all(is.na(percent))
  cells <- if (annual) {
    percent(percent / 100, 1L)
  } else {
    format_numbers(forecast, 3L)
  }
  c(
    md_heading("Its forecast", 2L),
    md_paragraphs(paste0(
      "The forecasts of ", label, " from the last row of the data, as ",
      if (annual) "annualised volatility." else "the model gives them."
    )),
    md_table(c(who, split(cells, factor(spans, unique(spans))))),
    md_paragraphs(if (length(unsettled) > 0L) {
      paste(c("No annual figure is given.", unsettled), collapse = " ")
    })
  )
}

backtest_outlook <- function(x, label) {
  rows <- by_asset(x, function(asset) {
    part <- volatility_part(asset, label)
    rows <- asset$beyond
    rows$percent <- in_percent(volatility_beyond(asset), part)
    rows$unsettled <- paste(
      unsettled_words(part, asset$meaning$per_year), collapse = " "
    )
    rows[rows$model == label, ]
  })
  if (all(is.na(rows$forecast))) {
    return(NULL)
  }
  spans <- horizon_names(
    x$plan$horizon, pick_asset(x, NULL)$meaning$per_year,
    isTRUE(x$plan$cumulative)
  )
  who <- if (is_across_assets(x)) {
    list(Asset = unique(rows$asset))
  } else {
    list(Model = label)
  }
  unsettled <- paste0(sprintf("In %s: ", rows$asset), rows$unsettled)
  c(
    md_outlook(
      label, who, make.unique(spans, " ")[match(rows$horizon, x$plan$horizon)],
      rows$percent, rows$forecast, unique(unsettled[rows$unsettled != ""])
    ),
    if (any(rows$status != "ok")) {
      md_paragraphs(
        paste0("Some are flagged: ", describe_statuses(rows$status), ".")
      )
    }
  )
}

# NULL where a part of the answer cannot be had, such as risk without returns.
if_available <- function(code) {
  tryCatch(code, npvol_error = function(e) NULL)
}

report_answer <- function(x, comparison, figure) {
  label <- best_models(comparison$scores)[1L]
  first <- pick_asset(x, NULL)
  outlook <- if (!is.null(first$beyond)) backtest_outlook(x, label)
  has_returns <- !is.null(returns_of(first, NULL))
  c(
    md_heading("The answer", 1L), md_paragraphs(believe_words(comparison)),
    outlook,
    report_risk(if (has_returns) if_available(vol_risk(x)), label, figure)
  )
}

report_risk <- function(risk, label, figure) {
  if (is.null(risk)) {
    return(md_paragraphs(
      "There are no risk figures, which need returns and enough rows."
    ))
  }
  panels <- if (!is_across_assets(risk)) {
    if_available(chart_limit(risk, if (risk$kind != "fit") label))
  }
  c(
    md_heading("Its risk", 2L), md_risk(risk, if (risk$kind != "fit") label),
    if (!is.null(panels)) {
      figure(panels, "The returns against their value at risk")
    }
  )
}

# The same for fits, which are compared in sample if there are several.
report_outlook <- function(fits, comparison, figure) {
  best <- if (!is.null(comparison)) best_models(comparison$scores)
  label <- (best %||% names(fits))[1L]
  fit <- fits[[label]]
  opening <- c(
    md_heading("The answer", 1L),
    if (!is.null(comparison)) md_paragraphs(believe_words(comparison))
  )
  # A regression on its own row forecasts nothing.
  if (contract_of(fit)$same_row(fit$series)) {
    return(if (!is.null(comparison)) opening)
  }
  c(opening, report_next(fit, label, figure))
}

report_next <- function(fit, label, figure) {
  meaning <- fit_meaning(fit)
  yearly <- meaning$per_year
  horizon <- if (isTRUE(yearly < 200)) 1:3 else c(1L, 5L, 22L)
  # The flags are told once, by the chart.
  sums <- if_available(suppressWarnings(
    predict(fit, max(horizon), cumulative = TRUE), classes = "npvol_warning"
  ))$forecast[horizon]
  outlook <- if (!is.null(sums)) {
    part <- forecast_part(meaning, contract_of(fit)$target)
    unsettled <- unsettled_words(part, yearly)
    volatility <- annualised(as_variance(sums / horizon, part), yearly)
    panels <- if_available(chart_forecast(fit, max(horizon)))
    c(
      md_outlook(
        label, list(Model = label),
        make.unique(horizon_names(horizon, yearly, TRUE), " "),
        if (is.null(unsettled)) in_percent(volatility, part) else NA, sums,
        unsettled
      ),
      if (!is.null(panels)) figure(panels, "The forecast and its fan")
    )
  }
  risk <- if_available(
    suppressWarnings(vol_risk(fit), classes = "npvol_warning_forecast")
  )
  c(outlook, report_risk(risk, label, figure))
}
