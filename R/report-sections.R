# The contents of a report. Sections are lists of Markdown, named by their
# headings. In HTML, the sections in `evidence` are open, and the sections in
# `details` are collapsed.

# The `subject`, the `origins`, the `opening` and those sections. `asked` has
# the `model`, the `value` and the `groups` of vol_report().
report_parts <- function(x, settings, figure, asked = list()) {
  asked <- Filter(Negate(is.null), asked)
  raced <- inherits(x, "vol_backtest")
  if (!is.null(asked$groups) && (!raced || is.null(x$market$portfolio))) {
    abort_ignored("groups", "except for a portfolio", "Leave it out.")
  }
  if (raced) {
    return(backtest_parts(x, settings, figure, asked))
  }
  if (!is.null(asked$model)) {
    abort_ignored("model", "for fits", "Pass that fit alone.")
  }
  if (!is.null(asked$value)) {
    abort_ignored("value", "for fits", "Pass it to vol_risk() with one fit.")
  }
  fit_parts(x, settings, figure)
}

# The risk of every model, or NULL if it cannot be computed. If the user gave a
# `value`, a failure is an error.
reported_risk <- function(x, value) {
  if (!is.null(value)) {
    vol_risk(x, value = value)
  } else if (!is.null(returns_of(view_of(x), NULL))) {
    if_available(vol_risk(x))
  }
}

backtest_parts <- function(x, settings, figure, asked) {
  comparison <- if (length(scored_horizons(x)) > 0L) {
    do.call(vol_compare, c(list(x), settings), quote = TRUE)
  }
  across <- is_across_assets(x)
  risk <- reported_risk(x, asked$value)
  answer <- build_answer(
    x, answer_scores(x, comparison), settings, risk, picked = asked$model
  )
  managed <- if (!is.null(risk[["portfolio"]])) {
    report_portfolio(answer, risk, asked$groups, figure)
  }
  # The opening of a portfolio has given the cautions.
  if (!is.null(managed)) answer$cautions <- NULL
  forecast <- report_opening(x, answer, settings[["proxy"]], figure)
  list(
    subject = answer$subject, origins = answer$origins,
    per_year = answer[["per_year"]],
    opening = managed %||% forecast,
    evidence = list(
      `The forecast` = if (!is.null(managed)) forecast,
      `The league table` = report_league(comparison, figure),
      `Value at risk` = if (!is.null(risk)) report_risk(
        risk, answer$model, figure
      ),
      `The ensemble` = report_ensemble(x, answer, figure),
      `The assets together` = if (across) report_together(x, figure)
    ),
    details = c(
      if (across) {
        list(`Asset by asset` = report_assets(answer, comparison, figure))
      } else {
        list(
          `Forecasts and their bias` = report_bias(comparison, figure),
          `The data` = report_data(
            x$forecasts[[1L]][names(x$specs)], figure
          ),
          `The estimates` = report_estimates(x, figure)
        )
      },
      list(`The backtest` = md_backtest(x, Inf))
    )
  )
}

fit_parts <- function(fits, settings, figure) {
  models <- in_sample_rows(fits, FALSE)$models
  compared <- length(models) > 1L || length(settings) > 0L
  comparison <- if (compared) {
    do.call(vol_compare, c(list(fits), settings), quote = TRUE)
  }
  series <- fits[[1L]]$series
  list(
    subject = paste("The series", backquoted(series$name)),
    origins = utils::tail(series$index, 1L),
    opening = c(
      report_outlook(fits, comparison, figure),
      if (!compared) {
        md_paragraphs(paste(
          "A fit describes this sample. It does not show how well the model",
          "forecasts; a backtest does."
        ))
      }
    ),
    evidence = list(
      `The league table` = if (compared) report_league(comparison, figure),
      `The estimates` = unlist(Map(report_fit, fits, names(fits), list(figure)))
    ),
    details = list(
      `Fitted values and their bias` = if (compared) report_bias(
        comparison, figure
      ),
      `The data` = report_data(models, figure)
    )
  )
}

report_ensemble <- function(x, answer, figure) {
  members <- answer$members
  if (length(members) > 1L) {
    c(
      md_paragraphs(paste0(
        "The ensemble is a weighted mean of the models. Its weights start ",
        "from a prior and move slowly with past losses. The table shows the ",
        "latest weights",
        if (is_across_assets(x)) ", averaged over the assets", "."
      )),
      md_table(list(Model = names(members), Weight = percent(members, 1L))),
      if (!is_across_assets(x)) {
        figure(chart_weights(x, model = answer$model), "The weights over time")
      }
    )
  }
}

report_league <- function(comparison, figure) {
  if (is.null(comparison)) {
    return(md_paragraphs("No forecast has an observed outcome yet."))
  }
  several <- ncol(comparison$scores[[1L]]$losses) > 1L
  c(
    md_comparison(comparison),
    if (several) figure(chart_loss(comparison), "Cumulative loss differences"),
    md_heading("What the tests show", 2L),
    md_paragraphs(c(
      if (several) {
        paste(
          "A small DMW or CPA p-value shows that the gap between two models",
          "is unlikely to be luck, in this sample and under this loss. A large",
          "p-value does not show that the models are equally good, only that",
          "these data cannot separate them. The models with an MCS p-value",
          "above 0.1 form the model confidence set. This set contains the best",
          "model with 90% confidence, allowing for the number of models tried."
        )
      },
      paste(
        "None of this shows that a model is true, or that the ranking will",
        "hold in another period."
      ),
      if (comparison$in_sample) {
        "Scoring fits on their own data flatters flexible models."
      }
    ))
  )
}

report_bias <- function(comparison, figure) {
  if (is.null(comparison)) {
    return(NULL)
  }
  about <- summary(comparison)
  panels <- comparison_charts(comparison)$forecasts(comparison)
  c(
    figure(utils::head(panels, 12L), "The forecasts over the actual values"),
    md_regressions(about), md_decisions(about)
  )
}

report_assets <- function(answer, league, figure) {
  figures <- answer$figures
  positive <- all(
    vapply(league$scores, function(score) NCOL(score$ratios) > 1L, NA)
  )
  c(
    unlist(lapply(unique(figures$horizon), function(horizon) {
      span <- figures$span[match(horizon, figures$horizon)]
      c(
        md_bold(paste0(span, ", by ", answer$model)),
        md_table(answer_columns(figures, horizon))
      )
    })),
    if (positive && !is.null(league)) {
      c(
        figure(
          chart_ratios(league, league$cases[[1L]]$horizon),
          "The ratios of the losses"
        ),
        md_ratios(league)
      )
    }
  )
}

report_together <- function(x, figure) {
  correlation <- if_available(suppressMessages(chart_correlation(x)))
  pooling <- if_available(chart_pooling(x))
  c(
    if (!is.null(correlation)) figure(correlation, "The forecast correlations"),
    if (!is.null(pooling)) figure(pooling, "What pooling has learned")
  )
}

report_data <- function(models, figure) {
  models <- Filter(length, models)
  series <- unique(
    lapply(models, function(model) model$series[c("y", "index", "name")])
  )
  figures <- function(f) {
    format_numbers(vapply(series, function(one) f(one$y), 0), 3L)
  }
  panels <- lapply(utils::head(series, 4L), function(one) {
    panel(
      list(layer("line", one$index, one$y)), one$name, index_label(one$index),
      ""
    )
  })
  c(
    md_table(list(
      Series = vapply(series, `[[`, "", "name"),
      Rows = format_count(lengths(lapply(series, `[[`, "y"))),
      Span = vapply(series, function(one) describe_span(one$index), ""),
      Mean = figures(mean), sd = figures(stats::sd),
      Least = figures(min), Greatest = figures(max)
    )),
    figure(panels, "The series")
  )
}

# The summary of a model's fit to the whole sample of one asset, or NULL. A race
# has not made that fit, since only a report shows it.
whole_sample_summary <- function(label, x) {
  view <- view_of(x)
  spec <- x$specs[[label]]
  fit <- view$fits[[label]]
  if (!is.null(spec$how$formula)) {
    fit <- if_available(silently(fit_model(
      spec$how$model, spec$how$settings, spec_series(spec, view, topenv())
    )))
    if (!is.null(fit)) fit$series$meaning <- view$models[[label]]$meaning
  }
  view$models[[label]]$summary %||% if (!is.null(fit)) summary(fit)
}

report_estimates <- function(x, figure) {
  labels <- stats::setNames(nm = intersect(model_labels(x), names(x$specs)))
  fitted <- Filter(length, lapply(labels, whole_sample_summary, x))
  c(
    if (nrow(coef(x)) > 0L) {
      figure(
        utils::head(chart_parameters(x), 6L), "The estimates at each refit"
      )
    },
    if (length(fitted) > 0L) {
      md_paragraphs(
        "The tables show estimates from the whole sample, not from one window."
      )
    },
    unlist(Map(function(about, label) {
      c(
        md_heading(paste0(label, ": ", about$title), 2L),
        md_summary(about, titled = FALSE)
      )
    }, fitted, names(fitted)))
  )
}

report_fit <- function(fit, label, figure) {
  about <- summary(fit)
  charts <- fit_charts(fit)
  shown <- unique(c(names(charts)[1L], intersect("volatility", names(charts))))
  c(
    md_heading(paste0(label, ": ", about$title), 2L),
    md_summary(about, titled = FALSE),
    unlist(lapply(shown, function(name) {
      figure(
        utils::head(charts[[name]](fit), 12L), paste("The", name, "of", label)
      )
    }))
  )
}
