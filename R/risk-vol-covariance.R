#' The covariance matrix of the assets' returns
#'
#' Use this function to forecast the covariance matrix of several assets, for
#' example to choose portfolio weights or a hedge. The variances are the
#' forecasts of a [race][vol_race] or backtest. The correlations are estimated
#' from the returns, each divided by its one-step forecast of the standard
#' deviation.
#'
#' The matrix is for log returns, and is in the square of their units. It is
#' positive definite for any number of assets. It uses no data from after its
#' forecast origin, the date on which it is made.
#'
#' @section Assets with different trading days:
#' The horizon counts the dates on which any asset trades. Each asset has
#' variance only on its own trading days among those dates. For example, if one
#' asset is a cryptocurrency, a horizon of 22 days contains about 15 trading
#' days of a stock. A message then gives the dates of the horizon.
#'
#' If an asset's market is closed for the whole horizon, the asset gets the
#' variance of its next trading day. This keeps the matrix invertible.
#'
#' @section Assets that enter and leave:
#' On its holidays, an asset keeps its last forecast for up to ten dates. The
#' asset has no forecast after those ten dates, or before its first forecast. It
#' is then left out of the matrix with a message. If the result is an array, the
#' asset's entries are `NA`.
#'
#' An asset whose price stays unchanged for an unusually long time, up to the
#' last date, is treated as halted. It keeps its last forecast for as long as
#' the halt lasts.
#'
#' @section Method:
#' The correlations are estimated in five steps.
#'
#' 1. The standardised returns are clipped to lie between -4 and 4. Before an
#'    asset's first forecast, an exponentially weighted mean of its squared
#'    returns is used as its variance.
#' 2. The products of the standardised returns are averaged twice, with
#'    half-lives of 125 and 1,000 dates. The two averages get the weights 0.4
#'    and 0.6. A product is formed for every two returns that overlap in time
#'    (Hayashi and Yoshida, 2005). So neither holidays nor different closing
#'    times bias a correlation towards zero; see [npvol-closes].
#' 3. The correlations of an asset with a short history start from the
#'    correlations of an average asset. This prior has the weight of 20 returns,
#'    and has no weight once the asset has 250 returns.
#' 4. Each correlation is split into the part that the sum of all assets
#'    explains, and a residual part. The residual part is shrunk towards zero.
#'    With \eqn{N} assets and a residual correlation \eqn{r}, the share that is
#'    removed is
#'    \deqn{(1 - r^2)^2 \min\{N / (N + 300), 1 / 4\}.}
#'    So two assets that are almost identical keep their correlation.
#' 5. Correlations tend to rise and fall together within days. So the mean
#'    correlation is moved part of the way towards its value over the last few
#'    dates, which is measured with a half-life of 4 dates. The fraction of the
#'    way is the one that has had the highest likelihood so far. This adjustment
#'    fades over the horizon, with a half-life of 10 dates. Finally, any
#'    eigenvalue under 1e-6 is raised to 1e-6.
#'
#' Two more rules apply to assets that are almost identical. In a hedge between
#' such assets, any difference between their two variance forecasts would appear
#' as risk.
#'
#' * If two assets have a correlation over 0.98 or under -0.98 in the last 125
#'   dates, both use the geometric mean of their forecasts. That mean is put on
#'   each asset's own scale.
#' * If two assets have a correlation over 0.95 or under -0.95, the asset with
#'   the shorter history takes most of its other correlations from the older
#'   asset.
#'
#' `vignette("accuracy")` says how the constants were chosen, and how well the
#' matrix forecasts.
#'
#' @inheritParams npvol-closes
#' @param x A race or a backtest of two or more assets. It must have their
#'   returns.
#' @param horizon A whole number: one of the horizons of `x`. For a race or a
#'   cumulative backtest, the matrix is for the returns summed over the horizon.
#' @param origins `NULL` for the forecast made at the end of the data. Otherwise
#'   a vector of dates, or of row numbers for undated data. Each date gives the
#'   forecast that was made at its close.
#' @param models Strings that name models of `x`. Each asset's variance is the
#'   mean of these models' forecasts. `NULL` uses the first of `"ensemble"`,
#'   `"pooled_variance"` and `"combination"` that `x` has. If `x` has none of
#'   them, `NULL` uses the last combination of models of returns, or else all
#'   the models of returns.
#' @return A matrix whose rows and columns are named by the assets. With
#'   `origins`, an array with one such matrix for each origin along its third
#'   dimension. `plot(x, "correlation")` draws the correlations.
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
      ". To include them, try an earlier date as `origins`."
    )
  }
  shown <- setdiff(shown, labels[absent])
  matrix(found[shown, shown, 1L], length(shown), dimnames = list(shown, shown))
}

# A message with the calendar dates of a horizon. It is given if some asset that
# is `shown` has a number of trading `days` that differs from the horizon.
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
    ". The number of trading days in it is ",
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
