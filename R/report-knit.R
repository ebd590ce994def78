# Results as tables in a knitted document.

#' @rawNamespace S3method(knitr::knit_print, vol_risk, knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, vol_model, knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, summary.vol_model,
#'   knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, vol_backtest, knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, vol_comparison, knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, summary.vol_comparison,
#'   knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, vol_diagnosis, knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, vol_confidence_set,
#'   knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, vol_table, knit_as_markdown)
#' @rawNamespace S3method(knitr::knit_print, vol_forecasts, knit_as_markdown)
#' @noRd
knit_as_markdown <- function(x, ...) {
  output <- knitr::opts_knit$get("out.format") %||% "markdown"
  changed <- inherits(x, "vol_forecasts") && is.null(forecast_block(x))
  if (output != "markdown" || changed) {
    return(knitr::normal_print(x))
  }
  if (inherits(x, "vol_model")) {
    x <- utils::modifyList(summary(x), list(diagnostics = NULL))
  }
  lines <- switch(
    class(x)[1L],
    summary.vol_model = md_summary(x, math = TRUE),
    vol_table = md_fits(x),
    vol_backtest = md_race(x),
    vol_forecasts = md_forecasts(x),
    vol_comparison = md_comparison(x),
    summary.vol_comparison = c(
      md_comparison(x$comparison),
      if (is_across_assets(x$comparison)) {
        md_ratios(x$comparison)
      } else {
        c(md_regressions(x), md_decisions(x))
      }
    ),
    vol_risk = md_risk(x),
    vol_diagnosis = c(
      md_paragraphs(diagnosis_title(x)), md_table(diagnosis_columns(x)),
      md_paragraphs(diagnosis_notes(x))
    ),
    vol_confidence_set = c(
      md_table(confidence_set_columns(x)), md_paragraphs(x$reason)
    )
  )
  if (knitr::is_latex_output()) lines <- with_tex_numbers(lines)
  knitr::asis_output(paste(c("", "", lines, ""), collapse = "\n"))
}
