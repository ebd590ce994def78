# Printouts and summaries of fits.

cat_wrapped <- function(text, indent = 0L, exdent = indent) {
  if (length(text) > 0L) {
    writeLines(
      strwrap(
        text, min(getOption("width"), 80L), indent = indent, exdent = exdent
      )
    )
  }
}

cat_details <- function(details) {
  labels <- format(paste0(names(details), ":"))
  for (i in seq_along(details)) {
    lines <- strwrap(
      details[[i]],
      max(min(getOption("width"), 80L) - nchar(labels[i]) - 1L, 20L)
    )
    writeLines(
      paste(
        c(labels[i], rep(strrep(" ", nchar(labels[i])), length(lines) - 1L)),
        lines
      )
    )
  }
}

cat_notes <- function(notes) {
  if (length(notes) > 0L) {
    cat("\n")
    cat_wrapped(notes)
  }
}

# Each number to its own significant digits, and a blank for NA.
format_numbers <- function(values, digits = 4L) {
  text <- formatC(values, digits = digits, format = "g", flag = "#")
  text <- sub("\\.$", "", trimws(text))
  text[values %in% 0] <- "0"
  text[is.na(values)] <- ""
  text
}

format_fixed <- function(values, decimals = 2L) {
  ifelse(is.na(values), "", formatC(values, digits = decimals, format = "f"))
}

format_p <- function(p) {
  ifelse(!is.na(p) & p < 0.001, "<0.001", format_fixed(p, 3L))
}

# Prints text columns, the first flush left and the others flush right.
cat_table <- function(columns) {
  cells <- Map(function(name, values, first) {
    format(c(name, values), justify = if (first) "left" else "right")
  }, names(columns), columns, seq_along(columns) == 1L)
  writeLines(trimws(do.call(paste, c(unname(cells), sep = "  ")), "right"))
}

describe_span <- function(index) {
  ends <- trimws(format(index[c(1L, length(index))]))
  paste0(if (is.integer(index)) "rows ", ends[1L], " to ", ends[2L])
}

describe_sample <- function(series) {
  paste0(
    series$name, ", ", counted(length(series$y), "row"),
    if (is_dated(series)) paste0(", ", describe_span(series$index))
  )
}

fit_header <- function(fit) {
  about <- contract_of(fit)$describe(fit)
  list(
    title = about$title, equation = about$equation,
    details = c(Data = describe_sample(fit$series), about$details),
    notes = about$notes
  )
}

cat_header <- function(header) {
  cat(header$title, "\n", sep = "")
  cat_wrapped(header$equation, 2L, 4L)
  cat("\n")
  cat_details(header$details)
}

#' @rdname vol_model
#' @export
print.vol_model <- function(x, digits = 4, ...) {
  header <- fit_header(x)
  cat_header(header)
  if (is.vector(x$coefficients)) {
    cat("\n")
    values <- format_numbers(
      x$coefficients, check_count(digits, "digits", 1, 22)
    )
    print(noquote(stats::setNames(values, names(x$coefficients))), right = TRUE)
  }
  cat_notes(header$notes)
  invisible(x)
}

residual_checks <- function(z) {
  z <- z[is.finite(z)]
  if (length(z) < 5L) {
    return(character())
  }
  lags <- min(10L, length(z) %/% 2L)
  ljung_box <- function(v) {
    format_p(stats::Box.test(v, lags, "Ljung-Box")$p.value)
  }
  shape <- shape_of(z)
  c(
    `Standardized residuals` = sprintf(
      "sd %.3f, skewness %.2f, kurtosis %.2f", stats::sd(z),
      shape[["skewness"]], shape[["kurtosis"]]
    ),
    stats::setNames(
      paste0("levels ", ljung_box(z), ", squares ", ljung_box(z^2)),
      paste0("Ljung-Box p, ", lags, " lags")
    )
  )
}

#' @rdname vol_model
#' @export
summary.vol_model <- function(object, type = NULL, ...) {
  check_no_dots(...)
  figures <- glance.vol_model(object)
  likelihood <- if (!is.null(object$loglik)) {
    c(
      `Log-likelihood` = sprintf(
        "%.2f (AIC %.2f, BIC %.2f)", figures$logLik, figures$AIC, figures$BIC
      )
    )
  }
  quartiles <- stats::quantile(object$fitted, c(0, 0.5, 1), na.rm = TRUE)
  range <- paste(
    c("least", "median", "greatest"), format_numbers(quartiles, 3L),
    collapse = ", "
  )
  names(range) <- paste(
    "Fitted",
    if (contract_of(object)$target == "variance") "variance" else "values"
  )
  structure(
    c(fit_header(object), list(
      coefficients = tidy.vol_model(object, type = type),
      estimated = is.vector(object$coefficients),
      covariance = type %||% names(object$covariance)[1L],
      diagnostics = c(
        likelihood, range, residual_checks(residuals(object, "standardized"))
      )
    )),
    class = "summary.vol_model"
  )
}

coefficient_columns <- function(x, digits = 4L) {
  table <- x$coefficients
  columns <- list(
    ` ` = table$term, Estimate = format_numbers(table$estimate, digits),
    `Std. error` = format_numbers(table$std.error, digits),
    z = format_fixed(table$statistic), p = format_p(table$p.value)
  )
  if (is.null(x$covariance)) columns[1:2] else columns
}

covariance_note <- function(x) {
  if (!is.null(x$covariance)) paste0("Standard errors: ", x$covariance, ".")
}

#' @export
print.summary.vol_model <- function(x, digits = 4, ...) {
  cat_header(x)
  if (x$estimated) {
    cat("\n")
    cat_table(coefficient_columns(x, digits))
    cat_wrapped(covariance_note(x))
  }
  cat("\n")
  cat_details(x$diagnostics)
  cat_notes(x$notes)
  invisible(x)
}
