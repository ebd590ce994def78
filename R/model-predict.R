#' Forecast from a fit
#'
#' A model of returns forecasts the variance of each single period ahead; sum
#' them for the variance over several. A model of a realized measure forecasts
#' that measure.
#'
#' @param object A fit.
#' @param horizon A whole number \eqn{h}: forecast steps 1 to \eqn{h} beyond the
#'   data.
#' @param newdata Optional values to forecast from, in place of the last row of
#'   the data. A data frame names the covariates, and may name the response too,
#'   in its original units. A plain vector gives the only covariate, or the last
#'   response for a model without covariates. Columns `lag1`, `lag2`, ... give
#'   the last few responses.
#' @param level For [vol_nonneg()], a number between 0 and 1 that adds the
#'   limits `lower` and `upper` of a forecast interval.
#' @param ... Not used.
#' @return A data frame of `horizon` and `forecast`. With `newdata` it holds
#'   steps 1 to \eqn{h} for the first row, then for the second, and so on.
#' @examples
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' predict(fit, horizon = 3)
#' predict(fit, newdata = data.frame(x = c(0, 0.5)))
#' @export
predict.vol_model <- function(object, horizon = 1, newdata = NULL, level = NULL,
                              ...) {
  check_no_dots(...)
  contract <- contract_of(object)
  if (is.data.frame(horizon)) {
    abort_argument(
      "horizon", "a whole number", horizon, "Pass a data frame as `newdata = `."
    )
  }
  steps <- seq_len(check_count(horizon, "horizon", highest = 1e5))
  setup <- setup_of(object)
  series <- object$series
  if (is.null(newdata) || horizon > 1) {
    check_looks_ahead(contract, series, "This fit")
  }
  forecast <- function(series) {
    c(
      contract$forecast(setup, object$params, series, steps),
      if (!is.null(level)) {
        interval <- contract$interval %||%
          abort_unavailable(object, "forecast intervals")
        interval(setup, object$params, series, steps, check_level(level))
      }
    )
  }
  results <- if (is.null(newdata)) {
    list(forecast(series))
  } else {
    cases <- as_scenarios(newdata, series, parent.frame())
    check_size(as.double(nrow(cases$x)) * length(steps), "newdata")
    n <- length(series$y)
    lapply(seq_len(nrow(cases$x)), function(i) {
      series$x[n, ] <- cases$x[i, ]
      series$y[n + 1L - seq_len(ncol(cases$y))] <- cases$y[i, ]
      check_scenario(contract, object$spec, series, i)
      forecast(series)
    })
  }
  status <- as.character(unlist(lapply(results, `[[`, "status")))
  if (any(status != "ok")) {
    warn(
      "forecast", "The forecast is flagged at ",
      describe_rows(which(status != "ok")),
      ": ", describe_statuses(status), ".",
      remedy = c(
        "Treat those values with care; the model's help page explains each ",
        "flag."
      )
    )
  }
  columns <- c("forecast", if (!is.null(level)) c("lower", "upper"))
  values <- lapply(
    stats::setNames(nm = columns),
    function(name) as.double(unlist(lapply(results, `[[`, name)))
  )
  do.call(new_table, c(list(horizon = steps), values))
}

# A value that the model could not have been fitted to is no base for a
# forecast.
check_scenario <- function(contract, spec, series, row) {
  if (is.null(contract$domain)) {
    return(invisible())
  }
  tryCatch(contract$domain(spec, series), npvol_error = function(e) {
    abort(
      "input", "Row ", row, " of `newdata` is outside the model: ",
      sub(" at row.*", ".", conditionMessage(e)),
      remedy = "Use values of the kind that the model was fitted to."
    )
  })
}

# `x` holds the covariates of each case, and `y` its last responses, newest
# first, which may be none.
as_scenarios <- function(newdata, series, env) {
  covariates <- colnames(series$x)
  columns <- scenario_columns(newdata, series)
  read <- function(labels) {
    values <- lapply(labels, function(label) {
      term <- if (label %in% names(columns)) {
        as.name(label)
      } else {
        parse_label(label)
      }
      if (!any(all.vars(term) %in% names(columns))) term <- as.name(label)
      evaluate_term(
        term, columns, if (is.name(term)) emptyenv() else env, "newdata"
      )
    })
    if (length(labels) == 0L) {
      return(matrix(0, length(columns[[1L]]), 0L))
    }
    as_plain_matrix(stats::setNames(values, labels), "newdata")
  }
  lags <- paste0("lag", seq_len(min(length(columns), length(series$y))))
  responses <- setdiff(
    lags[cumsum(!lags %in% names(columns)) == 0L], covariates
  )
  named <- series$name %in% names(columns) ||
    any(all.vars(parse_label(series$name)) %in% names(columns))
  if (length(responses) == 0L && (named || length(covariates) == 0L)) {
    responses <- series$name
  }
  list(x = read(covariates), y = read(responses))
}

parse_label <- function(label) {
  tryCatch(str2lang(label), error = function(e) as.name(label))
}

# Unnamed columns are the covariates in order, or else the last responses.
scenario_columns <- function(newdata, series) {
  named <- is.list(newdata) || !is.null(colnames(newdata))
  if (named && length(newdata) > 0L) {
    return(as_table(newdata, "newdata")$columns)
  }
  table <- as_plain_matrix(newdata, "newdata")
  if (ncol(series$x) > 0L && ncol(table) != ncol(series$x)) {
    abort(
      "input", "`newdata` has ", counted(ncol(table), "column"), " for ",
      counted(ncol(series$x), "covariate"), ".",
      remedy = c(
        "Pass a data frame with ", listed(ticked(colnames(series$x))), "."
      )
    )
  }
  labels <- if (ncol(series$x) > 0L) {
    colnames(series$x)
  } else {
    paste0("lag", seq_len(ncol(table)))
  }
  stats::setNames(lapply(seq_along(labels), function(j) table[, j]), labels)
}
