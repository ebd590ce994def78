#' The model confidence set
#'
#' The set of models that holds the best one with a given confidence (Hansen,
#' Lunde and Nason, 2011). The worst model is removed for as long as a
#' stationary bootstrap rejects that those left are equally good. Identical
#' columns count as one model and share their p-value.
#'
#' @param losses A numeric matrix or data frame with one column of losses per
#'   model, and at least 10 rows. Rows with a missing value are dropped, with a
#'   message.
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of bootstrap draws, from 19 to 100,000. They are
#'   fixed by [set.seed()].
#' @param statistic `"range"` for the largest standardized gap between two
#'   models, or `"max"` for the largest between a model and their average.
#' @param block The mean length of a block of rows, a number from 1 up. The
#'   default is the cube root of the number of rows; [vol_compare()] uses twice
#'   the horizon if that is longer.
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
                                 statistic = "range", block = NULL) {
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
  block <- check_number(
    block %||% default_lags(nrow(losses)), "block", 1 - 1e-9, nrow(losses)
  )
  p_value <- confidence_set_p(
    losses, bootstrap_settings(draws), block, statistic
  )
  structure(
    list(
      format = saved_format, level = level, statistic = statistic,
      rows = nrow(losses), loss = colMeans(losses),
      table = new_table(
        model = make.unique(vapply(columns, `[[`, "", "name")),
        p_value = p_value, included = p_value > 1 - level + 1e-12
      )
    ),
    class = "vol_confidence_set"
  )
}

confidence_set_min_rows <- 10L

confidence_set_p <- function(losses, settings, block, statistic = "range") {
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
  cpp_confidence_set(
    gaps[, distinct, drop = FALSE], statistic == "range", block, settings,
    thread_count()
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
    `In the set` = ifelse(table$included, "yes", "no")
  )
}

#' @export
print.vol_confidence_set <- function(x, ...) {
  cat(
    format(100 * x$level), "% model confidence set (", x$statistic,
    " statistic, ", counted(x$rows, "row"), ")\n\n", sep = ""
  )
  cat_table(confidence_set_columns(x))
  invisible(x)
}
