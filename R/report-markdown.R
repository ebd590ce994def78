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
    md_paragraphs(c(x$notes, comparison_key(x))),
    unlist(lapply(period_blocks(x), function(block) {
      c(md_bold(block$heading), md_table(block$columns))
    })),
    md_paragraphs(period_key(x))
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
  c(md_paragraphs(parts$cautions), unlist(blocks), md_paragraphs(parts$notes))
}
