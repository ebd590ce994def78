#' The covariance matrix of the assets' returns
#'
#' Each asset's variance is a forecast of `x`, and the correlations are
#' those of the returns standardised by its one-step forecasts. The matrix is of
#' log returns, in the square of their units, and is positive definite however
#' many assets there are. It rests on nothing after its date.
#'
#' The correlations are made in five steps.
#'
#' 1. Standardised returns are held within 4. Before an asset's first forecast,
#'    an exponential mean of its squared returns stands in for that.
#' 2. Their products are averaged with half-lives of 125 and 1,000 dates, which
#'    are weighted 0.4 and 0.6. Every two returns that overlap in time are
#'    paired (Hayashi and Yoshida, 2005), so neither holidays nor different
#'    hours of closing weaken a correlation; see [npvol-closes].
#' 3. A young asset's correlations start from those of the mean asset. That
#'    prior has the weight of 20 returns, and is gone after 250.
#' 4. The part of each correlation that the sum of all assets does not explain
#'    is shrunk toward zero. For \eqn{N} assets and a residual correlation
#'    \eqn{r}, the share is \eqn{(1 - r^2)^2} times \eqn{N / (N + 300)}, or
#'    times a quarter if that is less. So near-duplicates keep their
#'    correlation.
#' 5. Correlations rise and fall together within days. Their mean is taken part
#'    of the way to that of the last few dates (half-life 4): by as much as has
#'    had the highest likelihood so far. That fades over the horizon, with a
#'    half-life of 10. Any eigenvalue under 1e-6 is then raised to it.
#'
#' A hedge between near-duplicates would show any gap between their two
#' forecasts as risk. So assets with a correlation over 0.98 in the last 125
#' dates, or under -0.98, share the geometric mean of their forecasts, each on
#' its own scale. The younger of two assets with a correlation beyond 0.95 takes
#' most of its other correlations from the older.
#'
#' `vignette("accuracy")` says how the constants were chosen, and how well the
#' matrix does.
#'
#' @section Assets with different trading days:
#' The horizon counts the dates on which any asset trades, and each asset has
#' variance only for its own trading days among them. Beside a coin, 22 days
#' hold about 15 days of a stock. A message then gives the dates. An asset that
#' is shut for the whole horizon has the variance of its next trading day, so
#' that the matrix can be inverted.
#'
#' @section Assets that enter and leave:
#' On its holiday an asset keeps its last forecast, for up to ten dates. After
#' that, and before its first forecast, it has none. It is then left out of the
#' matrix with a message, and is `NA` in an array. An asset whose price is
#' frozen up to the last date is taken for halted, and keeps its last forecast
#' for as long as that lasts.
#'
#' @inheritParams npvol-closes
#' @param x A race or backtest across two or more assets, with returns.
#' @param horizon One of the horizons of `x`. After a race or a cumulative
#'   backtest, the matrix is of the returns summed over it.
#' @param origins `NULL` for the forecast beyond the data. Or dates, or row
#'   numbers for undated data: each gives the forecast made at its close.
#' @param models The names of the models whose mean is each variance. `NULL`
#'   takes the first of `"ensemble"`, `"pooled_variance"` and `"combination"`
#'   that the race has; without those, the last combination of models of
#'   returns, or all such models.
#' @return A matrix with the assets' names. With `origins`, an array whose third
#'   dimension is those. `plot(x, "correlation")` draws the correlations.
#' @references Hayashi, T. and Yoshida, N. (2005). On covariance estimation of
#'   non-synchronously observed diffusion processes. *Bernoulli*, 11, 359-379.
#' @examples
#' race <- vol_race(EuStockMarkets[1:900, ], 500, models = "combination")
#' vol_covariance(race, horizon = 5)
#' cov2cor(vol_covariance(race))
#' plot(race, "correlation")
#' @export
vol_covariance <- function(x, horizon = 1, origins = NULL, models = NULL,
                           closes = NULL) {
  x <- check_across_assets(x)
  place <- pick_horizon(horizon, x$plan$horizon)
  models <- variance_models(x, models)
  x <- with_variances_of(x, models)
  inputs <- covariance_inputs(x, models, closes)
  tell_closing(inputs$order)
  index <- inputs$calendar$index
  dates <- length(index)
  if (!is.null(origins)) dates <- origin_places(origins, index)
  labels <- names(inputs$calendar$assets)
  check_size(as.double(length(dates)) * length(labels)^2, "origins")
  forecast <- inputs$horizons[[place]]
  absent <- is.na(forecast$variances[dates, , drop = FALSE])
  check_forecast_dates(index, forecast, dates[rowSums(!absent) == 0L])
  distinct <- sort(unique(dates))
  days <- cpp_trading_steps(
    inputs$data$returns, inputs$days, seq_along(index) - 1L, distinct - 1L,
    list(forecast)
  )[[1L]]
  if (is.null(origins)) tell_trading_days(days[1L, ], !absent, inputs, forecast)
  found <- cpp_covariances(
    inputs$data, inputs$order$hours, distinct - 1L, inputs$horizons, place - 1L,
    pmax(days, 1)
  )
  dim(found) <- c(length(labels), length(labels), length(distinct))
  dimnames(found) <- list(labels, labels, trimws(format(index[distinct])))
  shown <- names(x$forecasts)
  if (!is.null(origins)) {
    return(found[shown, shown, match(dates, distinct), drop = FALSE])
  }
  if (any(absent)) {
    inform(
      "dropped", "Left out ", listed(quoted(labels[absent]), most = 12L),
      ", with no forecast after ", describe_targets(index[dates]),
      ". An earlier date as `origins` may have them."
    )
  }
  shown <- setdiff(shown, labels[absent])
  matrix(found[shown, shown, 1L], length(shown), dimnames = list(shown, shown))
}

# The real dates of a horizon, if the assets that are `shown` trade on different
# numbers of `days` within it.
tell_trading_days <- function(days, shown, inputs, reach) {
  labels <- shown_names(names(inputs$calendar$assets), inputs$calendar)[shown]
  days <- days[shown]
  if (all(days == reach$last - reach$first + 1L)) {
    return(NULL)
  }
  dates <- next_dates(inputs$calendar$index, reach$last)
  groups <- vapply(
    split(labels, days), function(group) listed(quoted(group)), ""
  )
  inform(
    "calendar", "The horizon is ",
    paste(
      unique(named_days(dates[c(reach$first, reach$last)])), collapse = " to "
    ),
    ". Its trading days are ",
    paste(names(groups), "for", groups, collapse = "; "), ".",
    if (any(days == 0)) {
      c(
        " An asset that is shut throughout has the variance of its next ",
        "trading day, so that the matrix can be inverted."
      )
    }
  )
}

origin_places <- function(origins, index) {
  dated <- is.object(index)
  readable <- if (dated) {
    is.character(origins) || has_date_class(origins)
  } else {
    is.numeric(origins)
  }
  if (!readable || length(origins) == 0L || anyNA(origins)) {
    wanted <- if (dated) "dates, such as \"2008-09-15\"" else "rows or times"
    abort_argument("origins", wanted, origins)
  }
  if (dated) origins <- as_dates(origins, "origins", attr(index, "tzone"))
  wanted <- if (inherits(index, "Date")) index_days(origins) else origins
  places <- match(stamps_of(wanted), stamps_of(index))
  if (anyNA(places)) {
    abort(
      "argument", "`origins` has ", describe_targets(origins[is.na(places)]),
      ", where no asset has a row.",
      remedy = c(
        "Take them from the data, which span ", describe_span(index), "."
      )
    )
  }
  places
}

check_forecast_dates <- function(index, forecast, lacking) {
  if (length(lacking) == 0L) {
    return(NULL)
  }
  made <- which(rowSums(!is.na(forecast$variances)) > 0L)
  scored <- setdiff(made, length(index))
  abort(
    "argument", "No asset has a forecast at horizon ", forecast$last, " from ",
    describe_targets(index[lacking]), ".",
    remedy = if (length(scored) > 0L) {
      c(
        "Keep `origins` within ", describe_span(index[scored]),
        ". A shorter `window` starts sooner."
      )
    }
  )
}
