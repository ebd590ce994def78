#' The model confidence set
#'
#' Use this function to compare many models at once. It finds a set of models
#' that contains the best model with a given confidence (Hansen, Lunde and
#' Nason, 2011). The data cannot distinguish the models in the set from the best
#' one.
#'
#' The procedure tests whether all the models are equally accurate. If the test
#' rejects, the worst model is removed, and the test is repeated on the
#' remaining models. Identical columns of losses count as one model, and get the
#' same p-value.
#'
#' With fewer than `6 * horizon` rows, the default method gives `NA`, with a
#' warning.
#'
#' @section Method:
#' By default the standard errors are estimated from \eqn{\nu} cosine transforms
#' of the losses, as in [dmw_test()]. The null distribution is simulated. Each
#' draw consists of \eqn{\nu + 1} Gaussian vectors. The first vector represents
#' the mean losses, and the other \eqn{\nu} give the standard errors. To draw
#' these vectors, the simulation needs the covariance matrix of the models'
#' losses. That matrix is estimated from \eqn{3 \nu} cosine transforms. An
#' estimate from only a few transforms would overstate how closely the losses
#' move together.
#'
#' `method = "block"` is the paper's stationary bootstrap. Beyond one step it
#' removes too many models; `vignette("levels")` gives the sizes.
#'
#' @param losses A numeric matrix or data frame with one column of losses for
#'   each model, and at least 10 rows. Rows with a missing value are dropped,
#'   with a message.
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of random draws, from 19 to 100,000. Use
#'   [set.seed()] to make them reproducible.
#' @param statistic A string. `"range"` uses the largest standardised loss
#'   difference between any two models. `"max"` uses the largest standardised
#'   difference between a model and the average of the models.
#' @param block A number, at least 1: the mean length of the bootstrap's blocks
#'   of rows. Giving `block` selects `method = "block"`. That method's default
#'   is the cube root of the number of rows, or twice `horizon` if that is
#'   longer.
#' @param method A string: `"cosine"` or `"block"`.
#' @param horizon A whole number: how many steps ahead the forecasts are.
#' @return An object of class `vol_confidence_set`. `as.data.frame()` gives the
#'   columns `model`, `p_value` and `included`. A model is included in the set
#'   if its p-value is above `1 - level`.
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
