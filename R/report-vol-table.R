#' A table of fits or of a league, for an article
#'
#' Use this function to put fitted models side by side in a table for an
#' article. The table shows the coefficients, with their standard errors beneath
#' them in brackets. Further rows give each fit's bandwidth, number of
#' observations, R-squared and likelihood. A note says when the likelihoods
#' cannot be compared.
#'
#' The table prints in the console. In R Markdown, it becomes a table of the
#' document, whether that is HTML, PDF or Word. In LaTeX, negative numbers have
#' true minus signs.
#'
#' The coefficients of [vol_tvc_har()] change with time. The table shows the
#' mean of each coefficient over the sample, with its minimum and maximum in
#' square brackets.
#'
#' You can also pass a league, which is a result of [vol_compare()]. The table
#' then shows the mean loss of each model, with the test results beneath it. It
#' has one column for each horizon, or for each period if the league has
#' `periods`.
#'
#' For other layouts, pass the fits to `modelsummary::modelsummary()`. That
#' works because the fits have [tidy()] and [glance()] methods.
#'
#' @param ... Fits, or one list of fits, or one result of [vol_compare()]. The
#'   names of the fits are the column headings. A fit without a name is headed
#'   by the title of its model.
#' @param digits A whole number of significant digits.
#' @param stars `TRUE` to mark coefficients with one, two or three stars if
#'   their p-value is below 0.1, 0.05 or 0.01. In a league, the stars refer to
#'   the Diebold-Mariano-West (DMW) test.
#' @param file `NULL`, or a string: the path of a file to write. It must end in
#'   `.html`, `.tex` or `.docx`. Writing a file needs rmarkdown and pandoc.
#'   Include a `.tex` file with `\input`, in a document that loads the LaTeX
#'   packages longtable and booktabs.
#' @param caption `NULL`, or a string to show above the table. It is plain text,
#'   so characters such as `%`, `_` and `$` appear as you typed them.
#' @return A data frame of text, of class `vol_table`. It has the column `term`,
#'   and one column for each fit, horizon or period. The notes are in its
#'   attribute `notes`, and any caption is in its attribute `caption`. The
#'   result is returned invisibly if `file` is given.
#' @examples
#' ftse <- 100 * diff(log(EuStockMarkets[, "FTSE"]))
#' vol_table(
#'   GJR = vol_garch(ftse, asymmetric = TRUE),
#'   EGARCH = vol_garch(ftse, type = "egarch", distribution = "t"),
#'   stars = TRUE, caption = "Asymmetric models of the FTSE 100"
#' )
#' @export
vol_table <- function(..., digits = 3, stars = FALSE, file = NULL,
                      caption = NULL) {
  league <- tabled_league(list(...))
  fits <- if (is.null(league)) tabled_fits(list(...))
  digits <- check_count(digits, "digits", 1, 15)
  stars <- check_flag(stars, "stars")
  if (!is.null(caption) && !(is_string(caption) && nzchar(trimws(caption)))) {
    abort_argument("caption", "a string that is not empty, or NULL", caption)
  }
  format <- if (!is.null(file)) report_format(file, c("html", "tex", "docx"))
  if (!is.null(file)) check_pandoc()
  parts <- if (is.null(league)) {
    fits_table(fits, digits, stars)
  } else {
    league_table(league, digits, stars)
  }
  rows <- parts$rows
  table <- structure(
    table_of(c(
      list(term = rownames(rows)),
      stats::setNames(split(rows, col(rows)), colnames(rows))
    )),
    notes = parts$notes, variables = parts$variables, caption = caption,
    class = c("vol_table", "data.frame")
  )
  if (is.null(file)) {
    return(table)
  }
  write_table(table, file, format)
  invisible(table)
}

# The matrix of `rows`, the `notes`, and the `variables` that the user named.
fits_table <- function(fits, digits, stars) {
  likelihoods <- lapply(fits, likelihood_of)
  rows <- rbind(
    coefficient_rows(fits, digits, stars),
    figure_rows(fits, likelihoods, digits)
  )
  colnames(rows) <- names(fits)
  list(
    rows = rows,
    notes = c(
      errors_note(fits), paths_note(fits), if (stars) stars_note,
      likelihood_note(fits[lengths(likelihoods) > 0L])
    ),
    variables = unlist(lapply(fits, function(fit) colnames(fit$series$x)))
  )
}

tabled_fits <- function(fits) {
  if (length(fits) == 1L && is.list(fits[[1L]]) && !is.object(fits[[1L]])) {
    fits <- fits[[1L]]
  }
  if (length(fits) == 0L) {
    abort(
      "argument", "vol_table() was given no fit.",
      remedy = "Pass some, as in vol_table(a = fit1, b = fit2)."
    )
  }
  labels <- names(fits) %||% character(length(fits))
  unnamed <- is.na(labels) | labels == ""
  fits <- Map(
    check_fit, fits, ifelse(unnamed, paste0("..", seq_along(fits)), labels)
  )
  labels[unnamed] <- vapply(fits[unnamed], function(fit) {
    contract_of(fit)$describe(fit)$title
  }, "")
  stats::setNames(fits, make.unique(c("term", labels), " ")[-1L])
}

# A row for each term: its estimate, and what stands beneath the estimate.
coefficient_cells <- function(fit, digits, stars) {
  numbers <- function(values) format_numbers(values, digits)
  if (is.matrix(fit$coefficients)) {
    over_time <- function(f) {
      numbers(apply(fit$coefficients, 2L, f, na.rm = TRUE))
    }
    new_table(
      term = colnames(fit$coefficients), above = over_time(mean),
      beneath = bracketed(paste0(over_time(min), ", ", over_time(max)), "[%s]")
    )
  } else if (is.vector(fit$coefficients)) {
    table <- tidy.vol_model(fit)
    new_table(
      term = table$term,
      above = paste0(
        numbers(table$estimate), if (stars) starred(table$p.value)
      ),
      beneath = bracketed(numbers(table$std.error))
    )
  }
}

# Two rows for each term, the second of which has no name.
coefficient_rows <- function(fits, digits, stars) {
  tables <- lapply(fits, coefficient_cells, digits, stars)
  terms <- Reduce(merge_terms, lapply(tables, `[[`, "term"), character())
  cells <- lapply(tables, function(table) {
    at <- match(terms, table$term, length(table$term) + 1L)
    c(rbind(c(table$above, "")[at], c(table$beneath, "")[at]))
  })
  rows <- matrix(as.character(unlist(cells)), ncol = length(fits))
  rownames(rows) <- c(rbind(terms, character(length(terms))))
  rows[rowSums(rows != "") > 0L, , drop = FALSE]
}

# Inserts each new term just before the term that follows it in its own fit, so
# that each fit's order of terms is kept.
merge_terms <- function(terms, added) {
  for (k in rev(which(!added %in% terms))) {
    after <- match(added[k + 1L], terms, length(terms) + 1L) - 1L
    terms <- append(terms, added[k], after)
  }
  terms
}

figure_rows <- function(fits, likelihoods, digits) {
  figure <- function(f, decimals = 2L) {
    vapply(likelihoods, function(likelihood) {
      if (is.null(likelihood)) "" else format_fixed(f(likelihood), decimals)
    }, "")
  }
  rows <- rbind(
    Bandwidth = vapply(fits, function(fit) {
      paste(format_numbers(as.double(fit$tuning$h), digits), collapse = ", ")
    }, ""),
    Observations = format_count(vapply(fits, nobs, 0L)),
    `R-squared` = format_fixed(
      vapply(fits, function(fit) r_squared_of(fit)[1L], 0), 3L
    ),
    Parameters = sub("[.]0$", "", figure(function(l) attr(l, "df"), 1L)),
    `Log-likelihood` = figure(as.double), AIC = figure(stats::AIC),
    BIC = figure(stats::BIC)
  )
  rows[rowSums(rows != "") > 0L, , drop = FALSE]
}

# "x" if all the `values` are that, and otherwise "x (a and b), y (c)".
by_fit <- function(values) {
  groups <- split(names(values), factor(values, unique(values)))
  if (length(groups) == 1L) {
    return(names(groups))
  }
  whose <- vapply(groups, listed, "", most = 20L)
  paste0(names(groups), " (", whose, ")", collapse = "; ")
}

errors_note <- function(fits) {
  types <- unlist(lapply(fits, function(fit) {
    type <- names(fit$covariance)[1L]
    if (inherits(fit, "vol_har") && !fit$spec$garch) {
      type <- paste(type, "with", counted(har_lags(fit$spec, nobs(fit)), "lag"))
    }
    type
  }))
  if (length(types) > 0L) {
    paste0("Standard errors in brackets: ", by_fit(types), ".")
  }
}

paths_note <- function(fits) {
  moving <- vapply(fits, function(fit) is.matrix(fit$coefficients), NA)
  if (any(moving)) {
    paste0(
      "The coefficients of ", listed(names(fits)[moving], most = 20L),
      " change with time. The table gives the mean of each coefficient, with ",
      "its least and greatest values in square brackets."
    )
  }
}

likelihood_note <- function(fits) {
  subjects <- vapply(fits, density_of, "")
  rows <- lapply(fits, function(fit) {
    contract_of(fit)$outcome(fit$spec, fit$series)$y[!is.na(row_statuses(fit))]
  })
  if (length(unique(subjects)) > 1L) {
    paste0(
      "Likelihoods can be compared only if they are of the same series. These ",
      "fits use different series: ", by_fit(subjects), "."
    )
  } else if (length(unique(rows)) > 1L) {
    paste(
      "The fits are not on the same rows, so their likelihoods, AIC and BIC",
      "cannot be compared exactly."
    )
  }
}

table_columns <- function(x) {
  columns <- lapply(x, as.character)
  names(columns)[names(columns) == "term"] <- " "
  columns
}

#' @export
print.vol_table <- function(x, ...) {
  if (!is.null(attr(x, "caption"))) {
    cat_wrapped(attr(x, "caption"))
    cat("\n")
  }
  cat_table(table_columns(x))
  cat_notes(attr(x, "notes"))
  invisible(x)
}

md_fits <- function(x) {
  columns <- table_columns(x)
  columns[[1L]] <- md_symbols(columns[[1L]], attr(x, "variables"))
  caption <- attr(x, "caption")
  c(
    if (!is.null(caption)) c(paste("Table:", as_text(caption)), ""),
    md_table(columns), md_paragraphs(attr(x, "notes"))
  )
}

write_table <- function(table, file, format) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  lines <- md_fits(table)
  if (format == "tex") lines <- with_tex_numbers(lines)
  writeLines(enc2utf8(lines), file.path(folder, "report.md"), useBytes = TRUE)
  # With room for its lines, pandoc gives each column its natural width.
  options <- c(
    "--columns=100000",
    if (format == "html") c("--mathml", "--metadata", "pagetitle=Table")
  )
  convert_report(folder, format, options, "+tex_math_dollars+table_captions")
  copy_report(folder, format, file)
}
