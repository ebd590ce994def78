# Printouts and summaries of fits.

describe_sample <- function(series) {
  paste0(
    series$name, ", ", counted(length(series$y), "row"),
    if (is_dated(series)) paste0(", ", describe_span(series$index))
  )
}

# One line that says how the fit interprets its series, such as its units.
describe_meaning <- function(fit) {
  meaning <- fit_meaning(fit)
  part <- forecast_part(meaning, contract_of(fit)$target)
  if (!is.null(part) && !is.na(part$kind)) {
    details <- meaning_details(meaning, part)
    c(Units = paste0(
      paste(details, collapse = "; "), if (length(details) > 1L) " a year"
    ))
  }
}

fit_header <- function(fit) {
  estimated <- as_estimated(fit)
  about <- contract_of(fit)$describe(estimated)
  later <- fit$series$index[-seq_along(estimated$series$y)]
  filtered <- if (length(later) > 0L) {
    paste0(counted(length(later), "later row"), ", ", describe_span(later))
  }
  list(
    title = about$title, equation = about$equation,
    details = c(
      Data = describe_sample(estimated$series), Filtered = filtered,
      describe_meaning(fit), about$details
    ),
    notes = c(about$notes, clustering_note(estimated))
  )
}

# A note for a variance curve, if the standardised residuals of its last rows
# still show volatility clustering.
clustering_note <- function(fit) {
  contract <- contract_of(fit)
  if (is.null(contract$smoothed) || is_cross_section(fit)) {
    return(NULL)
  }
  rows <- utils::tail(which(fit$fitted > 0), 5000L)
  left <- if (length(rows) >= 100L) {
    residual_clustering(fit$residuals[rows]^2, fit$fitted[rows])
  }
  if (isTRUE(left$alpha > 0)) {
    paste0(
      "Volatility clusters beyond what this curve explains. The 95% ",
      "intervals of the curve",
      if (length(fit$coefficients) > 0L) " and of the coefficients",
      " allow for that. Under fat tails they may still cover only 80% to 90% ",
      "of the time."
    )
  }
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
    names(values) <- shortened(names(x$coefficients), 39L)
    print(noquote(values), right = TRUE, width = console_width())
  }
  cat_notes(header$notes)
  invisible(x)
}

describe_likelihood <- function(likelihood) {
  if (!is.null(likelihood)) {
    df <- attr(likelihood, "df")
    c(
      `Log-likelihood` = sprintf(
        "%.2f (AIC %.2f, BIC %.2f)", likelihood, stats::AIC(likelihood),
        stats::BIC(likelihood)
      ),
      `Effective parameters` = if (isTRUE(df != round(df))) format_fixed(df, 1L)
    )
  }
}

residual_checks <- function(z, serial) {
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
    if (serial) {
      stats::setNames(
        paste0("levels ", ljung_box(z), ", squares ", ljung_box(z^2)),
        paste0("Ljung-Box p, ", lags, " lags")
      )
    }
  )
}

#' @rdname vol_model
#' @export
summary.vol_model <- function(object, type = NULL, ...) {
  check_no_dots(...)
  header <- fit_header(object)
  object <- as_estimated(object)
  header$details <- c(header$details, Paper = contract_of(object)$paper)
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
    c(header, list(
      coefficients = tidy.vol_model(object, type = type),
      estimated = is.vector(object$coefficients),
      variables = c(object$series$name, colnames(object$series$x)),
      covariance = type %||% names(object$covariance)[1L],
      diagnostics = c(
        describe_likelihood(likelihood_of(object)), range,
        residual_checks(
          residuals(object, "standardized"), !is_cross_section(object)
        )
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

shape_of <- function(y) {
  z <- (y - mean(y)) / sqrt(mean((y - mean(y))^2))
  c(skewness = mean(z^3), kurtosis = mean(z^4))
}
