# The opening of a report: the recommended model and its forecasts.

md_answer <- function(answer) {
  c(
    md_paragraphs(answer_text(answer)),
    if (!is.null(answer$figures)) md_table(answer_columns(answer$figures)),
    md_paragraphs(answer_remarks(answer))
  )
}

# A race as knitr shows it.
md_race <- function(x) {
  x <- answered(x)
  answer <- race_answer(x)
  if (is.null(answer)) {
    return(md_backtest(x))
  }
  c(
    md_bold(answer_title(answer)), md_answer(answer),
    md_paragraphs(answer_key(answer)),
    md_details(race_details(x)),
    md_paragraphs(c(race_notes(x), absence_words(x)))
  )
}

most_opening_assets <- 12L

report_opening <- function(x, answer, proxy, figure) {
  shown <- answer
  if (is_across_assets(x) && !is.null(answer$figures)) {
    first <- utils::head(unique(answer$figures$asset), most_opening_assets)
    shown$figures <- answer$figures[answer$figures$asset %in% first, ]
  }
  panels <- if (!is.null(answer$figures)) {
    if_available(if (is_across_assets(x)) {
      assets_panel(x, answer$model, answer$figures)
    } else {
      fan_panel(x, answer, proxy = proxy)
    })
  }
  c(
    md_answer(shown),
    md_aside(md_paragraphs(paste(c(
      answer_key(answer),
      if (length(x$forecasts) > most_opening_assets) {
        paste(
          "These are the first", most_opening_assets,
          "assets. The section Asset by asset lists them all."
        )
      }
    ), collapse = " "))),
    if (!is.null(panels)) figure(panels, "The forecast and its interval", 2.7),
    md_heading("What was done to the data", 2L),
    md_aside(c(
      md_details(data_details(x)),
      md_paragraphs(
        c(
          opening_notices(answer$notices), failure_notes(x$market),
          pretrained_notes(x)
        )
      )
    ))
  )
}

most_opening_notices <- 5L

opening_notices <- function(notices) {
  rest <- length(notices) - most_opening_notices
  c(
    if (length(notices) == 0L) {
      "Nothing in the data was changed, and nothing looked suspicious."
    },
    utils::head(notices, most_opening_notices),
    if (rest > 0L) {
      paste(
        "The details of the backtest have",
        counted(rest, "more notice", "more notices"), "of this kind."
      )
    }
  )
}

# `label` is the model whose figures are shown, or NULL for a fit.
report_risk <- function(risk, label, figure) {
  panels <- if (!is_across_assets(risk)) {
    if_available(chart_exceedances(risk, label))
  }
  c(
    md_risk(risk, label),
    if (!is.null(panels)) {
      figure(panels, "The returns against their value at risk")
    }
  )
}

# The opening for fits, which are compared in sample if there are several.
report_outlook <- function(fits, comparison, figure) {
  label <- c(ranked_models(comparison$scores[[1L]]), names(fits))[1L]
  fit <- fits[[label]]
  c(
    if (!is.null(comparison)) {
      md_paragraphs(believe_words(comparison$scores[[1L]], NULL, TRUE))
    },
    # A regression on its own row forecasts nothing.
    if (!contract_of(fit)$same_row(fit$series)) report_next(fit, label, figure),
    md_paragraphs(
      unique(unlist(lapply(fits, function(fit) fit$series$meaning$notices)))
    )
  )
}

report_next <- function(fit, label, figure) {
  horizon <- if (isTRUE(fit_meaning(fit)$per_year < 200)) {
    1:3
  } else {
    c(1L, 5L, 22L)
  }
  # Warnings about flagged forecasts are given only once, by the chart.
  sums <- if_available(suppressWarnings(
    predict(fit, max(horizon), cumulative = TRUE), classes = "npvol_warning"
  ))$forecast[horizon]
  panels <- if (!is.null(sums)) if_available(chart_forecast(fit, max(horizon)))
  risk <- if_available(
    suppressWarnings(vol_risk(fit), classes = "npvol_warning_forecast")
  )
  c(
    if (!is.null(sums)) md_outlook(fit, label, horizon, sums),
    if (!is.null(panels)) figure(panels, "The forecast and its fan", 3),
    if (is.null(risk)) {
      md_paragraphs(
        "There are no risk figures, which need returns and enough rows."
      )
    } else {
      c(md_heading("Its risk", 2L), report_risk(risk, NULL, figure))
    }
  )
}

# A fit's forecasts, summed over each horizon. They are shown as annualised
# volatility in percent if the units and the rows in a year are known.
md_outlook <- function(fit, label, horizon, sums) {
  meaning <- fit_meaning(fit)
  part <- forecast_part(meaning, contract_of(fit)$target)
  unsettled <- unsettled_words(part, meaning$per_year)
  annual <- is.null(unsettled)
  cells <- if (annual) {
    variance <- as_variance(sums / horizon, part)
    format_volatility(in_percent(annualised(variance, meaning$per_year), part))
  } else {
    format_numbers(sums, 3L)
  }
  names(cells) <- horizon_names(horizon, meaning$per_year, TRUE)
  c(
    md_heading("Its forecast", 2L),
    md_paragraphs(paste0(
      "The forecasts of ", label, ", as ",
      if (annual) "annualised volatility." else "the model gives them."
    )),
    md_table(c(list(Model = label), as.list(cells))),
    md_paragraphs(
      if (!annual) {
        paste(c("No annual figure is given.", unsettled), collapse = " ")
      }
    )
  )
}
