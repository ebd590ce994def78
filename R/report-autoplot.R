#' The plots as ggplot2 objects
#'
#' `autoplot()` gives each plot of [plot.vol_model()], [plot.vol_backtest()] and
#' [vol_diagnose()] as a ggplot, to be themed and added to. Several panels
#' become facets. Panels whose horizontal axes are of different kinds cannot
#' share a ggplot, and give a list of them.
#'
#' @param object A fit, a backtest, a comparison, a diagnosis or a risk.
#' @param which A string that names the plot, as in `plot()`.
#' @param ... The arguments that the plot takes, such as `level` or `proxy`.
#'   Also the strings `main`, `xlab` and `ylab`, and the pairs of numbers `xlim`
#'   and `ylim`. Limits zoom in, and change no value. Among several facets, a
#'   band that runs off its facet has an infinite end there.
#' @return A ggplot, or a list of them.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' ggplot2::autoplot(fit) + ggplot2::labs(title = "My own title")
#' @name autoplot.vol_model
#' @aliases autoplot.vol_backtest autoplot.vol_comparison autoplot.vol_diagnosis
#'   autoplot.vol_risk
#' @rawNamespace S3method(ggplot2::autoplot, vol_risk, autoplot_chart)
#' @rawNamespace S3method(ggplot2::autoplot, vol_model, autoplot_chart)
#' @rawNamespace S3method(ggplot2::autoplot, vol_backtest, autoplot_chart)
#' @rawNamespace S3method(ggplot2::autoplot, vol_comparison, autoplot_chart)
#' @rawNamespace S3method(ggplot2::autoplot, vol_diagnosis, autoplot_chart)
NULL

charts_of <- function(x, ...) {
  if (inherits(x, "vol_model")) {
    return(fit_charts(x))
  }
  switch(
    class(x)[1L], vol_backtest = backtest_charts(x, ...),
    vol_comparison = comparison_charts(x), vol_diagnosis = diagnosis_charts(x),
    vol_risk = risk_charts()
  )
}

autoplot_chart <- function(object, which = NULL, ...) {
  if (inherits(object, "vol_backtest")) object <- answered(object)
  chart <- build_chart(object, charts_of(object, ...), which, list(...))
  settings <- check_ggplot_settings(chart$settings)
  labels <- setdiff(names(settings), c("xlim", "ylim"))
  chart$panels <- lapply(chart$panels, replace, labels, settings[labels])
  drawn <- function(panels) {
    panels_as_ggplot(panels, settings[["xlim"]], settings[["ylim"]])
  }
  kinds <- vapply(
    chart$panels,
    function(panel) class(panel_limits(panel)$x)[1L] %in% c("Date", "POSIXct"),
    NA
  )
  if (length(unique(kinds)) == 1L) {
    drawn(chart$panels)
  } else {
    lapply(chart$panels, function(panel) drawn(list(panel)))
  }
}

check_ggplot_settings <- function(settings) {
  limits <- names(settings) %in% c("xlim", "ylim")
  labels <- names(settings) %in% c("main", "xlab", "ylab")
  do.call(check_no_dots, settings[!limits & !labels], quote = TRUE)
  for (k in seq_along(settings)) {
    value <- settings[[k]]
    if (labels[k] && !is_string(value)) {
      abort_argument(names(settings)[k], "a string", value)
    }
    if (limits[k] && (length(value) != 2L || !is.numeric(unclass(value)))) {
      abort_argument(names(settings)[k], "two numbers or two dates", value)
    }
  }
  settings
}
