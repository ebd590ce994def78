#' Write a report
#'
#' Use this function to share the results of a race, a backtest, a portfolio or
#' some fitted models as an HTML, PDF or Word document. The section "Terms" of
#' [npvol][npvol-package] defines race and league.
#'
#' The report of a race opens with the main results, as the race prints them.
#' These are the asset and the date, the recommended model, its forecasts with
#' their intervals and a fan chart, and its value at risk. The opening also
#' lists any changes that were made to the data. With several assets, it has one
#' line for each asset. A table of contents, the evidence and the details
#' follow. In HTML, the details are collapsed until you click on them.
#'
#' The report of a portfolio opens with what its manager needs: the date, the
#' portfolio's value, the value at risk and the expected shortfall. The opening
#' also gives the change since the previous date, the largest contributions to
#' risk, the traffic-light test of the value at risk, and any stale prices. The
#' results of the models come after that.
#'
#' To write a report of your own, start from the template "Volatility race" in
#' RStudio or in [rmarkdown::draft()]. The package's results print there as
#' tables.
#'
#' @section File formats:
#' Word and PDF files need the rmarkdown package and pandoc. A PDF also needs a
#' LaTeX installation.
#'
#' A PDF can always show Greek letters. Other non-Latin scripts need XeLaTeX and
#' a font that has their characters. You get a warning if no such font is found.
#'
#' The document contains no code to be run. Titles and names are always treated
#' as plain text, never as code or markup.
#'
#' @param x A fit, a named list of fits, a backtest, a race or a portfolio.
#' @param file A string: the path of the file to write. It must end in `.html`,
#'   `.pdf` or `.docx`. An HTML report is one self-contained file. An existing
#'   file is replaced.
#' @param ... Arguments of [vol_compare()], such as `proxy`, `loss` and
#'   `rescale`.
#' @param title A string, or `NULL` to use the name of the asset.
#' @param units,per_year The units of the data, as strings, and the number of
#'   rows in a year, as a positive number; see [npvol-units]. Give them if they
#'   cannot be inferred from the data, and otherwise leave them `NULL`.
#' @param model For a backtest or a race, a string: the name of the model whose
#'   figures open the report. `NULL` takes the ensemble, or the winner of the
#'   league.
#' @param value `NULL`, or the money value of the position, as in [vol_risk()].
#'   The risk is then given in money. It applies to a backtest, a race, or a
#'   portfolio that was given as weights.
#' @param groups `NULL`, or for a portfolio a character vector that gives the
#'   group of each holding, such as its sector. The names of the vector are the
#'   holdings. The report then also shows the contributions to risk by group.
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

# A race's stored answer used the earlier units, so it is reset.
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
