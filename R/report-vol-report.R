#' Write a report
#'
#' Writes a document that opens with the answer: which model to believe, its
#' forecasts as annualised volatility, and its value at risk with its
#' record. The league table, the data and the estimates follow, with what the
#' tests do and do not show. A backtest across assets gets the league and each
#' asset's forecasts. It needs the rmarkdown package and pandoc, and for PDF a
#' LaTeX installation.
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
#' @param title A string.
#' @param units,per_year Strings and a positive number, as in [npvol-units], for
#'   what the data do not settle; or `NULL`.
#' @return The path of the file, invisibly.
#' @examplesIf nzchar(Sys.which("pandoc")) && requireNamespace("rmarkdown")
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fits <- list(garch = vol_garch(dax), gjr = vol_garch(dax, asymmetric = TRUE))
#' vol_report(fits, tempfile(fileext = ".html"), title = "The DAX")
#' @export
vol_report <- function(x, file, ..., title = "Volatility report", units = NULL,
                       per_year = NULL) {
  format <- report_format(if (!missing(file)) file)
  if (!is_string(title)) abort_argument("title", "a string", title)
  settings <- list(...)
  labels <- names(settings) %||% character(length(settings))
  unknown <- !labels %in% names(formals(vol_compare))
  do.call(check_no_dots, settings[unknown], quote = TRUE)
  x <- restated(x, as_stated(units, per_year))
  folder <- tempfile("npvol-report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  body <- report_body(x, settings, figure_writer(folder))
  header <- c(
    "---", paste0("title: \"", as_text(title), "\""),
    paste0("date: \"", Sys.Date(), "\""), "lang: en", "---", ""
  )
  writeLines(
    enc2utf8(c(header, body)), file.path(folder, "report.md"), useBytes = TRUE
  )
  convert_report(folder, format)
  copy_report(folder, format, file)
  invisible(file)
}

# A backtest or fits, with what the user `stated` in their records.
restated <- function(x, stated) {
  if (inherits(x, "vol_backtest")) {
    check_format(x)
    return(restate_backtest(x, stated))
  }
  fits <- name_models(x, "x")
  Map(function(fit, label) {
    check_fit(fit, label)
    fit$series$meaning <- restate(fit_meaning(fit), stated)
    fit
  }, fits, names(fits))
}

# A function that draws panels into the folder and returns the Markdown for
# them.
figure_writer <- function(folder) {
  count <- 0L
  function(panels, description) {
    count <<- count + 1L
    name <- paste0("figure-", count, ".png")
    rows <- panel_grid(length(panels))[1L]
    previous <- grDevices::dev.cur()
    grDevices::png(
      file.path(gsub("%", "%%", folder, fixed = TRUE), name), 7,
      if (rows == 1L) 4 else 2.7 * rows, "in", res = 150, pointsize = 10
    )
    on.exit({
      grDevices::dev.off()
      if (previous > 1L) grDevices::dev.set(previous)
    })
    draw_panels(panels, list())
    c(paste0("![", as_text(description), "](", name, ")"), "")
  }
}

report_body <- function(x, settings, figure) {
  if (is_across_assets(x)) {
    return(report_assets(x, settings, figure))
  }
  raced <- inherits(x, "vol_backtest")
  fits <- if (raced) list() else name_models(x, "x")
  models <- if (raced) x$models else in_sample_rows(fits, FALSE)$models
  compared <- length(models) > 1L || raced || length(settings) > 0L
  comparison <- if (compared) {
    do.call(vol_compare, c(list(x), settings), quote = TRUE)
  }
  c(
    if (raced) {
      report_answer(x, comparison, figure)
    } else {
      report_outlook(fits, comparison, figure)
    },
    if (compared) report_league(comparison, figure),
    md_heading("The data", 1L), report_data(models, figure),
    md_paragraphs(unique(unlist(lapply(fits, function(fit) {
      fit$series$meaning$notices
    })))),
    if (raced) {
      c(
        md_heading("The backtest", 1L), md_backtest(x, Inf),
        report_estimates(x, figure)
      )
    },
    unlist(Map(report_fit, fits, names(fits), list(figure))),
    if (!compared) {
      md_paragraphs(paste(
        "A fit describes this sample. It does not show how well the model",
        "forecasts; a backtest does."
      ))
    }
  )
}

report_league <- function(comparison, figure) {
  several <- ncol(comparison$scores[[1L]]$losses) > 1L
  c(
    md_heading("The league table", 1L), md_comparison(comparison),
    md_heading("What the tests show", 2L),
    md_paragraphs(c(
      if (several) {
        paste(
          "A small DMW or CPA p-value shows that the gap between two models",
          "is unlikely to be luck, in this sample and under this loss. A large",
          "one does not show that they are equally good, only that these data",
          "cannot separate them. The models with an MCS p-value above 0.1 form",
          "a set that holds the best one with 90% confidence, allowing for the",
          "number of models tried."
        )
      },
      paste(
        "None of this shows that a model is true, or that the ranking will",
        "hold in another period."
      ),
      if (comparison$in_sample) {
        "Scoring fits on their own data flatters flexible models."
      }
    )),
    if (several) figure(chart_loss(comparison), "Cumulative loss differences"),
    if (!is_across_assets(comparison)) report_details(comparison, figure)
  )
}

report_details <- function(comparison, figure) {
  about <- summary(comparison)
  panels <- comparison_charts(comparison)$forecasts(comparison)
  c(
    figure(utils::head(panels, 12L), "The forecasts over the actual values"),
    md_decisions(about), md_heading("Bias", 2L), md_regressions(about)
  )
}

report_assets <- function(x, settings, figure) {
  league <- do.call(vol_compare, c(list(x), settings), quote = TRUE)
  ratios <- Filter(function(score) NCOL(score$ratios) > 1L, league$scores)
  c(
    report_answer(x, league, figure),
    report_league(league, figure),
    if (length(ratios) == length(league$scores)) {
      c(
        md_heading("Asset by asset", 1L),
        figure(
          chart_ratios(league, x$plan$horizon[1L]), "The ratios of the losses"
        ),
        md_ratios(league)
      )
    },
    report_together(x, figure), md_heading("The backtest", 1L),
    md_backtest(x, Inf)
  )
}

report_together <- function(x, figure) {
  correlation <- if_available(suppressMessages(chart_correlation(x)))
  pooling <- if_available(chart_pooling(x))
  c(
    if (length(c(correlation, pooling)) > 0L) {
      md_heading("The assets together", 1L)
    },
    if (!is.null(correlation)) figure(correlation, "The forecast correlations"),
    if (!is.null(pooling)) figure(pooling, "What pooling has learned")
  )
}

report_data <- function(models, figure) {
  models <- Filter(function(model) !isTRUE(model$combined), models)
  series <- unique(
    lapply(models, function(model) model$series[c("y", "index", "name")])
  )
  figures <- function(f) {
    format_numbers(vapply(series, function(own) f(own$y), 0), 3L)
  }
  panels <- lapply(utils::head(series, 4L), function(own) {
    panel(
      list(layer("line", own$index, own$y)), own$name, index_label(own$index),
      ""
    )
  })
  c(
    md_table(list(
      Series = vapply(series, `[[`, "", "name"),
      Rows = big(lengths(lapply(series, `[[`, "y"))),
      Span = vapply(series, function(own) describe_span(own$index), ""),
      Mean = figures(mean), sd = figures(stats::sd),
      Least = figures(min), Greatest = figures(max)
    )),
    figure(panels, "The series")
  )
}

# A backtest keeps each fit to the whole sample, or in format 1 its summary,
# which a combination has of its first member. A race keeps the call.
whole_sample_summary <- function(model, x) {
  fit <- model[["fit"]]
  if (!is.null(model[["call"]])) {
    fit <- captured(race_fit(model$call, x$inputs))$value
    if (!is.null(fit)) fit$series$meaning <- model$meaning
  }
  if (!isTRUE(model$combined)) {
    model$summary %||% if (!is.null(fit)) summary(fit)
  }
}

report_estimates <- function(x, figure) {
  fitted <- Filter(length, lapply(x$models, whole_sample_summary, x))
  c(
    if (nrow(coef(x)) > 0L) {
      figure(
        utils::head(chart_parameters(x), 6L), "The estimates at each refit"
      )
    },
    if (length(fitted) > 0L) {
      c(
        md_heading("The models", 1L),
        md_paragraphs(
          "These are of the whole sample. The backtest fitted each window anew."
        )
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
    md_heading(paste0(label, ": ", about$title), 1L),
    md_summary(about, titled = FALSE),
    unlist(lapply(shown, function(name) {
      figure(
        utils::head(charts[[name]](fit), 12L), paste("The", name, "of", label)
      )
    }))
  )
}
