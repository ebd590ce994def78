# The methods of value at risk.

#' @export
as.data.frame.vol_risk <- function(x, ...) {
  if (x$kind == "fit") predict(x) else by_asset(x, function(own) own$rows)
}

#' @export
predict.vol_risk <- function(object, ...) {
  check_no_dots(...)
  table <- by_asset(object, function(own) own$beyond)
  if (object$kind == "fit") table[c("level", "var", "es")] else table
}

#' @export
summary.vol_risk <- function(object, ...) {
  check_no_dots(...)
  by_asset(object, function(own) own$tests)
}

# The tests of the highest level that could be tested, at the shortest horizon,
# with the best model first.
leading_tests <- function(x) {
  tests <- summary(x)
  if (any(tests$n > 0L)) tests <- tests[tests$n > 0L, ]
  tests <- tests[tests$horizon == min(tests$horizon), ]
  tests <- tests[tests$level == max(tests$level), ]
  tests[order(tests$rank), ]
}

# In a word or two, for each row of tests.
held_or_not <- function(tests) {
  low <- function(p) (p < 0.05) %in% TRUE
  words <- rep("held", nrow(tests))
  words[low(tests$shortfall_p)] <- "losses beyond es"
  words[low(tests$christoffersen_p)] <- "passed in clusters"
  often <- tests$exceedances > tests$expected
  words[low(tests$kupiec_p)] <- ifelse(
    often, "passed too often", "passed too seldom"
  )[low(tests$kupiec_p)]
  replace(words, tests$expected < 3 & words == "held", "too few days")
}

# One model's limits beyond the data, with their record.
outlook_columns <- function(x, label) {
  tests <- x$tests[x$tests$model == label, ]
  beyond <- x$beyond[x$beyond$model == label, ]
  at <- match(
    paste(tests$horizon, tests$level), paste(beyond$horizon, beyond$level)
  )
  columns <- list(
    Horizon = as.character(tests$horizon), Level = level_label(tests$level),
    VaR = format_numbers(beyond$var[at], 3L),
    ES = format_numbers(beyond$es[at], 3L),
    Passed = paste(big(tests$exceedances), "of", big(tests$n)),
    Rate = percent(tests$rate), Verdict = held_or_not(tests)
  )
  Filter(function(column) any(column != ""), columns)
}

ranking_columns <- function(tests) {
  Filter(function(column) any(column != ""), list(
    Model = tests$model, Loss = format_fixed(tests$loss, 3L),
    Rate = percent(tests$rate), `Kupiec p` = format_p(tests$kupiec_p),
    `Christoffersen p` = format_p(tests$christoffersen_p),
    `Shortfall p` = format_p(tests$shortfall_p)
  ))
}

pooled_risk_columns <- function(tests) {
  models <- split(tests, factor(tests$model, unique(tests$model)))
  each <- function(f) vapply(models, f, 0, USE.NAMES = FALSE)
  loss <- each(function(own) mean(own$loss))
  rejected <- function(name) {
    as.character(each(function(own) sum(own[[name]] < 0.05, na.rm = TRUE)))
  }
  columns <- list(
    Model = names(models), Loss = format_fixed(loss, 3L),
    Rate = percent(each(function(own) sum(own$exceedances) / sum(own$n))),
    Kupiec = rejected("kupiec_p"),
    Christoffersen = rejected("christoffersen_p"),
    Shortfall = rejected("shortfall_p")
  )
  lapply(columns, `[`, order(loss))
}

# The printout as blocks, each a `heading` over `columns`, and then `notes`. It
# is of the model `label`, or else the best.
risk_blocks <- function(x, label = NULL) {
  tests <- leading_tests(x)
  ranking <- paste0(
    "Models by Fissler-Ziegel loss, at ", level_label(tests$level[1L]),
    " and horizon ", tests$horizon[1L]
  )
  if (is_across_assets(x)) {
    return(list(
      blocks = list(
        list(heading = ranking, columns = pooled_risk_columns(tests))
      ),
      notes = c(failure_notes(x$failed), paste0(
        "The last three columns count the assets, of ", length(x$assets),
        ", in which a test rejects at 5%. summary() has every test, and ",
        "predict() the next limits."
      ))
    ))
  }
  label <- label %||% tests$model[1L]
  if (x$kind == "fit") {
    columns <- outlook_columns(x, label)[c("Level", "VaR", "ES")]
    return(list(
      blocks = list(list(heading = "For the next row", columns = columns)),
      notes = c(risk_notes(x), "A backtest shows whether such limits hold.")
    ))
  }
  heading <- if (x$kind == "limits") {
    "The record of the limits given"
  } else {
    paste("The next limits of", label, "and their record")
  }
  list(
    blocks = list(
      list(
        heading = heading,
        columns = outlook_columns(x, label)
      ),
      list(
        heading = if (nrow(tests) > 1L) ranking else "At the highest level",
        columns = ranking_columns(tests)
      )
    )[c(TRUE, tests$n[1L] > 0L)],
    notes = risk_notes(x)
  )
}

risk_notes <- function(x) {
  c(
    paste0(
      "VaR is the return", if (x$summed) ", summed over the horizon,",
      " that should be passed once in ",
      signif(1 / (1 - max(x$tests$level)), 3L), " times at ",
      level_label(max(x$tests$level)), ". ES is the mean return when it is ",
      "passed."
    ),
    if (!is.null(x[["returns"]])) {
      paste0("Both are of ", describe_part(x$returns), ".")
    },
    if (x$kind != "fit") "Verdicts are at 5%; summary() has every test.",
    if (anyNA(x$beyond$var)) {
      "A blank limit has no forecast, or too few past ones to rest on."
    }
  )
}

#' @export
print.vol_risk <- function(x, ...) {
  parts <- risk_blocks(x)
  cat("Value at risk and expected shortfall\n")
  for (block in parts$blocks) {
    cat_notes(block$heading)
    cat_table(block$columns)
  }
  cat_notes(parts$notes)
  invisible(x)
}

#' @export
plot.vol_risk <- function(x, which = NULL, ...) {
  plot_chart(x, risk_charts(), which, list(...))
}

risk_charts <- function() list(limit = chart_limit)

chart_limit <- function(x, model = NULL, horizon = NULL, level = NULL,
                        asset = NULL) {
  x <- pick_asset(x, asset)
  best <- leading_tests(x)[1L, ]
  model <- check_choice(model %||% best$model, "model", unique(x$tests$model))
  horizons <- unique(x$tests$horizon)
  horizon <- horizons[pick_horizon(horizon %||% best$horizon, horizons)]
  level <- check_level(level %||% best$level)
  if (!level %in% x$tests$level) {
    abort_argument("level", listed(unique(x$tests$level), "or"), level)
  }
  rows <- x$rows[x$rows$model == model, ]
  rows <- rows[rows$horizon == horizon & rows$level == level, ]
  if (nrow(rows) == 0L) {
    abort(
      "unavailable", "There were too few forecasts for any such limit.",
      remedy = "Use a longer backtest, a shorter `horizon` or a lower `level`."
    )
  }
  passed <- rows$actual < rows$var
  list(panel(
    list(
      layer(
        "points", rows$target, rows$actual, label = "return",
        colour = data_colour
      ),
      layer("line", rows$target, rows$var, label = "value at risk"),
      if (any(passed)) {
        layer(
          "points", rows$target[passed], rows$actual[passed], label = "passed",
          colour = line_colours[2L]
        )
      }
    ),
    paste0(
      model, ": the ", level_label(level), " limit was passed on ",
      percent(mean(passed)), " of rows"
    ),
    index_label(rows$target),
    if (x$summed && horizon > 1L) paste(
      "Return over", horizon, "rows"
    ) else "Return"
  ))
}
