# The contract between a model and the rest of the package.
#
# A model of class vol_<name> has a function vol_<name>_contract(). If that
# function has an argument, it is given `spec`. Two names recur below:
#
#   spec      The user's arguments, after checking.
#   setup     `spec`, with the result of tune() added as `tuning`.
#
# The function returns a list with six required entries. For an entry that is a
# function, the arguments are shown in brackets.
#
#   target    What the model forecasts: "variance" for the variance of returns,
#             or "measure" for the series that it is given.
#   min_rows  (spec, series): the fewest rows that the model can be fitted to.
#   fit       (setup, series): estimates the model. Returns `params`, and for
#             each row `fitted`, `residuals` and the residuals' `sd`. It may
#             also return `coefficients`, a named list `covariance` whose first
#             entry is the default, `loglik` with `df`, and each row's `status`.
#   core      (setup): the `name` of the C++ Model in src/core, and the settings
#             for that Model.
#   describe  (fit): a `title`, an `equation`, named `details`, and `notes`. A
#             model with a curve adds the labels `axes` and a matrix `rug`. If
#             the curve is not a variance, `value` labels what it is.
#   simulate  (fit, shocks): one path for each column of standardised shocks.
#
# These six are enough to print, plot, forecast, filter, backtest and report.
# The entries below have defaults, which a model may replace.
contract_defaults <- list(
  # Whether the series should be returns. If so, prices cause a warning.
  returns = FALSE,
  # Whether the model takes known() covariates.
  known = FALSE,
  # Whether the covariates belong to the same row as the value that they
  # explain.
  same_row = function(series) FALSE,
  # Whether a plain covariate acts on the next row.
  lagged = TRUE,
  # Whether the covariate has one value for each longer period, such as a month;
  # see input-slow.R.
  slow = FALSE,
  # Adds to the series anything else that the C++ model needs.
  prepare = function(spec, series) series,
  # Whether the variance is measured about a mean that changes over time.
  moving_mean = function(spec) FALSE,
  # The series that `target` refers to.
  outcome = function(spec, series) series,
  # The series on the scale of the residuals, such as its log. NULL if the
  # residuals are on the scale of the series itself.
  working = function(fit) NULL,
  # Gives an error for values that the model cannot take. It is also applied to
  # rows that are added later, and to the `newdata` of predict().
  domain = function(spec, series) NULL,
  # Signals any other problem with the data. It runs only when fitting.
  check = function(spec, series) NULL,
  # Chooses the bandwidth. Returns the bandwidth `h`, the `rule` that chose it,
  # and `edge`, which says whether a search ended at a limit of its range. It
  # may add `for_fit`, which holds results that fit() can reuse and is not
  # stored.
  tune = function(spec, series) NULL,
  # As tune(), for a model whose forecasts need a different bandwidth.
  retune = function(spec, series) NULL,
  # The parameters, in the order that the core takes them.
  theta = function(params) params[["theta"]],
  # The names of the leading entries of `theta` that a backtest should record.
  track = function(spec) NULL,
  # The shocks that simulate() resamples.
  shocks = function(fit) stats::residuals(fit, "standardized"),
  # The shape parameters of the error distribution; see fit-distribution.R.
  shape = function(fit) double(),
  # Whether the C++ model forecasts the mean of the returns (`outlook`), and
  # whether it simulates their future paths itself (`own_paths`).
  outlook = function(spec) FALSE,
  own_paths = function(spec) FALSE,
  # The GJR parameters alpha, gamma and beta for simulating future paths. With
  # NULL, they are estimated from the residuals.
  clustering = function(fit) NULL,
  # For each setting, the other settings that update() resets when it changes.
  resets = list(),
  # Converts the `spec` of a fit from an earlier release to the arguments that
  # this release takes.
  earlier = function(spec) spec
)
# The entries below are optional and have no default. A model that omits an
# entry lacks that feature.
#
#   curve     (fit, at, level, corrected): the rows of vol_curve().
#   bands     (fit, at, settings): the rows of vol_bands().
#   regression (fit): the data behind the variance curve. These are the
#             response `squares`, the covariate matrix `x`, and any `linear`
#             covariates. variance_bands() also needs `how`, the settings of
#             the smoother.
#   charts    Named functions of the fit that return panels; the first is the
#             default. A model without any gets the chart of volatility.
#   held_out  (fit): a smoother's leave-one-out fitted values. It is TRUE, and
#             not a function, if `fitted` is always leave-one-out.
#   smoothed  (fit): what a smoother's likelihood needs. `variance` is each
#             row's variance estimated with that row, and `held` is the
#             estimate without that row. `df` counts the other parameters.
#   density   (fit): words for the variable whose likelihood is computed, if
#             that is not the series.
#   r_squared (fit): the plain and the adjusted R-squared.
#   first_origin (spec, series): for a model that estimates nothing, the first
#             row that it can forecast from. Such a model has no window, and
#             reads all the rows up to each origin.
#   paper     The authors and year of the paper that the model comes from.
#   limits    (fit, cumulative): a function to use in place of the result of
#             interval_maker(), or NULL.
#   interval  (params, series, steps, level): the model's own forecast limits,
#             `lower` and `upper`.

# The version of the layout of saved objects. A fit of an earlier format is used
# unchanged, and only lacks the parts that later formats added. A backtest is
# migrated; see backtest-migrate.R.
saved_format <- 5L

# A cache of the contracts that do not depend on `spec`.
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

# `$` finds the first entry with a name, so the model's own entries take
# priority.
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

# Prepares and checks the series for the model, and records its `meaning`, such
# as its units.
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

# A fit of format 1 or 2 has no stored `meaning`, so it is inferred from the
# fit's data.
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
