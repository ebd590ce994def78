#' Write a report
#'
#' Writes a document that opens with the answer, as a race prints it: the asset
#' and the date, the model to believe, its forecasts with their intervals and
#' their fan, its value at risk, and what was done to the data. A race across
#' assets opens with a line for each. Then come the contents, the evidence and
#' the details, which HTML folds.
#'
#' A portfolio's report opens with what its manager needs: the date, the value,
#' the value at risk and the expected shortfall, the change since the date
#' before, the largest contributions, the traffic light and any stale price. The
#' models come after that.
#'
#' Word and PDF need the rmarkdown package and pandoc, and PDF a LaTeX
#' installation.
#'
#' A PDF keeps Greek letters. Other scripts need XeLaTeX and a font that has
#' them, and a warning says when there is none.
#'
#' No code is run to make the document, and titles and names are only ever text.
#' To write your own, start from the template "Volatility race" in RStudio or in
#' [rmarkdown::draft()]; the package's results print there as tables.
#'
#' @param x A fit, a named list of fits, or a backtest.
#' @param file The path to write, a string ending in `.html`, `.pdf` or `.docx`.
#'   The HTML is one self-contained file. An existing file is replaced.
#' @param ... Arguments of [vol_compare()], such as `proxy`, `loss` and
#'   `rescale`.
#' @param title A string, or `NULL` for the name of the asset.
#' @param units,per_year Strings and a positive number, as in [npvol-units], for
#'   what the data do not settle; or `NULL`.
#' @param model For a backtest or a race, the name of the model whose figures
#'   lead; or `NULL` for the ensemble or the winner.
#' @param value For a backtest, a race or a portfolio of weights, its worth as
#'   in [vol_risk()], which gives the risk in money; or `NULL`.
#' @param groups For a portfolio, strings named by its holdings, such as the
#'   sector of each, which add the contributions by group; or `NULL`.
#' @return The path of the file, invisibly.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fits <- list(garch = vol_garch(dax), gjr = vol_garch(dax, asymmetric = TRUE))
#' vol_report(fits, tempfile(fileext = ".html"), title = "The DAX")
#' @export
vol_report <- function(x, file, ..., title = NULL, units = NULL,
                       per_year = NULL, model = NULL, value = NULL,
                       groups = NULL) {
  format <- report_format(if (!missing(file)) file)
  if (format != "html") check_pandoc()
  if (!is.null(title) && !is_string(title)) {
    abort_argument("title", "a string", title)
  }
  settings <- list(...)
  labels <- names(settings) %||% character(length(settings))
  unknown <- !labels %in% names(formals(vol_compare))
  do.call(check_no_dots, settings[unknown], quote = TRUE)
  x <- restated(x, as_stated(units, per_year))
  folder <- tempfile("npvol-report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  parts <- report_parts(
    x, settings, figure_writer(folder),
    list(model = model, value = value, groups = groups)
  )
  page <- report_page(parts, title)
  write <- function(lines, name) {
    writeLines(enc2utf8(lines), file.path(folder, name), useBytes = TRUE)
  }
  if (format == "html") {
    write(page_as_html(page, folder), "report.html")
  } else {
    write(page_as_markdown(page), "report.md")
    convert_report(folder, format, extension = "+header_attributes")
  }
  copy_report(folder, format, file)
  invisible(file)
}

# A backtest or fits, with what the user `stated` in their records.
restated <- function(x, stated) {
  if (inherits(x, "vol_backtest")) {
    x <- as_backtest(x)
    return(answered(
      if (length(stated) == 0L) x else restated_backtest(x, stated)
    ))
  }
  fits <- name_models(x, "x")
  Map(function(fit, label) {
    check_fit(fit, label)
    fit$series$meaning <- restate(fit_meaning(fit), stated)
    fit
  }, fits, names(fits))
}

# The answer that a race has kept is of the record as it was.
restated_backtest <- function(x, stated) {
  if (is_race(x)) x$stages[["(answer)"]] <- answer_stages()[["(answer)"]]
  with_meanings(x, restate_view, stated)
}

# A function that draws panels into the folder and returns the Markdown for
# them. `height` is that of one panel, in inches.
figure_writer <- function(folder) {
  count <- 0L
  function(panels, description, height = 4) {
    count <<- count + 1L
    name <- paste0("figure-", count, ".png")
    rows <- panel_grid(length(panels))[1L]
    height <- max(height, 1.4 + 0.15 * length(panels[[1L]]$rows))
    previous <- grDevices::dev.cur()
    grDevices::png(
      file.path(gsub("%", "%%", folder, fixed = TRUE), name), 7,
      if (rows == 1L) min(height, 8) else 2.7 * rows, "in", res = 150,
      pointsize = 10
    )
    on.exit({
      grDevices::dev.off()
      if (previous > 1L) grDevices::dev.set(previous)
    })
    draw_panels(panels, list())
    c(paste0("![", as_text(description), "](", name, ")"), "")
  }
}
