# The answer in words and columns, for the console and for Markdown alike.

answer_title <- function(answer) {
  paste0(answer$subject, ", ", as_of(answer$origins))
}

# `others` are the best models at later horizons, named by those.
believe_words <- function(score, others, in_sample = FALSE) {
  table <- score$table[match(ranked_models(score), score$table$model), ]
  best <- table$model[1L]
  if (nrow(table) == 1L) {
    return(paste0(best, " is the only model here."))
  }
  close <- setdiff(table$model[which(table$mcs_p > 0.1)], best)
  others <- others[others != best]
  paste0(
    "Believe ", best, ". Of ", nrow(table), " models it has the lowest ",
    loss_label(score$criterion), " loss",
    if (in_sample) {
      " in sample, which is weaker evidence than a backtest. "
    } else {
      paste0(" at horizon ", score$horizon, ", out of sample. ")
    },
    if (anyNA(table$mcs_p)) {
      "There are too few targets to tell whether that is luck."
    } else if (length(close) == 0L) {
      "No other model is in the 90% confidence set."
    } else {
      paste0("The data cannot separate it from ", listed(close, "or", 12L), ".")
    },
    paste(vapply(unique(others), function(model) {
      at <- names(others)[others == model]
      paste0(" At horizon ", listed(at), ", ", model, " does best.")
    }, ""), collapse = "")
  )
}

# Why the answer is of its model.
choice_words <- function(answer) {
  score <- answer$score
  ranked <- ranked_models(score)
  model <- answer$model
  if (model == ranked[1L]) {
    return(believe_words(score, answer$others))
  }
  place <- match(model, ranked)
  inside <- score$table$mcs_p[match(model, score$table$model)] > 0.1
  paste0(
    "These figures are of ", model, if (answer$picked) {
      ", as you asked. "
    } else {
      ", the best model that has forecasts for every span from the last date. "
    },
    "Of ", length(ranked), " models, ", ranked[1L], " has the lowest ",
    loss_label(score$criterion), " loss at horizon ", score$horizon,
    ", out of sample.",
    if (!is.na(place)) {
      paste0(
        " ", model, " is number ", place,
        if (isTRUE(inside)) ", and the data cannot separate it from the best",
        if (isFALSE(inside)) ", and is outside the 90% confidence set", "."
      )
    }
  )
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

# The `text` that stands over each table of figures, and its `columns`.
answer_blocks <- function(answer) {
  figures <- answer$figures
  block <- function(text, figures) {
    list(text = text, columns = if (!is.null(figures)) answer_columns(figures))
  }
  believed <- block(
    c(
      answer$cautions,
      paste(c(
        choice_words(answer),
        if (!is.null(figures[["asset"]])) {
          paste0("Its figures are for the ", tolower(figures$span[1L]), ".")
        }
      ), collapse = " ")
    ),
    figures
  )
  without <- answer$without
  if (!isTRUE(without$rerun)) {
    return(list(believed))
  }
  one <- length(without$day) == 1L
  believed$text <- c(
    paste0(
      check_days_words(without), if (one) {
        ". That one day decides "
      } else {
        ". Those days decide "
      },
      if (without$model == answer$model) "the forecast" else "the winner",
      ", and may be an unadjusted split or a bad tick. If the data are right:"
    ),
    believed$text
  )
  list(believed, block(
    paste0(
      "Without ", if (one) "that day" else "those days", ", the winner is ",
      without$model, ", which says:"
    ),
    without$figures
  ))
}

check_days_words <- function(without) {
  paste(
    "Check the data of", listed(format_origin(without$day), most = 3L), "first"
  )
}

# "a volatility of 13.1% and a 99% VaR of -2.50%", at the shortest horizon.
first_figures <- function(figures) {
  listed(c(
    if (isTRUE(figures$volatility[1L] > 0)) {
      paste("a volatility of", format_volatility(figures$volatility[1L]))
    },
    if (isTRUE(figures$var[1L] != "")) {
      paste(
        "a", level_label(answer_levels[["risk"]]), "VaR of", figures$var[1L]
      )
    }
  ))
}

answer_remarks <- function(answer) {
  figures <- answer$figures
  saying <- function(other) {
    words <- first_figures(other$figures)
    if (words != "") {
      paste0(", with ", words, " (", tolower(figures$span[1L]), ")")
    }
  }
  flagged <- figures$status != "ok"
  table <- answer$score$table
  compared <- table$n[1L] * (table[["assets"]][1L] %||% 1L)
  unsettled <- paste0(sprintf("In %s: ", figures[["asset"]]), figures$unsettled)
  unsettled <- unique(unsettled[figures$unsettled != ""])
  c(
    if (!is.null(answer$without) && !isTRUE(answer$without$rerun)) {
      paste0(
        "One day decides the winner: without the losses of ",
        format_origin(answer$without$day),
        " it is ", answer$without$model, saying(answer$without), "."
      )
    },
    if (!is.null(answer$safer)) {
      paste0(
        "The value at risk of ", answer$model,
        " is rejected. Of those that are ",
        "not, ", answer$safer$model, " has the lowest loss",
        saying(answer$safer), "."
      )
    },
    if (answer$score$unshared > compared / 4) {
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
        "No annual figure is given, and Forecast is as the model gives it.",
        utils::head(unsettled, 5L)
      ), collapse = " ")
    },
    if (answer$unshown > 0L) {
      paste0(
        "predict() and vol_report() have the ",
        counted(answer$unshown, "other asset"), "."
      )
    }
  )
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
      if (answer$squares) {
        paste(
          "The interval is for what the span's returns will show; under",
          fewest_squares,
          "of them, for what prices within the span would."
        )
      } else {
        "The interval is for the span's realized volatility."
      }
    },
    if (is.null(risk)) {
      "There are no risk figures, which need returns and enough rows."
    } else {
      paste0(
        "Value at risk (VaR) and expected shortfall (ES) are ",
        risk$returns$kind,
        " returns of ", position_words(risk), " over the span",
        if (is.na(risk$returns$units)) ", in the units of the data",
        ". The verdict is on the record of past VaR figures."
      )
    },
    if (!is.null(risk)) log_return_note(risk, answer$model)
  ), collapse = " ")
}

# What a race took, and how it ran.
race_details <- function(x) {
  c(backtest_details(x), Models = listed(model_labels(x), most = 30L))
}

flagged_words <- function(x) {
  counts <- vapply(model_labels(x), function(label) {
    sum(vapply(x$forecasts, function(models) {
      past_flags(models[[label]], x$plan)
    }, 0L))
  }, 0L)
  counts <- counts[counts > 0L]
  if (length(counts) > 0L) {
    paste0(
      "Past flagged forecasts: ",
      listed(paste(format_count(counts), "of", names(counts)), most = 30L),
      ". as.data.frame() has the status of each."
    )
  }
}

race_notes <- function(x) {
  c(
    data_notices(x, 6L), failure_notes(x$market), flagged_words(x),
    scale_notes(x), series_notes(x),
    absence_notes(
      stage_state(x, "(answer)")$scores[1L], all_model_labels(x),
      if (is_across_assets(x)) " for some asset"
    )
  )
}

#' @rdname vol_race
#' @param x A race.
#' @param ... Not used.
#' @param model The name of the model whose figures are printed, or `NULL` for
#'   the winner.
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
  for (block in answer_blocks(answer)) {
    cat_notes(block$text)
    cat("\n")
    if (!is.null(block$columns)) cat_table(block$columns)
  }
  cat_notes(answer_remarks(answer))
  cat_notes(answer_key(answer))
  cat("\n")
  cat_details(race_details(x))
  cat_notes(race_notes(x))
}
