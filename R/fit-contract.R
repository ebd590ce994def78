# The contract between a model and the rest of the package.
#
# A model of class vol_<name> has a function vol_<name>_contract() that returns
# the list below. It is given `spec` if it has an argument. `spec` holds the
# user's checked arguments, and `setup` is `spec` with the result of tune() as
# `tuning`. Entries marked ? may be left out.
#
# What it is
#   target      "variance" of returns, or the "measure" that it is given.
#   returns?    TRUE if the series must be returns, so that prices get a
#               warning.
#   known?      TRUE if it takes known() covariates.
#   same_row?   (series): TRUE if its covariates are not lagged.
#   outcome?    (spec, series): the series whose `y` `target` refers to.
#   own_mean?   (spec): TRUE if its variance is about a mean that moves.
#   earlier?    (spec): the settings of a fit that an earlier release saved, as
#               they must be given now.
#
# Fitting
#   min_rows    (spec, series): the fewest rows that it can be fitted to.
#   domain?     (spec, series): refuses values outside the model.
#   check?      (spec, series): signals what else is amiss.
#   tune?       (spec, series): the bandwidth `h`, its `rule`, and the `edge`
#               that a search ended on.
#   retune?     (spec, series): the same for forecasts, or NULL if it is no
#               different.
#   fit         (setup, series): `params`, which may hold a `status`, and for
#               each row `fitted`, `residuals` and their `sd`. It may add
#               `coefficients`, a named list `covariance` whose first entry is
#               the default, `loglik` with `df`, and each row's `status`.
#   leaves_out? TRUE if each of `fitted` is made without its own row.
#   held_out?   (fit): for any other smoother, `fitted` made that way.
#
# Forecasting, which the model's two routines in the core do
#   core        (setup): the `name` of the model there, and its settings.
#   theta       (params): its parameters, in the order that the core takes them.
#   track?      (spec): the names of the first of those, for a backtest to
#               record.
#   interval?   (params, series, steps, level): `lower` and `upper` limits, if
#               not those of its past errors.
#
# Showing
#   describe    (fit): a `title`, an `equation`, named `details`, and `notes`.
#               For a curve, the `axes` label of each term and a matrix `rug` of
#               the observed values, and its `value` if that is no variance.
#   working?    (fit): its series on the scale of `residuals`, or NULL if that
#   is
#               the series' own.
#   simulate    (fit, shocks): one path for each column of standard shocks.
#   shocks?     (fit): the shocks to resample, if not the standardized
#               residuals.
#   curve?      (fit, at, level, corrected): the rows of vol_curve().
#   bands?      (fit, at, settings): the rows of vol_bands().
#   charts      Named functions of the fit that return panels; the first is the
#               default.

# Format 2 only adds parts to format 1, so that one opens as it is. Wherever
# such a part is read, its absence has a meaning.
saved_format <- 2L

model_contract <- function(model, spec) {
  make <- get(paste0(model, "_contract"), envir = topenv())
  if (is.null(formals(make))) make() else make(spec)
}

contract_of <- function(fit) {
  check_format(fit)
  model_contract(class(fit)[1L], fit$spec)
}

# The settings that give the same model again, in this release.
spec_of <- function(fit) {
  spec <- fit$spec
  earlier <- contract_of(fit)$earlier
  if (is.null(earlier)) spec else earlier(spec)
}

setup_of <- function(fit) c(fit$spec, list(tuning = fit$tuning))

check_format <- function(object) {
  if (!is.list(object) || !isTRUE(object$format %in% seq_len(saved_format))) {
    abort(
      "format",
      "This object was saved by a later release of npvol, or is damaged.",
      remedy = "Update npvol, or make the object again."
    )
  }
}

# Returns the fit as it was estimated.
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
  as_estimated(fit)
}

# A fit without the rows that vol_filter() added.
as_estimated <- function(fit) {
  if (!is.null(fit$estimated)) {
    fit[names(fit$estimated)] <- fit$estimated
    fit$estimated <- NULL
  }
  fit
}

# Checks the series, chooses any bandwidth, and fits.
fit_model <- function(model, spec, series, lagged = TRUE) {
  contract <- model_contract(model, spec)
  if (!isTRUE(contract$known)) check_takes_known(series, model)
  check_series(series, contract$min_rows(spec, series), lagged)
  for (check in c(contract$domain, contract$check)) check(spec, series)
  if (has_returns(series)) {
    warn_if_prices(returns_series(series))
  } else if (isTRUE(contract$returns)) {
    warn_if_prices(series)
  }
  note_suspects_of(contract, spec, series)
  tuning <- if (!is.null(contract$tune)) contract$tune(spec, series)
  warn_if_edge(tuning)
  fit <- assemble_fit(model, spec, series, tuning)
  fit$forecasting <- retuned(contract, spec, series)
  fit
}

assemble_fit <- function(model, spec, series, tuning) {
  setup <- c(spec, list(tuning = tuning))
  fit <- model_contract(model, spec)$fit(setup, series)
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

outcome_of <- function(contract, spec, series) {
  if (is.null(contract$outcome)) series else contract$outcome(spec, series)
}

note_suspects_of <- function(contract, spec, series, after = 0L) {
  if (has_returns(series)) {
    note_suspect_returns(returns_series(series), after)
  } else if (contract$target == "variance" && !is_same_row(contract, series)) {
    note_suspect_returns(outcome_of(contract, spec, series), after)
  }
}

is_same_row <- function(contract, series) {
  !is.null(contract$same_row) && contract$same_row(series)
}

has_own_mean <- function(contract, spec) {
  !is.null(contract$own_mean) && contract$own_mean(spec)
}

check_looks_ahead <- function(contract, series, name) {
  if (is_same_row(contract, series)) {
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
