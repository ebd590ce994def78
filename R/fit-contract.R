# The contract between a model and the rest of the package.
#
# A model of class vol_<name> has a function vol_<name>_contract(), which is
# given `spec` if it has an argument. `spec` holds the user's checked arguments,
# and `setup` is `spec` with the result of tune() as `tuning`. It returns six
# things:
#
#   target    "variance" of returns, or the "measure" that it is given.
#   min_rows  (spec, series): the fewest rows that it can be fitted to.
#   fit       (setup, series): `params`, and for each row `fitted`, `residuals`
#             and their `sd`. It may add `coefficients`, a named list
#             `covariance` whose first entry is the default, `loglik` with `df`,
#             and each row's `status`.
#   core      (setup): the `name` of its Model in src/core, and its settings.
#   describe  (fit): a `title`, an `equation`, named `details`, and `notes`. A
#             curve adds its `axes`, a matrix `rug`, and its `value` if that is
#             no variance.
#   simulate  (fit, shocks): one path for each column of standard shocks.
#
# That is enough to print, plot, forecast, filter, backtest and report. A model
# that differs from the defaults below replaces them.
contract_defaults <- list(
  # Whether the series is of returns, so that prices get a warning.
  returns = FALSE,
  # Whether it takes known() covariates.
  known = FALSE,
  # Whether its covariates are of the row that they explain.
  same_row = function(series) FALSE,
  # Whether a plain covariate acts on the next row.
  lagged = TRUE,
  # Whether its covariate has one value a period; see input-slow.R.
  slow = FALSE,
  # The series with whatever else its core needs to be told.
  prepare = function(spec, series) series,
  # Whether its variance is about a mean that moves.
  moving_mean = function(spec) FALSE,
  # The series that `target` refers to.
  outcome = function(spec, series) series,
  # The series on the scale of the residuals, where that is another.
  working = function(fit) NULL,
  # Refuses values outside the model, in later rows and what-ifs too.
  domain = function(spec, series) NULL,
  # Signals what else is amiss at the time of the fit.
  check = function(spec, series) NULL,
  # The bandwidth `h`, its `rule`, and the `edge` that a search ended on. An
  # entry `for_fit` saves fit() some work, and is not kept.
  tune = function(spec, series) NULL,
  # The same for forecasts, where they need another.
  retune = function(spec, series) NULL,
  # The parameters, in the order that the core takes them.
  theta = function(params) params[["theta"]],
  # The names of the first of those, for a backtest to record.
  track = function(spec) NULL,
  # The shocks that simulate() resamples.
  shocks = function(fit) stats::residuals(fit, "standardized"),
  # The shape of its errors' distribution; see fit-distribution.R.
  shape = function(fit) double(),
  # Whether its core forecasts the mean of the returns, and draws their paths.
  outlook = function(spec) FALSE,
  own_paths = function(spec) FALSE,
  # Alpha, gamma and beta for its paths beyond the data, if it has its own.
  clustering = function(fit) NULL,
  # For each setting, the others that update() resets when it changes.
  resets = list(),
  # The settings of a fit from an earlier release, as they must be given now.
  earlier = function(spec) spec
)
# These have no default, and their absence means that the model lacks them:
#
#   curve     (fit, at, level, corrected): the rows of vol_curve().
#   bands     (fit, at, settings): the rows of vol_bands().
#   regression (fit): the `squares` that its variance curve is fitted to, at the
#             matrix `x`; any `linear` covariates beside it; and for
#             variance_bands(), `how` they are smoothed.
#   charts    Named functions of the fit that return panels; the first is the
#             default. Without any, it has the chart of volatility.
#   held_out  (fit): for a smoother, `fitted` made without each row itself; or
#             TRUE if they always are.
#   smoothed  (fit): for a smoother's likelihood, each row's `variance` made
#             with that row and `held` out, and the `df` of all else.
#   density   (fit): what its likelihood is of, where that is not the series.
#   first_origin (spec, series): for a model that estimates nothing, the first
#             row that it can forecast from. Such a model has no window, and
#             reads all the rows up to each origin.
#   paper     The authors and year of the paper that it comes from.
#   limits    (fit, cumulative): NULL, or what stands for interval_maker().
#   interval  (params, series, steps, level): its own `lower` and `upper`.

# A fit of an earlier format opens as it is, and only lacks later parts. A
# backtest is migrated; see backtest-migrate.R.
saved_format <- 5L

# Those that take no `spec`, which are made once.
plain_contracts <- new.env()

model_contract <- function(model, spec) {
  if (!is.null(plain_contracts[[model]])) {
    return(plain_contracts[[model]])
  }
  make <- get(paste0(model, "_contract"), envir = topenv())
  if (!is.null(formals(make))) {
    return(with_defaults(make(spec)))
  }
  plain_contracts[[model]] <- with_defaults(make())
}

# `$` finds the first entry of a name.
with_defaults <- function(contract) c(contract, contract_defaults)

contract_of <- function(fit) {
  check_format(fit)
  model_contract(class(fit)[1L], fit$spec)
}

# The settings that give the same model again, in this release.
spec_of <- function(fit) contract_of(fit)$earlier(fit$spec)

setup_of <- function(fit) c(fit$spec, list(tuning = fit$tuning))

check_format <- function(object) {
  format <- if (is.list(object)) unclass(object)$format
  if (length(format) != 1L || is.na(match(format, seq_len(saved_format)))) {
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

# The series as the model takes it, checked and with its meaning.
checked_series <- function(model, contract, spec, series) {
  series <- contract$prepare(spec, series)
  if (!contract$known) check_takes_known(series, model)
  check_series(series, contract$min_rows(spec, series), contract$lagged)
  contract$domain(spec, series)
  contract$check(spec, series)
  if (has_returns(series)) {
    warn_if_prices(returns_series(series))
  } else if (contract$returns) {
    warn_if_prices(series)
  }
  if (is.null(forecast_part(series$meaning, contract$target))) {
    series <- with_meaning(series, contract, spec)
  }
  series$meaning$notices <- union(
    series$meaning$notices,
    with_notices(note_suspects_of(contract, spec, series))$notices
  )
  series
}

# Checks the series, chooses any bandwidth, and fits.
fit_model <- function(model, spec, series) {
  contract <- model_contract(model, spec)
  series <- checked_series(model, contract, spec, series)
  tuning <- contract$tune(spec, series)
  warn_if_edge(tuning)
  fit <- assemble_fit(model, spec, series, tuning, contract)
  fit$forecasting <- retuned(contract, spec, series)
  fit
}

assemble_fit <- function(model, spec, series, tuning,
                         contract = model_contract(model, spec)) {
  fit <- c(
    list(
      format = saved_format, spec = spec, series = series,
      tuning = kept_tuning(tuning)
    ),
    contract$fit(c(spec, list(tuning = tuning)), series)
  )
  class(fit) <- c(model, "vol_model")
  fit
}

kept_tuning <- function(tuning) {
  tuning$for_fit <- NULL
  tuning
}

with_meaning <- function(series, contract, spec) {
  series$meaning <- series_meaning(
    contract$outcome(spec, series),
    if (contract$same_row(series)) "neither" else contract$target,
    if (has_returns(series)) returns_series(series), series$input$columns,
    as.character(series$input$notices %||% series$meaning$notices)
  )
  series$input <- NULL
  series
}

# A fit of format 1 or 2 has no record, and gets the one that it would get now.
fit_meaning <- function(fit) {
  fit$series$meaning %||%
    with_meaning(as_estimated(fit)$series, contract_of(fit), fit$spec)$meaning
}

note_suspects_of <- function(contract, spec, series, after = 0L) {
  units <- series$meaning$returns$units
  if (has_returns(series)) {
    note_suspect_returns(returns_series(series), after, units)
  } else if (contract$target == "variance" && !contract$same_row(series)) {
    note_suspect_returns(contract$outcome(spec, series), after, units)
  }
}

# Whether the order of the rows means nothing.
is_cross_section <- function(fit) {
  contract_of(fit)$same_row(fit$series) && is.integer(fit$series$index)
}

check_looks_ahead <- function(contract, series, name) {
  if (contract$same_row(series)) {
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
