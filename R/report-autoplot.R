#' The plots as ggplot2 objects
#'
#' Use `autoplot()` to get a plot as a ggplot, so that you can change its theme
#' or add layers. It gives any plot of [plot.vol_model()], [plot.vol_backtest()]
#' and [vol_diagnose()].
#'
#' A plot with several panels becomes a ggplot with facets. Panels cannot share
#' a ggplot if some have dates on the horizontal axis and others do not. The
#' result is then a list of ggplots, one for each panel.
#'
#' The text and the legend are laid out to fit a journal's column, which is
#' about 3.5 inches wide. For slides, add a theme with larger text, such as
#' `ggplot2::theme_minimal(16)`.
#'
#' @param object A fit, a backtest, or a result of [vol_compare()],
#'   [vol_diagnose()], [vol_risk()] or [fluctuation_test()].
#' @param which A string that names the plot, as in `plot()`.
#' @param ... Arguments of the chosen plot, such as `level` or `proxy`. You can
#'   also give `main`, `xlab` and `ylab`, as in [plot.vol_model()], and `xlim`
#'   and `ylim`, each a pair of numbers. The limits only zoom in: they do not
#'   change the estimates. With several facets, a band that goes beyond the
#'   limits is drawn up to the edge of its facet. To draw it so, the ggplot's
#'   data hold an infinite value for that end of the band.
#' @return A ggplot, or a list of them.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' ggplot2::autoplot(fit) + ggplot2::labs(title = "My own title")
#' @name autoplot.vol_model
#' @aliases autoplot.vol_backtest autoplot.vol_comparison autoplot.vol_diagnosis
#'   autoplot.vol_risk autoplot.vol_fluctuation
#' @rawNamespace S3method(ggplot2::autoplot, vol_fluctuation, autoplot_chart)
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
    vol_risk = risk_charts(), vol_fluctuation = fluctuation_charts()
  )
}

autoplot_chart <- function(object, which = NULL, ...) {
  if (inherits(object, "vol_backtest")) object <- answered(object)
  chart <- build_chart(object, charts_of(object, ...), which, list(...))
  settings <- chart$settings
  known <- names(settings) %in% c(label_names, "xlim", "ylim")
  do.call(check_no_dots, settings[!known], quote = TRUE)
  chart$panels <- relabelled(chart$panels, settings)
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
    lapply(chart$panels, function(panel) {
      plot <- drawn(list(panel))
      heading <- attr(chart$panels, "heading")
      plot + if (!is.null(heading)) {
        ggplot2::labs(title = heading, subtitle = panel$main)
      }
    })
  }
}
