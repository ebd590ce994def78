# Printouts as Markdown, for knitr and for the report.

md_summary <- function(x, titled = TRUE, math = FALSE) {
  columns <- coefficient_columns(x)
  if (math) columns[[1L]] <- md_symbols(columns[[1L]], x$variables)
  c(
    if (titled) md_bold(x$title),
    if (math) {
      md_equation(x$equation, x$variables)
    } else {
      md_paragraphs(x$equation)
    },
    md_details(x$details),
    if (x$estimated) c(md_table(columns), md_paragraphs(covariance_note(x))),
    md_details(x$diagnostics), md_paragraphs(x$notes)
  )
}

md_comparison <- function(x) {
  cases <- lapply(x$cases, function(case) {
    scores <- case_scores(x, case)
    c(
      md_bold(case_heading(case, x$in_sample)),
      md_table(case_columns(scores)),
      md_paragraphs(unlist(lapply(scores, verdict)))
    )
  })
  c(
    md_paragraphs(paste0(comparison_title(x), ".")), unlist(cases),
    md_paragraphs(c(x$notes, comparison_key(x)))
  )
}

md_regressions <- function(x) {
  c(
    md_paragraphs(regression_heading),
    md_table(regression_columns(x$mincer_zarnowitz)),
    md_paragraphs(regression_key)
  )
}

md_decisions <- function(x) {
  columns <- decision_columns(x$decisions)
  if (!is.null(columns)) c(md_paragraphs(decision_heading), md_table(columns))
}

md_backtest <- function(x, most = 6L) {
  c(
    md_details(backtest_details(x)), md_table(backtest_columns(x)),
    md_paragraphs(c(data_notices(x, most), backtest_notes(x)))
  )
}

md_ratios <- function(league) {
  unlist(lapply(league$scores, function(score) {
    c(md_paragraphs(ratio_heading(score)), md_table(ratio_columns(score)))
  }))
}

md_forecasts <- function(x) {
  block <- forecast_block(x)
  c(
    md_bold(block$heading[1L]), md_paragraphs(block$heading[-1L]),
    md_table(block$columns), md_paragraphs(block$notes)
  )
}

md_risk <- function(x, label = NULL) {
  parts <- risk_blocks(x, label)
  blocks <- lapply(parts$blocks, function(block) {
    c(md_bold(block$heading), md_table(block$columns))
  })
  c(unlist(blocks), md_paragraphs(parts$notes))
}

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
  knitr::asis_output(paste(c("", "", lines, ""), collapse = "\n"))
}
