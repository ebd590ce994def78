# The contract between a model and the rest of the package.
#
# A model of class vol_<name> has a function vol_<name>_contract() that returns
# the list below. `spec` holds the user's checked arguments. `setup` is `spec`
# with the result of tune() as `tuning`. A `series` has y, x and proxy.
#
#   target    "variance" for a model of returns, or "measure" for one that
#             forecasts its own series.
#   returns   TRUE if the series must be returns, so that prices get a warning.
#   known     TRUE if it takes known() covariates.
#   min_rows  function(spec, series): the fewest rows that it can be fitted to.
#   domain    Optional. function(spec, series): refuses values outside the
#   model. check     Optional. function(spec, series): signals what else is
#   amiss. tune      Optional. function(spec, series, forecasting): a list with
#   the
#             bandwidth `h`, its `rule`, and the `edge` that a search ended on.
#   fit       function(setup, series): a list of `params`, and for each row
#             `fitted`, `residuals` and their standard deviation `sd`. It may
#             add `coefficients`, a named list `covariance` whose first entry
#             is the default, `loglik` with `df`, and `status` for each row.
#   refit     function(setup, series, previous): `params` alone, fast.
#             `previous` is NULL or the params of the window before. Params may
#             hold a `status`.
#   forecast  function(setup, params, series, steps): `forecast` and `status`
#             for each step. The series starts where the params' window did and
#             may run on beyond it.
#   roll      Optional. function(setup, race): what refit and forecast would
#   give
#             on many windows, computed by the core on threads; or NULL.
#   interval  Optional. The same with a `level`: `lower` and `upper` limits.
#   same_row  Optional. function(series): TRUE if its covariates are not lagged,
#             so that it cannot forecast ahead.
#   outcome   Optional. function(spec, y): what `target` refers to, if not y.
#   track     Optional. function(params): numbers for a backtest to record.
#   describe  function(fit): a `title`, an `equation`, named `details`, and
#             `notes`. For the plot of a curve, the `axes` label of each term
#             and a matrix `rug` of the observed values.
#   simulate  function(fit, shocks): one path for each column of shocks.
#   curve     Optional. function(fit, at, level): the rows of vol_curve().
#   bands     Optional. function(fit, at, settings): the rows of vol_bands().
#   charts    Named functions of the fit that return panels; the first is the
#             default plot.

saved_format <- 1L

model_contract <- function(model) {
  get(paste0(model, "_contract"), envir = topenv())()
}

contract_of <- function(fit) {
  check_format(fit)
  model_contract(class(fit)[1L])
}

setup_of <- function(fit) c(fit$spec, list(tuning = fit$tuning))

check_format <- function(object) {
  if (!is.list(object) || !identical(object$format, saved_format)) {
    abort(
      "format",
      "This object was saved by a later release of npvol, or is damaged.",
      remedy = "Update npvol, or make the object again."
    )
  }
}

check_fit <- function(fit, name = "fit", class = "vol_model") {
  if (!inherits(fit, class)) {
    example <- if (class == "vol_model") {
      "a function such as vol_garch"
    } else {
      class
    }
    abort_argument(name, paste0("a fit from ", example, "()"), fit)
  }
  check_format(fit)
}

# Checks the series, chooses any bandwidth, and fits.
fit_model <- function(model, spec, series, lagged = TRUE) {
  contract <- model_contract(model)
  if (!isTRUE(contract$known)) check_takes_known(series, model)
  check_series(series, contract$min_rows(spec, series), lagged)
  for (check in c(contract$domain, contract$check)) check(spec, series)
  if (isTRUE(contract$returns)) warn_if_prices(series)
  if (contract$target == "variance" && (lagged || ncol(series$x) == 0L)) {
    note_suspect_returns(series, outcome_of(contract, spec, series$y))
  }
  tuning <- if (!is.null(contract$tune)) contract$tune(spec, series, FALSE)
  warn_if_edge(tuning)
  assemble_fit(model, spec, series, tuning)
}

assemble_fit <- function(model, spec, series, tuning) {
  fit <- model_contract(model)$fit(c(spec, list(tuning = tuning)), series)
  structure(
    c(
      list(
        format = saved_format, spec = spec, series = series, tuning = tuning
      ),
      fit
    ),
    class = c(model, "vol_model")
  )
}

outcome_of <- function(contract, spec, y) {
  if (is.null(contract$outcome)) y else contract$outcome(spec, y)
}

check_looks_ahead <- function(contract, series, name) {
  if (!is.null(contract$same_row) && contract$same_row(series)) {
    abort(
      "unavailable", name,
      " relates each row to its own covariates, so it cannot forecast ahead.",
      remedy = c(
        "Use predict() with `newdata` and one step, or fit it without ",
        "covariates."
      )
    )
  }
}

# What a model's forecast for each of the `rows` is an estimate of.
actual_values <- function(target, y, rows = seq_along(y), centre = mean(y)) {
  if (target == "variance") (y[rows] - centre)^2 else y[rows]
}
