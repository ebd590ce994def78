# Checks of a whole series, before a model is fitted to it.

check_rows <- function(series, needed) {
  n <- length(series$y)
  if (n < needed) {
    abort(
      "input", backquoted(series$name), " has too few rows: ", format_count(n),
      " can be used, and this needs at least ", format_count(needed), ".",
      remedy = "Supply a longer series."
    )
  }
}

check_varies <- function(values, name) {
  ends <- c(min(values), max(values))
  size <- max(abs(ends))
  if (ends[2L] - ends[1L] <= 1e-14 * size) {
    abort(
      "input", backquoted(name), " is constant: the rows in use all hold ",
      format(ends[1L]), ".",
      remedy = if (grepl("lag(", name, fixed = TRUE)) {
        "A plain x is lag(x, 1), so its last change is I(x - lag(x, 2))."
      } else {
        "Check that it is the right column. A model needs it to vary."
      }
    )
  }
  # Covariances of a variance hold the fourth power of the data.
  if (size > 1e50 || size < 1e-50) {
    abort(
      "input", backquoted(name), " is too ", if (size > 1) "large" else "small",
      " to work with: its largest value is of size ", format(size, digits = 3L),
      ".",
      remedy = "Change its units so that this lies between 1e-50 and 1e50."
    )
  }
}

# `lagged` covariates are not used on the last row.
check_series <- function(series, needed, lagged = TRUE) {
  check_rows(series, needed)
  check_varies(series$y, series$name)
  used <- seq_len(length(series$y) - lagged)
  for (j in seq_len(ncol(series$x))) {
    check_varies(series$x[used, j], colnames(series$x)[j])
  }
}

check_lags <- function(lags, series) {
  lags <- check_count(lags, "lags", highest = 50)
  if (lags > 1L && ncol(series$x) > 0L) {
    abort_ignored(
      "lags", "when there are covariates",
      "Leave it out. In vol_kernel(), `ret ~ vix + ret` adds the last return."
    )
  }
  lags
}

check_no_covariates <- function(series, model) {
  if (ncol(series$x) > 0L) {
    abort_ignored(
      colnames(series$x)[1L],
      paste0("by ", model, "(), which takes no covariates"),
      c("Write the formula as `", series$name, " ~ 1`.")
    )
  }
}

check_nonnegative_covariates <- function(series, remedy) {
  for (j in seq_len(ncol(series$x))) {
    unshifted <- series$timing$own %||% series$x
    bad <- which(unshifted[, j] < 0)
    if (length(bad) > 0L) {
      bad <- unique(pmax(bad - (nrow(unshifted) - nrow(series$x)), 1L))
      name <- colnames(series$x)[j]
      abort(
        "input", backquoted(name), " is negative at ",
        describe_series_rows(series, bad),
        ", so the variance could be negative too.",
        remedy = c("Use its square, `I(", name, "^2)`", remedy, ".")
      )
    }
  }
}

check_positive_series <- function(series, purpose, remedy = NULL,
                                  zero = FALSE) {
  if (min(series$y, Inf, na.rm = TRUE) > 0) {
    return(invisible())
  }
  bad <- which(if (zero) series$y < 0 else series$y <= 0)
  if (length(bad) > 0L) {
    abort(
      "input", backquoted(series$name), " is ", if (!zero) "zero or ",
      "negative at ",
      describe_series_rows(series, bad), ", and ", purpose, ".",
      remedy = c("Set those values to NA to drop their rows", remedy, ".")
    )
  }
}

# A race, and a model that estimates nothing, need this many rows of data.
fewest_rows <- 20L

# The first row of prices gives no return.
fewest_rows_of <- function(series) fewest_rows - isTRUE(series$row[1L] > 1L)

abort_revised <- function(label, date) {
  abort(
    c("revised", "input"), backquoted(label),
    " in `data` differs from the fit's own on ",
    format(date), ".",
    remedy = c(
      "Check its units. If the data were revised, fit the model again, or ",
      "pass the later rows alone."
    )
  )
}

differs <- function(a, b) abs(a - b) > 1e-6 * pmax(abs(a), abs(b))
