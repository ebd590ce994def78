#' Several fits side by side
#'
#' A table of coefficients, with standard errors beneath them in brackets, and
#' then each fit's bandwidth, rows and likelihood. It prints in the console. In
#' R Markdown it is set as a table of the document, whether that is HTML, PDF or
#' Word. A note says when the likelihoods cannot be compared.
#'
#' Fits also have [tidy()] and [glance()], so `modelsummary::modelsummary()`
#' takes them, for other layouts.
#'
#' @param ... Fits, or one list of them. Their names head the columns; a fit
#'   without one is headed by its model.
#' @param digits A whole number of significant digits.
#' @param stars `TRUE` to mark coefficients whose p-value is below 0.1, 0.05 and
#'   0.01.
#' @param file `NULL`, or a path to write to, which ends in `.html`, `.tex` or
#'   `.docx`. That needs rmarkdown and pandoc. A `.tex` file is for `\input`, in
#'   a document with the packages longtable and booktabs.
#' @return A data frame of text, of class `vol_table`, with the column `term`
#'   and one for each fit, and the attribute `notes`. It is invisible if `file`
#'   is given.
#' @examples
#' ftse <- 100 * diff(log(EuStockMarkets[, "FTSE"]))
#' vol_table(
#'   GJR = vol_garch(ftse, asymmetric = TRUE),
#'   EGARCH = vol_garch(ftse, type = "egarch", distribution = "t"),
#'   stars = TRUE
#' )
#' @export
vol_table <- function(..., digits = 3, stars = FALSE, file = NULL) {
  fits <- tabled_fits(list(...))
  digits <- check_count(digits, "digits", 1, 15)
  stars <- check_flag(stars, "stars")
  format <- if (!is.null(file)) report_format(file, c("html", "tex", "docx"))
  if (!is.null(file)) check_pandoc()
  likelihoods <- lapply(fits, likelihood_of)
  rows <- rbind(
    coefficient_rows(fits, digits, stars),
    figure_rows(fits, likelihoods, digits)
  )
  table <- structure(
    table_of(c(
      list(term = rownames(rows)),
      stats::setNames(split(rows, col(rows)), names(fits))
    )),
    notes = c(
      errors_note(fits),
      if (stars) "* p < 0.1, ** p < 0.05, *** p < 0.01.",
      likelihood_note(fits[lengths(likelihoods) > 0L])
    ),
    variables = unlist(lapply(fits, function(fit) colnames(fit$series$x))),
    class = c("vol_table", "data.frame")
  )
  if (is.null(file)) {
    return(table)
  }
  write_table(table, file, format)
  invisible(table)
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

# Two rows for each term, the second of which has no name.
coefficient_rows <- function(fits, digits, stars) {
  tables <- lapply(fits, function(fit) {
    if (is.vector(fit$coefficients)) tidy.vol_model(fit)
  })
  terms <- Reduce(merge_terms, lapply(tables, `[[`, "term"), character())
  cells <- lapply(tables, function(table) {
    at <- match(terms, table$term)
    column <- function(name) as.double(table[[name]])[at]
    marks <- rowSums(outer(column("p.value"), c(0.1, 0.05, 0.01), `<`), TRUE)
    se <- format_numbers(column("std.error"), digits)
    c(rbind(
      paste0(
        format_numbers(column("estimate"), digits), strrep("*", stars * marks)
      ),
      ifelse(se == "", "", paste0("(", se, ")"))
    ))
  })
  rows <- matrix(as.character(unlist(cells)), ncol = length(fits))
  rownames(rows) <- c(rbind(terms, character(length(terms))))
  rows[rowSums(rows != "") > 0L, , drop = FALSE]
}

# Each new term goes before the next of its own fit's that is there already.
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
  types <- unlist(lapply(fits, function(fit) names(fit$covariance)[1L]))
  if (length(types) > 0L) {
    paste0("Standard errors in brackets: ", by_fit(types), ".")
  }
}

likelihood_note <- function(fits) {
  subjects <- vapply(fits, density_of, "")
  rows <- lapply(fits, function(fit) {
    contract_of(fit)$outcome(fit$spec, fit$series)$y[!is.na(row_statuses(fit))]
  })
  if (length(unique(subjects)) > 1L) {
    paste0(
      "Likelihoods compare only if they are of the same thing. These are of ",
      by_fit(subjects), "."
    )
  } else if (length(unique(rows)) > 1L) {
    paste(
      "The fits are not on the same rows, so their likelihoods, AIC and BIC do",
      "not compare exactly."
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
  cat_table(table_columns(x))
  cat_notes(attr(x, "notes"))
  invisible(x)
}

md_fits <- function(x) {
  columns <- table_columns(x)
  columns[[1L]] <- md_symbols(columns[[1L]], attr(x, "variables"))
  c(md_table(columns), md_paragraphs(attr(x, "notes")))
}

write_table <- function(table, file, format) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  writeLines(
    enc2utf8(md_fits(table)), file.path(folder, "report.md"), useBytes = TRUE
  )
  # With room for its lines, pandoc gives each column its natural width.
  options <- c(
    "--columns=100000",
    if (format == "html") c("--mathml", "--metadata", "pagetitle=Table")
  )
  convert_report(folder, format, options, "+tex_math_dollars")
  copy_report(folder, format, file)
}
