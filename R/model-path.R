#' The path model
#'
#' Forecasts a realized measure, or the variance of returns, from smooth
#' functions of the recent path of the measure and of the returns. **This is the
#' package's own model, and has not been through peer review.** It extends the
#' free news curve of Zhang and Han (2013) from the last return to trends of
#' returns. `vignette("accuracy")` compares it with the others.
#'
#' The constants below were chosen once, on 19 daily markets, and serve for all
#' data. Everything else is estimated from the rows given. Half-lives are in
#' rows, and \eqn{E_k} is an exponential mean with a half-life of \eqn{k}.
#'
#' @section The model:
#' Write \eqn{l_t} for the log of the measure, less its mean and less the
#' effect \eqn{c_t} of events. Then
#' \deqn{l_{t+1} = a + \sum_k f_k(E_k(l)_t) + \sum_k g_k(T_{k,t}) +
#'   \sum_j h_j(x_{j,t}) + e_{t+1}.}
#'
#' * The measure's means have half-lives of 0 (the last row), 1.5, 4, 16 and
#'   128. They start from the mean of the first 10 rows, and the slowest from
#'   zero.
#' * The trend \eqn{T_k} is \eqn{E_k(z)}, for half-lives of 0, 2, 6, 32 and 128,
#'   over the standard deviation that it would have if \eqn{z} were independent.
#'   \eqn{z_t} is the return over \eqn{\exp(E_{32}(l)_{t-1} / 2)}, scaled to the
#'   mean size of a standard normal variable.
#' * A covariate enters in its standard deviations, and so does its change from
#'   its \eqn{E_2} of the row before.
#'
#' A function is a quadratic spline: a line plus three terms, centred on -1.5, 0
#' and 1.5. Each is a parabola within 1.5 of its centre and straight beyond,
#' with a slope of one. The means of half-life 1.5, 16 and 128, and the changes,
#' have a line alone.
#'
#' @section The penalty:
#' The fit is by least squares, with weights that rise evenly from 0.5 on the
#' first row to 1.5 on the last. Each coefficient's squared distance from a
#' centre is penalised:
#'
#' | Coefficient | Centre | Penalty |
#' |---|---|---|
#' | Lines of the four faster means | 0.2, 0.25, 0.25, 0.2 | 500 |
#' | Line of the slowest mean | 0.05 | 100,000 |
#' | Spline terms of the means | 0 | 2,000 |
#' | Line of a trend | 0 | 250 |
#' | Middle spline term of a trend | 0.08 | 1,000 |
#' | Outer spline terms of a trend | 0 | 4,000 |
#' | Line and spline terms of a covariate | 0 | 10 and 100 |
#'
#' So a short sample gives a persistent measure that strong trends raise, and a
#' long one speaks for itself. The penalties on the means' lines, and those on
#' all else, are each divided by 20 if that raises the log marginal likelihood
#' by over 20. The first always are when there are covariates.
#'
#' @section Events:
#' \eqn{c_t} is estimated first, from each row's departure from its neighbours
#' on both sides (a half-life of 8), so that a holiday or an earnings day is not
#' taken for news. It has a slope for each `known()` term. With daily dates it
#' adds:
#'
#' * the days from 22 December to 1 January, shrunk toward -0.5 with a penalty
#'   of 20;
#' * each weekday, shrunk as if it had 100 more rows of zero;
#' * four seasonal effects: the mean departure of the other rows on the same
#'   date, on the same n-th weekday of the month of a year and of a quarter, and
#'   a multiple of 13 weeks away. They catch half days, foreign holidays,
#'   expiries and earnings. Each mean is of \eqn{d + d^2 / 4} for the departure
#'   \eqn{d}, held within 2, with 3 more rows of zero. Its weight is estimated,
#'   shrunk toward 0.2 and kept from going below zero.
#'
#' The dates to come are foreseen as by `predict(dates = TRUE)`, in a backtest
#' too. Data that are not daily, or have no dates, get no calendar.
#'
#' @section Forecasts:
#' Each step's forecast feeds the measure's means, with their lines' sum held at
#' or below 0.995. What each other function adds fades to its mean at its
#' input's own rate. The result is multiplied by the mean of \eqn{\exp(e)}, and
#' at later steps by \eqn{\exp} of half the growth in the variance of the
#' sample's own errors.
#'
#' With `target = "variance"` that forecast is multiplied by a ratio, fitted by
#' penalised quasi-likelihood. Its log is linear in the logs of \eqn{E_5},
#' \eqn{E_{30}} and \eqn{E_{120}} of the squared return over its forecast (drawn
#' to 0, 0.2 and 0.4, with a penalty of 100), in \eqn{T_6} (0 and 1,000), and in
#' the `known()` terms.
#'
#' @section Wild days and zeros:
#' \eqn{l_t} is held within 2.5 of \eqn{E_4(l)_{t-1}}, \eqn{z} within 5, a
#' covariate within 6, \eqn{e} within 3, and a squared return within 40 times
#' its forecast. Before events, a forecast stays between the least \eqn{l} seen
#' and 1.5 above the greatest.
#'
#' A measure of zero, or one under a thousandth of the geometric mean, marks a
#' day without trading. The means stand still on it and it has no residual, so
#' forecasts are for days that trade. The printout counts such days.
#'
#' @section Methods:
#' [vol_curve()] gives each function as the factor by which it moves the next
#' row's forecast of the measure. Its terms are `measure_<k>`, in logs about the
#' mean; `trend_<k>`, in standard deviations; and each covariate and its
#' `_change`, in their own units. `at` is a vector for all terms, or a data
#' frame with a column for each term wanted. The default interval is built about
#' the fit with nearly no penalty, so that it holds whether or not the centres
#' are right. `interval = "paper"` gives the narrower one that trusts them.
#' Neither allows for detail finer than the splines; see `vignette("levels")`.
#'
#' `coef()` gives the slope of the straight line nearest to each function, and
#' the effects of events, in logs. `logLik()` is Gaussian, of the log measure or
#' of the returns, with the effective degrees of freedom. `plot()` also has
#' `which = "events"`. `simulate()` draws the target's series, and keeps the
#' other as observed.
#'
#' @inheritParams vol_har
#' @param returns Returns of the same rows, as a series or the name of a column
#'   of `data`; or `NULL` to do without. Their units do not matter to a forecast
#'   of the measure.
#' @param target `"measure"`, or `"variance"` for that of `returns`.
#' @param calendar `FALSE` to leave out the effects of dates.
#' @return A fit of class `vol_path`; see [vol_model] for its methods.
#' @examplesIf requireNamespace("mfGARCH", quietly = TRUE)
#' spx <- na.omit(mfGARCH::df_mfgarch[c("date", "return", "rv")])
#' fit <- vol_path(rv ~ 1, data = spx, returns = "return")
#' fit
#' plot(fit)
#' predict(fit, horizon = 5, dates = TRUE)
#' @export
vol_path <- function(y, x = NULL, data = NULL, returns = NULL,
                     target = "measure", calendar = TRUE) {
  returns <- found_or_refused(returns, "returns", "ret")
  series <- as_series(y, x, data, returns = list(returns = returns))
  spec <- list(
    target = check_choice(target, "target", c("measure", "variance")),
    calendar = check_flag(calendar, "calendar"),
    has_returns = has_returns(series)
  )
  if (spec$target == "variance" && !spec$has_returns) {
    abort(
      "argument", "`target = \"variance\"` needs `returns`.",
      remedy = "Name their column, as in `returns = \"ret\"`."
    )
  }
  fit_model("vol_path", spec, series)
}

vol_path_contract <- function(spec) {
  variance <- spec$target == "variance"
  list(
    target = spec$target,
    prepare = function(spec, series) {
      series$calendar <- spec$calendar && is.object(series$index)
      series
    },
    returns = variance,
    known = TRUE,
    outcome = function(spec, series) {
      if (variance) returns_series(series) else series
    },
    min_rows = function(spec, series) 40L + 5L * ncol(series$x),
    domain = function(spec, series) {
      check_positive_series(
        series, "is no realized measure", ", or pass the measure, not its log",
        zero = TRUE
      )
    },
    fit = path_fit,
    core = path_core,
    describe = path_describe,
    density = function(fit) transformed_name(fit$series$name, "log"),
    working = function(fit) if (!variance) log(fit$series$y),
    simulate = function(fit, shocks) {
      cpp_path_simulate(
        path_core(fit$spec), core_series(fit$series), fit$params$theta, shocks
      )
    },
    curve = path_curve,
    charts = list(
      curve = chart_path, volatility = chart_volatility, events = chart_events
    )
  )
}

path_core <- function(spec) {
  list(
    name = "path", returns = spec$has_returns,
    variance = spec$target == "variance"
  )
}

path_fit <- function(setup, series) {
  found <- cpp_path_fit(path_core(setup), core_series(series))
  if (length(found) == 0L) {
    abort(
      "input", backquoted(series$name), " has under 30 rows that are not zero.",
      remedy = "Supply a longer series, or one with trading on more days."
    )
  }
  if (!any(is.finite(found$fitted))) {
    abort_collinear("The path model", "Check that the returns vary.")
  }
  functions <- path_functions(found, series)
  sd <- if (length(found$sd) > 0L) found$sd else sqrt(found$fitted)
  estimates <- path_estimates(found, functions, series)
  c(
    list(
      params = list(theta = utils::head(found$penalised$coefficients, -1L)),
      functions = functions, sd = sd,
      loglik = sum(stats::dnorm(found$residuals, 0, sd, TRUE), na.rm = TRUE),
      df = found$penalised$degrees + 1 +
        length(estimates$coefficients) - nrow(functions$terms)
    ),
    estimates,
    found[c("fitted", "residuals", "events", "dated", "gaps", "eased")]
  )
}

# The slopes of the functions, and the effects of events.
path_estimates <- function(found, functions, series) {
  slopes <- functions$slopes
  weekdays <- c(
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
  )
  labels <- make.unique(c(
    functions$terms$term, colnames(series$x)[is_known(series)],
    if (found$dated) c("year_end", weekdays)
  ))
  places <- seq_len(nrow(slopes))
  covariance <- matrix(0, length(labels), length(labels))
  covariance[places, places] <- slopes %*% found$penalised$covariance %*% t(
    slopes
  )
  covariance[-places, -places] <- found$event_covariance
  values <- c(slopes %*% found$penalised$coefficients, found$event_coefficients)
  kept <- !is.na(values)
  list(
    coefficients = stats::setNames(values, labels)[kept],
    covariance = list(
      penalised = named_square(covariance, labels)[kept, kept]
    )
  )
}

path_describe <- function(fit) {
  series <- fit$series
  returns <- if (has_returns(series)) returns_series(series)$name
  inputs <- c(
    "its own means", if (!is.null(returns)) paste("trends of", returns),
    covariate_labels(series)[covariate_places(series)]
  )
  variance <- fit$spec$target == "variance"
  eased <- c("the measure's lines", "the curves")[fit$eased]
  list(
    title = paste0("Path model", if (variance) " of the variance"),
    equation = paste0(
      "log(", series$name, ")[t] on smooth functions of ",
      listed(inputs, most = 10L),
      if (variance) paste("; the variance of", returns, "is a multiple of it")
    ),
    details = c(
      Calendar = if (fit$dated) {
        "weekdays, the year's end, and seasonal effects"
      } else if (fit$spec$calendar) {
        "none, since the rows have no daily dates"
      },
      Penalty = if (length(eased) > 0L) paste("eased for", listed(eased)),
      `No trading` = if (fit$gaps > 0L) {
        paste(counted(fit$gaps, "row"), "at or near zero, passed over")
      }
    ),
    notes = paste(
      "The numbers after measure_ and trend_ are half-lives in rows. Each has",
      "the mean slope of its function; plot() shows the functions. The errors",
      "trust the penalty, so they are no test of it. Where a function turns",
      "more sharply than the splines can, its band may miss half the time."
    )
  )
}
