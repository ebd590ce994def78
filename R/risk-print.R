# The printout of value at risk, as blocks that the report shares.

# The tests of the highest level that could be tested, at the shortest horizon,
# with the best model first.
leading_tests <- function(x) {
  tests <- by_asset(x, judged_tests)
  if (any(tests$n > 0L)) tests <- tests[tests$n > 0L, ]
  tests <- tests[tests$horizon == min(tests$horizon), ]
  tests <- tests[tests$level == max(tests$level), ]
  tests[order(tests$rank), ]
}

risk_leader <- function(x) x[["leader"]] %||% leading_tests(x)$model[1L]

# One model's figures beyond the data, from each asset's last origin.
figure_table <- function(x, label) {
  by_asset(x, function(one) {
    rows <- one$beyond
    origins <- format_dates(one[["origins"]] %||% "")
    table_of(c(
      list(
        Origin = rep_len(origins, nrow(rows)),
        Horizon = as.character(rows$horizon), Level = level_label(rows$level)
      ),
      figure_columns(rows, one[["returns"]])
    ))[rows$model == label, ]
  })
}

record_columns <- function(tests) {
  tested <- tests$n > 0L
  blank <- function(text) ifelse(tested, text, "")
  list(
    Horizon = as.character(tests$horizon), Level = level_label(tests$level),
    Exceeded = blank(
      paste(format_count(tests$exceedances), "of", format_count(tests$n))
    ),
    Periods = blank(format_count(tests$periods)), Rate = percent(tests$rate),
    Interval = blank(paste0(
      format_fixed(100 * tests$rate_lower, 1L), "-",
      percent(tests$rate_upper, 1L)
    )),
    Verdict = blank(tests$verdict)
  )
}

ranking_columns <- function(tests) {
  filled_columns(list(
    Model = tests$model, Loss = format_fixed(tests$loss, 3L),
    Rate = percent(tests$rate), Shortfall = format_fixed(tests$shortfall),
    Verdict = ifelse(is.na(tests$verdict), "", tests$verdict)
  ))
}

rejections <- c("too many", "too few", "clustered", "shortfall too small")

pooled_risk_columns <- function(tests) {
  models <- split(tests, factor(tests$model, unique(tests$model)))
  each <- function(f) vapply(models, f, 0, USE.NAMES = FALSE)
  loss <- each(function(rows) mean(rows$loss))
  verdicts <- function(words) {
    as.character(each(function(rows) sum(rows$verdict %in% words)))
  }
  columns <- list(
    Model = names(models), Loss = format_fixed(loss, 3L),
    Rate = percent(each(function(rows) sum(rows$exceedances) / sum(rows$n))),
    Rejected = verdicts(rejections),
    `Not rejected` = verdicts("not rejected"),
    `Too little data` = verdicts("too little data")
  )
  lapply(columns, `[`, order(loss))
}

# The parts of the printout, in order: `cautions`, `blocks` and `notes`. Each
# block has a `heading` and `columns`. The figures are for the model `label`, or
# by default for the leading model.
risk_blocks <- function(x, label = NULL) {
  label <- label %||% risk_leader(x)
  tests <- leading_tests(x)
  ranking <- paste0(
    "Models by Fissler-Ziegel loss, at ", level_label(tests$level[1L]),
    " and horizon ", tests$horizon[1L]
  )
  blocks <- if (is_across_assets(x)) {
    list(
      asset_figures(x, label), new_block(pooled_risk_columns(tests), ranking)
    )
  } else {
    list(
      next_figures(x, label), contribution_block(x, label),
      change_block(x, label),
      record_block(x, label),
      if (nrow(tests) > 1L && tests$n[1L] > 0L) {
        new_block(ranking_columns(tests), ranking)
      }
    )
  }
  list(
    cautions = c(x[["portfolio"]]$cautions, value_words(x)),
    blocks = Filter(Negate(is.null), blocks), notes = risk_notes(x, label)
  )
}

position_words <- function(x) {
  side <- x[["side"]] %||% "long"
  if (is.null(x[["portfolio"]])) {
    paste("a", side, "position")
  } else if (side == "long") {
    "the portfolio"
  } else {
    "a short position in the portfolio"
  }
}

next_figures <- function(x, label) {
  figures <- figure_table(x, label)
  if (nrow(figures) == 0L) {
    return(NULL)
  }
  origin <- figures$Origin[1L]
  new_block(
    figures[-1L],
    if (x$kind != "fit") {
      paste("The forecasts of", label)
    } else if (x$summed) {
      "For the next rows"
    } else {
      "For the next row"
    },
    if (origin != "") {
      paste0(", as of ", if (is.integer(x$origins)) "row ", origin)
    },
    ", for ", position_words(x)
  )
}

asset_figures <- function(x, label) {
  figures <- figure_table(x, label)
  level <- level_label(max(x$assets[[1L]]$tests$level))
  figures <- figures[figures$Level == level, names(figures) != "Level"]
  shown <- shown_names(utils::head(names(x$assets), 30L), x)
  figures$asset <- shown_names(figures$asset, x)
  names(figures)[1L] <- "Asset"
  if (nrow(figures) > 0L) {
    new_block(
      figures[figures$Asset %in% shown, ], "The forecasts of ", label, " at ",
      level, ", for ", position_words(x),
      if (length(x$assets) > 30L) ", in the first 30 assets"
    )
  }
}

record_block <- function(x, label) {
  tests <- judged_tests(x)
  tests <- tests[tests$model == label & tests$n > 0L, ]
  if (x$kind != "fit" && nrow(tests) > 0L) {
    new_block(
      record_columns(tests),
      if (x$kind == "limits") {
        paste("Backtest of the given value at risk, for", position_words(x))
      } else {
        paste("Backtest of the value at risk of", label)
      }
    )
  }
}

# A note that converts a large log return to a percentage loss, since the two
# then differ greatly.
log_return_note <- function(x, label) {
  part <- x[["returns"]]
  sizes <- in_percent(x$beyond$es[x$beyond$model == label], part) / 100
  worst <- sizes[which.max(abs(sizes))]
  if (identical(part$kind, "log") && isTRUE(abs(worst) > 0.3)) {
    paste0(
      "A log return of ", percent(worst, 0L), " is a loss of ",
      percent(abs(expm1(worst)), 0L), "."
    )
  }
}

# A note that explains the figures: their definition, period and units.
span_note <- function(x, label) {
  one <- pick_asset(x)
  longest <- max(one$tests$horizon, one$beyond$horizon)
  paste(c(
    paste0(
      "A return should be worse than the ", level_label(max(one$tests$level)),
      " value at risk (VaR) once in ",
      signif(1 / (1 - max(one$tests$level)), 3L), " times. The expected ",
      "shortfall (ES) is the mean of those worse returns."
    ),
    if (longest > 1L && x$summed) {
      "Returns are summed over the horizon."
    } else if (longest > 1L) {
      paste0(
        "The backtest is not cumulative, so the figure at horizon ", longest,
        " is for that one day or row alone, and not for the ", longest,
        " together. For their sum, use `cumulative = TRUE`."
      )
    },
    if (!is.null(one[["returns"]]) && x$kind != "limits") {
      paste0("Units: ", describe_part(one$returns), ".")
    },
    log_return_note(one, label),
    if (!is.null(one[["value"]]) && !is_across_assets(x)) {
      paste0(
        "Money is the loss on a position of ", format_count(one$value), "."
      )
    }
  ), collapse = " ")
}

# A note that explains the columns of the backtest and of the ranking.
record_key <- function(tests) {
  ranked <- length(unique(tests$model)) > 1L && !all(is.na(tests$shortfall))
  paste(c(
    "Rate is how often the VaR was exceeded, and Interval is the 95%",
    "confidence interval of that rate. The interval uses only periods that do",
    "not overlap, which Periods counts.",
    if (ranked) {
      "Shortfall is the mean ratio of the worse returns to the ES, ideally 1."
    },
    "\"Too little data\" means that the test could not reject a VaR that is",
    "exceeded twice as often as it should be. summary() gives all the tests."
  ), collapse = " ")
}

risk_notes <- function(x, label) {
  tests <- summary(x)
  c(
    if (!is_across_assets(x)) zone_words(x, label),
    failure_notes(x), span_note(x, label), method_note(x), x[["serial"]],
    if (is_across_assets(x)) {
      paste0(
        "The last three columns count the ", length(x$assets),
        " assets by verdict. summary() gives all the tests, and predict() ",
        "gives all the forecasts."
      )
    } else if (x$kind == "fit") {
      "A backtest shows whether such figures are reliable."
    } else if (any(tests$n > 0L)) {
      record_key(tests)
    },
    if (x$kind != "fit" && any(tests$n == 0L)) {
      "There is no record or verdict where no outcome has been observed yet."
    },
    if (anyNA(predict(x)$var)) {
      "A figure is blank if there is no forecast, or too few past returns."
    }
  )
}
