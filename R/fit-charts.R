#' Plot a fit
#'
#' Draws what a model has estimated, its fitted volatility, or its forecast.
#' Choose the plot with `which`. A model's help page lists any other plots that
#' it has.
#'
#' | `which` | Shows | Arguments |
#' |---|---|---|
#' | `"curve"` | [vol_curve()] with a band and a rug | `level`, `at`, `bands` |
#' | `"volatility"` | The fitted volatility over time | |
#' | `"forecast"` | The recent past, and a forecast fan chart | see below |
#' | `"bandwidth"` | The cross-validation score over the range searched | |
#'
#' Unless you give `at`, a curve spans the middle 98% of the data. An axis that
#' spans orders of magnitude has a log scale, which you can turn off with
#' `log = ""`.
#'
#' @section The forecast plot:
#' `which = "forecast"` takes `horizon`, `level` and `ahead`, as in
#' [predict.vol_model()]. The default `horizon` is 22, and the default levels
#' are 0.5 and 0.9. It also takes `past`, the number of past rows to show, which
#' is 125 by default.
#'
#' The plot shows annualised volatility in percent if the units of the series
#' and the number of rows in a year are known. They are inferred from the data,
#' or you can state them with `units` and `per_year`; see [npvol-units]. If they
#' are not known, or with `annualise = FALSE`, the plot shows the series in its
#' own units.
#'
#' @param x A fit.
#' @param which A string that names the plot. `NULL` gives the model's main
#'   plot.
#' @param ... The arguments in the table, and graphical settings such as `main`,
#'   `xlab`, `ylab`, `xlim`, `ylim`, `log`, `col` and `lwd`.
#' @section Labels and size:
#' `main`, `xlab` and `ylab` replace the labels of any plot in the package. Each
#' is a string or an [expression][grDevices::plotmath], and `""` removes the
#' label. For a plot of several panels, you can also give a vector with one
#' label for each panel. If you give such a plot a single `main`, that title
#' appears above all the panels.
#'
#' The text is made smaller in a small figure, such as a journal's column of 3.5
#' by 2.8 inches. Long titles and legends are broken over several lines. Plots
#' of more than six panels are easier to read at the full width of a page.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' plot(fit, level = 0.9)
#' plot(fit, which = "volatility")
#' plot(fit, which = "forecast")
#' @export
plot.vol_model <- function(x, which = NULL, ...) {
  plot_chart(x, fit_charts(x), which, list(...))
}

# Only the charts of volatility and of the forecast show the rows that
# vol_filter() added.
fit_charts <- function(fit) {
  charts <- contract_of(fit)$charts %||% list(volatility = chart_volatility)
  for (name in setdiff(names(charts), "volatility")) {
    charts[[name]] <- on_estimate(charts[[name]])
  }
  c(charts, list(forecast = chart_forecast))
}

on_estimate <- function(chart) {
  force(chart)
  structure(
    function(fit, ...) chart(as_estimated(fit), ...),
    takes = names(formals(chart))
  )
}

band_layer <- function(rows, label, x = rows$x) {
  if (any(is.finite(rows$lower))) {
    layer("band", x, rows$lower, rows$upper, label)
  }
}

# Returns `terms`, a list with the rows of each function to draw, and `label`,
# the legend text for the band. The rows come from the user's bootstrap `bands`
# if these are given, and otherwise from vol_curve().
chosen_band <- function(fit, at, level, bands = NULL, at_given = FALSE) {
  if (is.null(bands)) {
    curve <- if (identical(at, supported_range)) {
      curve_of(fit, at, check_level(level), TRUE)
    } else {
      vol_curve(fit, at, level)
    }
    return(list(
      terms = split_terms(curve), label = paste0(format(100 * level), "% band")
    ))
  }
  if (at_given) abort_ignored("at", "with `bands`", "Pass `at` to vol_bands().")
  terms <- if (is.data.frame(bands) && !is.null(attr(bands, "level"))) {
    split_terms(bands)
  }
  first <- terms[[1L]][1L, ]
  at_first <- if (!is.null(terms)) vol_curve(fit, first$x)$estimate[1L]
  if (is.null(at_first) || !isTRUE(abs(at_first / first$estimate - 1) < 1e-6)) {
    abort(
      "argument", "`bands` are not those of this fit.",
      remedy = "Pass `bands = vol_bands(fit)`."
    )
  }
  kind <- if (attr(bands, "type") == "simultaneous") {
    "simultaneous"
  } else {
    "bootstrap"
  }
  list(
    terms = terms,
    label = paste0(format(100 * attr(bands, "level")), "% ", kind)
  )
}

# The vertical limits of a curve's panel. Extreme values of the curve or of its
# band are left outside the frame, so that they do not flatten the rest.
curve_limits <- function(rows, others = NULL, logged = FALSE) {
  if (!any(is.finite(rows$estimate))) {
    return(NULL)
  }
  if (logged) {
    columns <- c("estimate", "lower", "upper")
    rows[columns] <- log(rows[columns])
    return(exp(curve_limits(rows, if (!is.null(others)) log(others))))
  }
  body <- stats::quantile(rows$estimate, c(0.1, 0.9), na.rm = TRUE)
  width <- max(0, stats::median(rows$upper - rows$lower, TRUE), na.rm = TRUE)
  within <- function(values, ends, room) {
    full <- range(values, ends, finite = TRUE)
    c(max(full[1L], ends[1L] - room), min(full[2L], ends[2L] + room))
  }
  ends <- within(rows$estimate, body, 2 * max(diff(body), width))
  ends <- range(ends, others, finite = TRUE)
  within(c(rows$lower, rows$upper), ends, max(diff(ends) / 2, 1.5 * width))
}

split_terms <- function(curve) {
  lapply(
    split(curve, factor(curve$term, unique(curve$term))),
    function(rows) rows[order(rows$x), ]
  )
}

is_geometric <- function(x) {
  length(x) > 2L && spans_orders(x) && stats::sd(diff(log(x))) < 1e-8
}

curve_panel <- function(rows, label, rug, main, xlab, ylab, extra = list(),
                        logged = spans_orders(rows$estimate)) {
  flagged <- !rows$status %in% c("ok", "widened") & is.finite(rows$estimate)
  others <- unlist(lapply(extra, `[[`, "y"))
  logged <- logged && all(c(rows$lower, others) > 0, na.rm = TRUE)
  layers <- list(
    band_layer(rows, label),
    layer("line", rows$x, rows$estimate, label = "estimate"),
    if (any(flagged)) {
      layer(
        "points", rows$x[flagged], rows$estimate[flagged],
        label = listed(unique(rows$status[flagged]), "or"),
        colour = line_colours[2L]
      )
    },
    layer("rug", unique(rug[rug >= min(rows$x) & rug <= max(rows$x)]))
  )
  panel(
    c(layers, extra), main, axis_label(xlab), ylab,
    log = paste0(if (is_geometric(rows$x)) "x", if (logged) "y", ""),
    ylim = curve_limits(rows, others, logged)
  )
}

chart_curve <- function(fit, level = 0.95, at = NULL, bands = NULL) {
  about <- contract_of(fit)$describe(fit)
  band <- chosen_band(fit, at %||% supported_range, level, bands, !is.null(at))
  lapply(seq_along(band$terms), function(j) {
    main <- paste0(
      about$title, if (ncol(about$rug) > 1L) ", others at their medians"
    )
    curve_panel(
      band$terms[[j]], band$label, about$rug[, j], main, about$axes[j],
      about$value %||% "Variance"
    )
  })
}

chart_volatility <- function(fit) {
  contract <- contract_of(fit)
  series <- contract$outcome(fit$spec, fit$series)
  returns <- contract$target == "variance"
  observed <- if (returns) abs(fit$residuals) else series$y
  fitted <- if (returns) sqrt(pmax(fit$fitted, 0)) else fit$fitted
  layers <- list(
    layer(
      "line", series$index, observed,
      label = if (returns) "size of shock" else "observed", colour = data_colour
    ),
    layer(
      "line", series$index, fitted,
      label = if (returns) "fitted volatility" else "fitted"
    )
  )
  if (!is.null(fit$estimated)) {
    estimated <- seq_along(fit$estimated$fitted)
    layers[[2L]]$y[-estimated] <- NA
    layers[[3L]] <- layer(
      "line", series$index[-estimated], fitted[-estimated],
      label = "one-step forecast",
      colour = line_colours[2L]
    )
  }
  list(panel(
    layers, contract$describe(as_estimated(fit))$title,
    index_label(series$index),
    if (returns) "Standard deviation" else axis_label(series$name),
    log = if (!returns && all(c(observed, fitted) > 0, na.rm = TRUE)) {
      "y"
    } else {
      ""
    }
  ))
}

chart_bandwidth <- function(fit) {
  grid <- fit$tuning$grid %||% abort(
    "unavailable",
    "This fit's bandwidth was not searched for, so it has no score to plot.",
    remedy = "Fit it with `bandwidth = \"cv\"`."
  )
  grid <- grid[is.finite(grid$score), ]
  score <- grid$score - min(grid$score)
  layers <- list(
    layer("line", grid$bandwidth, score, label = "scanned"),
    layer(
      "line", rep(fit$tuning$h[[1L]], 2L), range(score), label = "chosen",
      colour = line_colours[2L], dashed = TRUE
    )
  )
  list(
    panel(
      layers, "Bandwidth search", "Bandwidth", "Score minus the best score",
      log = "x"
    )
  )
}
