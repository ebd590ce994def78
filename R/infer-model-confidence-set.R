#' The model confidence set
#'
#' The set of models that holds the best one with a given confidence (Hansen,
#' Lunde and Nason, 2011). The worst model is removed for as long as a
#' test rejects that those left are equally good. Identical columns count as one
#' model and share their p-value.
#'
#' By default the standard errors come from \eqn{\nu} cosines, as in
#' [dmw_test()]. Each draw is \eqn{\nu + 1} Gaussian vectors, and studentises
#' the first by the rest. Their covariance comes from \eqn{3 \nu} cosines, since
#' a few overstate how closely the models move together.
#'
#' With fewer than `6 * horizon` rows the result is `NA`, with a warning.
#' `"block"` is the paper's stationary bootstrap, which removes too many models
#' beyond one step; `vignette("levels")` gives the sizes.
#'
#' @param losses A numeric matrix or data frame with one column of losses per
#'   model, and at least 10 rows. Rows with a missing value are dropped, with a
#'   message.
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of draws, from 19 to 100,000. They are
#'   fixed by [set.seed()].
#' @param statistic `"range"` for the largest standardized gap between two
#'   models, or `"max"` for the largest between a model and their average.
#' @param block The mean length of a block of rows, a number from 1 up, which
#'   selects `"block"`. Its default is the cube root of the number of rows, or
#'   twice `horizon` if that is longer.
#' @param method `"cosine"` or `"block"`.
#' @param horizon A whole number: the steps ahead of the forecasts.
#' @return An object of class `vol_confidence_set`. `as.data.frame()` gives
#'   `model`, `p_value`, and `included`, which is whether the p-value is above
#'   `1 - level`.
#' @references Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The model
#'   confidence set. *Econometrica*, 79, 453-497.
#' @examples
#' set.seed(1)
#' losses <- cbind(a = rexp(300), b = rexp(300), c = rexp(300) + 0.5)
#' model_confidence_set(losses)
#' @export
model_confidence_set <- function(losses, level = 0.9, draws = 999,
                                 statistic = "range", block = NULL,
                                 method = "cosine", horizon = 1) {
  method <- check_test_method(method, missing(method), "block", block, "block")
  horizon <- check_count(horizon, "horizon")
  level <- check_level(level)
  statistic <- check_choice(statistic, "statistic", c("range", "max"))
  columns <- as_columns(losses, "model")
  if (length(columns) == 0L || length(columns) > 500L) {
    abort_argument("losses", "a table of 1 to 500 columns", losses)
  }
  series <- align_columns(columns)
  series$name <- "losses"
  check_rows(series, confidence_set_min_rows)
  losses <- cbind(series$y, series$x)
  warn_if_errors(losses, horizon, "The columns of `losses`")
  n <- nrow(losses)
  reason <- NULL
  if (method == "block") {
    block <- check_number(
      block %||% min(default_block(n, horizon), n - 1), "block", 1 - 1e-9, n
    )
  } else {
    reason <- warn_untested(too_few_targets(n, horizon))
  }
  settings <- bootstrap_settings(draws)
  p_value <- if (is.null(reason)) {
    confidence_set_p(losses, settings, horizon, block, statistic)
  } else {
    NA_real_
  }
  structure(
    list(
      format = saved_format, level = level, statistic = statistic,
      rows = nrow(losses), loss = colMeans(losses), reason = reason,
      table = new_table(
        model = make.unique(vapply(columns, `[[`, "", "name")),
        p_value = p_value, included = p_value > 1 - level + 1e-12
      )
    ),
    class = "vol_confidence_set"
  )
}

confidence_set_min_rows <- 10L

default_block <- function(n, horizon) max(default_lags(n), 2 * horizon)

# `block` is NULL for the cosine method.
confidence_set_p <- function(losses, settings, horizon, block,
                             statistic = "range") {
  # Only differences matter, in any units.
  gaps <- losses - losses[, 1L]
  gaps <- gaps / max(abs(gaps), .Machine$double.xmin)
  columns <- seq_len(ncol(gaps))
  twin <- vapply(
    columns,
    function(j) Position(function(i) identical(gaps[, i], gaps[, j]), columns),
    0L
  )
  distinct <- unique(twin)
  core <- if (is.null(block)) cpp_cosine_set else cpp_confidence_set
  core(
    gaps[, distinct, drop = FALSE], statistic == "range",
    block %||% cosine_count(nrow(gaps), horizon), settings, thread_count()
  )[match(twin, distinct)]
}

#' @export
as.data.frame.vol_confidence_set <- function(x, ...) {
  check_format(x)
  x$table
}

confidence_set_columns <- function(x) {
  ranked <- order(x$loss)
  table <- as.data.frame(x)[ranked, ]
  list(
    Model = table$model, `Mean loss` = format_numbers(x$loss[ranked]),
    p = format_p(table$p_value),
    `In the set` = c("no", "yes", "")[match(table$included, c(FALSE, TRUE, NA))]
  )
}

#' @export
print.vol_confidence_set <- function(x, ...) {
  cat(
    format(100 * x$level), "% model confidence set (", x$statistic,
    " statistic, ", counted(x$rows, "row"), ")\n\n", sep = ""
  )
  cat_table(confidence_set_columns(x))
  cat_notes(x$reason)
  invisible(x)
}
