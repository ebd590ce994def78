# The answer in words and columns, for the console and for Markdown alike.

answer_title <- function(answer) {
  paste0(answer$subject, ", ", as_of(answer$origins, answer[["per_year"]]))
}

format_volatility <- function(values) {
  replace(percent(values / 100, 1L), which(values >= 1e4), "over 9,999%")
}

format_interval <- function(lower, upper) {
  dash <- ifelse(upper < 1e4, "-", " to ")
  text <- paste0(format_fixed(lower, 1L), dash, format_volatility(upper))
  ifelse(is.na(lower + upper), "", text)
}

# Across assets, the rows of one `horizon`.
answer_columns <- function(figures, horizon = figures$horizon[1L]) {
  leading <- list(Span = figures$span)
  if (!is.null(figures[["asset"]])) {
    figures <- figures[figures$horizon == horizon, ]
    dates <- format_origin(figures$origin)
    leading <- list(
      Asset = figures$asset, `As of` = if (length(unique(dates)) > 1L) dates
    )
  }
  risk <- level_label(answer_levels[["risk"]])
  filled_columns(c(leading, stats::setNames(
    list(
      format_volatility(figures$volatility),
      format_numbers(
        replace(figures$forecast, !is.na(figures$volatility), NA), 3L
      ),
      format_interval(figures$lower, figures$upper), figures$var, figures$es,
      figures$verdict
    ),
    c(
      "Volatility", "Forecast",
      paste(level_label(answer_levels[["interval"]]), "interval"),
      paste(risk, "VaR"), paste(risk, "ES"), "Verdict"
    )
  )))
}

# The paragraphs above the table of figures. `brief` leaves out an ensemble's
# rank in the league, unless the ensemble is outside the model confidence set.
answer_text <- function(answer, brief = FALSE) {
  figures <- answer$figures
  c(
    answer$cautions, value_words(answer$risk),
    paste(c(
      choice_words(answer, brief),
      if (!is.null(figures[["asset"]])) {
        paste0("The figures are for the ", tolower(figures$span[1L]), ".")
      }
    ), collapse = " ")
  )
}

answer_remarks <- function(answer) {
  figures <- answer$figures
  flagged <- figures$status != "ok"
  table <- answer$score$table
  compared <- table$n[1L] * (table[["assets"]][1L] %||% 1L)
  unsettled <- paste0(sprintf("In %s: ", figures[["asset"]]), figures$unsettled)
  unsettled <- unique(unsettled[figures$unsettled != ""])
  c(
    if (!is.null(answer[["ends"]])) {
      c(
        span_words(figures$span, answer$ends),
        change_words(answer$risk, answer$model),
        zone_words(answer$risk, answer$model)
      )
    },
    answer[["serial"]],
    if (isTRUE(answer$score$unshared > compared / 4)) {
      paste0(
        "The models are compared on the ", counted(compared, "target"),
        " for which all have a forecast. Another ",
        format_count(answer$score$unshared), " are left out."
      )
    },
    if (any(flagged)) {
      paste0(
        "Treat the forecasts with care. They are flagged",
        if (!is.null(figures[["asset"]])) {
          paste(" in", listed(unique(figures$asset[flagged])))
        },
        ": ", describe_statuses(figures$status), "."
      )
    },
    if (length(unsettled) > 0L) {
      paste(c(
        "No annual figure is given, so Forecast is in the model's own units.",
        utils::head(unsettled, 5L)
      ), collapse = " ")
    },
    if (answer$unshown > 0L) {
      paste0(
        "predict() and vol_report() show the ",
        counted(answer$unshown, "other asset"), "."
      )
    }
  )
}

# The dates on which the `spans` of a portfolio end.
span_words <- function(spans, ends) {
  if (is.object(ends)) {
    paste0(
      "The spans end on these dates: ",
      listed(paste0(named_days(ends), " (", tolower(spans), ")"), most = 8L),
      "."
    )
  }
}

# What the columns mean.
answer_key <- function(answer) {
  figures <- answer$figures
  if (is.null(figures)) {
    return("This backtest was saved without its forecasts beyond the data.")
  }
  risk <- if (!is.null(answer$risk)) pick_asset(answer$risk)
  paste(c(
    if (!all(is.na(figures$volatility))) "Volatility is annualised.",
    if (!all(is.na(figures$lower))) {
      c(
        "The interval should contain the volatility that is later measured",
        "over the span.",
        if (answer$squares && min(figures$horizon) < fewest_squares) {
          paste(
            "For a span of under", fewest_squares, "rows, you need",
            "intraday prices to measure that volatility."
          )
        }
      )
    },
    if (is.null(risk)) {
      "There are no risk figures, which need returns and enough rows."
    } else {
      paste0(
        "Value at risk (VaR) and expected shortfall (ES) are ",
        if (is.null(risk[["money"]])) {
          paste(risk$returns$kind, "returns of ")
        } else {
          "the money lost by "
        },
        position_words(risk), " over each span",
        if (is.na(risk$returns$units)) ", in the units of the data",
        ". The verdict comes from a backtest of the VaR."
      )
    },
    if (!is.null(risk) && is.null(risk[["money"]])) {
      log_return_note(risk, answer$model)
    }
  ), collapse = " ")
}

# Which columns a race took, and in which units.
race_details <- function(x) {
  details <- c(data_details(x), Given = given_details(view_of(x)$models))
  # If all the assets have one year, it shares a line with the units.
  if ("Units" %in% names(details) && grepl("rows$", details["Year"])) {
    details[["Units"]] <- paste0(
      details[["Units"]], "; ", details[["Year"]], " a year"
    )
    details <- details[names(details) != "Year"]
  }
  details
}

# The notes that need the user's attention. Only the first `most` messages about
# the data are included.
race_notes <- function(x, most = 3L) {
  c(
    data_notices(x, most, rest = "summary()"), failure_notes(x$market),
    pretrained_notes(x), scale_notes(x), series_notes(x)
  )
}

absence_words <- function(x) {
  absence_notes(
    utils::head(stage_state(x, "(answer)")$scores, 1L), all_model_labels(x),
    if (is_across_assets(x)) " for some asset"
  )
}

next_steps <- paste(
  "Next: vol_compare() ranks the models, vol_risk() tests the VaR, summary()",
  "gives the settings, and vol_report() writes a report."
)

#' @rdname vol_race
#' @param x A race from `vol_race()`.
#' @param ... Not used.
#' @param model A string that names the model whose figures are printed, or
#'   `NULL` for the ensemble.
#' @export
print.vol_backtest <- function(x, ..., model = NULL) {
  print_race(answered(x), model)
  invisible(x)
}

print_race <- function(x, model) {
  answer <- race_answer(x, model)
  if (is.null(answer)) {
    return(print_backtest(x))
  }
  cat_wrapped(answer_title(answer))
  cat_notes(answer_text(answer, brief = TRUE))
  cat("\n")
  if (!is.null(answer$figures)) cat_table(answer_columns(answer$figures))
  cat_notes(answer_remarks(answer))
  cat_notes(answer_key(answer))
  cat("\n")
  cat_details(race_details(x))
  cat_notes(c(race_notes(x), absence_words(x), next_steps))
}
