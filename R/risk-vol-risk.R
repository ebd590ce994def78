#' Value at risk and expected shortfall
#'
#' Divides each return by the root of its forecast, and takes the lower tail of
#' those standardised returns as it is. So no distribution is assumed, and a
#' forecast of a realized measure serves as well as one of the variance. Limits
#' are returns, and so negative.
#'
#' For a backtest, each limit rests on the last 1,000 forecasts of its horizon
#' whose outcomes were known at its origin. After a cumulative backtest the
#' returns are summed as the forecasts are. Such sums overlap, so at a horizon
#' of \eqn{h} the last \eqn{1000 h} are used. A limit is given once there are
#' enough to hold the quantile (99 at a level of 0.99), times \eqn{h / 4} if
#' that is more.
#'
#' For a fit, the limits are for the next row, from the whole sample. Its tests
#' are in sample, where only the independence of the exceedances is put to a
#' test.
#'
#' @section Tests:
#' `summary()` has a row for each model, horizon and level.
#'
#' * `n`, `exceedances`, `expected` and `rate` tell how often the return was
#'   below `var`.
#' * `kupiec` and `kupiec_p` test that rate by a likelihood ratio (Kupiec,
#'   1995).
#' * `christoffersen` and `christoffersen_p` test the rate and independence
#'   together (Christoffersen, 1998).
#' * `shortfall` is the mean of the return over `es` on those days, and
#'   `shortfall_p` is from a t test that it is not above one.
#' * `loss` and `rank` are by the Fissler-Ziegel loss, on the targets that all
#'   the models have.
#'
#' Kupiec's p-value is exact and Christoffersen's is from 1,999 fixed draws, so
#' both hold with few exceedances or none. Beyond one step, each of the \eqn{h}
#' sets of rows that do not overlap is tested, and the least p-value is
#' multiplied by \eqn{h}. That is safe, and has little power. The shortfall test
#' needs three separate spells of exceedances. `vignette("levels")` gives the
#' measured levels.
#'
#' @param x A backtest or a fit. To test limits made elsewhere, a data frame
#'   with the column `var`, and perhaps `es`, beside the returns that they were
#'   for.
#' @param returns Returns, as `proxy` is given to [vol_compare()]: matched by
#'   date if they have dates. `NULL` takes those that the models have.
#' @param level Numbers between 0.5 and 1; just one for a data frame.
#' @param units Strings, as in [npvol-units], or `NULL`. Simple returns are
#'   turned into log returns before they are summed.
#' @return An object of class `vol_risk`. For a backtest, `as.data.frame()`
#'   gives `model`, `origin`, `target`, `horizon`, `level`, `var`, `es` and the
#'   `actual` return, and `predict()` gives the limits beyond the data. For a
#'   fit, both give `level`, `var` and `es` for the next row.
#'
#'   `plot()` draws the returns against the limit. It takes a `model`,
#'   `horizon`, `level` and `asset`; by default the best-ranked model, at the
#'   shortest horizon and the highest level.
#' @references Kupiec, P. H. (1995). *Journal of Derivatives*, 3, 73-84.
#'
#'   Christoffersen, P. F. (1998). *International Economic Review*, 39, 841-862.
#'
#'   Fissler, T. and Ziegel, J. F. (2016). *Annals of Statistics*, 44,
#'   1680-1707.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' gjr <- vol_garch(dax, asymmetric = TRUE)
#' vol_risk(gjr)
#' risk <- vol_risk(vol_backtest(list(gjr = gjr, garch = vol_garch(dax)), 750))
#' risk
#' plot(risk)
#' @export
vol_risk <- function(x, returns = NULL, level = c(0.975, 0.99), units = NULL) {
  level <- check_risk_levels(level)
  stated <- as_stated(units)
  if (is.data.frame(x)) {
    if (!is.null(units)) abort_ignored("units", "for a table", "Leave it out.")
    return(risk_of_limits(x, returns, level))
  }
  if (inherits(x, "vol_model")) {
    return(risk_of_fit(x, returns, level, stated))
  }
  if (!inherits(x, "vol_backtest")) {
    abort_argument("x", "a fit or a backtest", x, "Make one with vol_race().")
  }
  check_format(x)
  if (!is_across_assets(x)) {
    return(risk_of_backtest(x, returns, level, stated))
  }
  settled <- over_assets(x, returns, function(own, returns) {
    risk_of_backtest(own, returns, level, stated)
  })
  structure(
    list(
      format = saved_format, kind = "backtest", assets = settled$values,
      failed = settled$failed, summed = isTRUE(x$plan$cumulative)
    ),
    class = c("vol_risk", "vol_assets")
  )
}

check_risk_levels <- function(level) {
  if (!is.numeric(level) || length(level) == 0L || anyDuplicated(level) > 0L ||
        !isTRUE(all(level > 0.5 & level < 1))) {
    abort_argument(
      "level", "distinct numbers between 0.5 and 1", level,
      "For the limit that is passed on 1% of days, use 0.99."
    )
  }
  sort(as.double(level))
}

# `rows` holds the limits, and those beyond the data have no target.
new_risk <- function(rows, kind, summed = FALSE, part = NULL) {
  past <- !is.na(rows$target)
  scored <- rows[past & !is.na(rows$var + rows$actual), ]
  cases <- unique(rows[c("horizon", "level")])
  tests <- Map(function(horizon, level) {
    own <- scored[scored$horizon == horizon & scored$level == level, ]
    ranked_tests(own, unique(rows$model), horizon, level)
  }, cases$horizon, cases$level)
  beyond <- rows[!past, c("model", "horizon", "level", "var", "es")]
  rownames(scored) <- rownames(beyond) <- NULL
  structure(
    list(
      format = saved_format, kind = kind, summed = summed, rows = scored,
      beyond = beyond, tests = stack_tables(tests), returns = part
    ),
    class = "vol_risk"
  )
}

ranked_tests <- function(rows, labels, horizon, level) {
  place <- match(unclass(rows$target), unclass(rows$target))
  shared <- tabulate(place)[place] == length(unique(rows$model))
  losses <- fissler_ziegel(rows$actual, rows$var, rows$es, 1 - level)
  table <- stack_tables(lapply(labels, function(label) {
    own <- rows$model == label
    c(
      list(model = label, horizon = horizon, level = level),
      tail_tests(rows[own, ], 1 - level, horizon),
      list(
        loss = if (any(own & shared)) mean(losses[own & shared]) else NA_real_
      )
    )
  }))
  table$rank <- rank(table$loss, "keep", "min")
  table
}

# The returns that the models of `x` are to limit.
limited_returns <- function(x, returns) {
  returns <- returns_of(x, returns) %||% abort(
    "argument", "These models have no returns, so `returns` is needed.",
    remedy = "Pass the returns of the same rows, or with their dates."
  )
  signed <- names(Filter(is_signed, x$models))
  if (length(signed) > 0L) {
    abort(
      "input", quoted(signed[1L]), " forecasts a series with negative values, ",
      "which is no variance.",
      remedy = "Model the variance itself, with `transform = \"log\"`."
    )
  }
  values <- returns$values[!duplicated(returns$index) & !is.na(returns$values)]
  if (length(values) == 0L) {
    abort(
      "input", "`returns` has no value on any of the models' rows.",
      remedy = "Check its dates."
    )
  }
  warn_if_prices(list(y = values, name = "returns"))
  check_proxy_power(
    Filter(function(model) {
      model$target == "measure" && !forecasts_volatility(model)
    }, x$models),
    list(index = returns$index, values = returns$values^2), "the squared return"
  )
  returns
}

forecasts_volatility <- function(model) {
  identical(forecast_part(model$meaning, model$target)$kind, "volatility")
}

# The part of the record for the returns at risk, which may have been `given`
# just now.
risk_part <- function(x, returns, given, stated) {
  part <- if (is.null(given) || identical(given, x[["returns"]])) {
    x$meaning$returns
  }
  if (is.null(part)) {
    rows <- which(!duplicated(returns$index) & !is.na(returns$values))
    rows <- rows[order(returns$index[rows])]
    name <- if (is_string(given)) given else "returns"
    basis <- if (is_string(given)) {
      table <- suppressMessages(dated_table(x$data))
      return_basis(table_values(table, given), number_columns(table))
    }
    part <- returns_part(returns$values[rows], name, basis)
  }
  restate(list(returns = part, per_year = x$meaning$per_year), stated)$returns
}

# The fewest rows that put `count` of them beyond the limit.
tail_rows <- function(level, count) ceiling(count * level / (1 - level) - 1e-9)

# The table of limits from one model's `rows` at one horizon. Each row rests on
# the first `seen(used)` of the `used` rows.
limits_at <- function(rows, level, seen, memory, least) {
  sd <- sqrt(rows$forecast + rows$excess)
  used <- which(is.finite(rows$actual / sd))
  stack_tables(lapply(level, function(level) {
    tails <- cpp_moving_tails(
      (rows$actual / sd)[used], seen(used), memory, tail_rows(level, least),
      1 - level
    )
    new_table(
      model = rows$model, origin = rows$origin, target = rows$target,
      horizon = rows$horizon, level = level, var = sd * tails$quantile,
      es = sd * tails$mean, actual = rows$actual
    )
  }))
}

risk_of_backtest <- function(x, given, level, stated) {
  x <- restate_backtest(x, stated[names(stated) == "measure"])
  returns <- limited_returns(x, given)
  part <- risk_part(x, returns, given, stated)
  if (isTRUE(x$plan$cumulative) && max(x$plan$horizon) > 1L) {
    at <- function(i) counted(length(unique(returns$index[i])), "row")
    returns$values <- as_log_returns(returns$values, part, at)
    part$kind <- "log"
  }
  all <- stack_tables(c(list(scored_rows(x)), x[intersect("beyond", names(x))]))
  groups <- split(
    all, list(factor(all$model, names(x$models)), all$horizon), TRUE
  )
  tables <- lapply(groups, function(rows) {
    steps <- summed_steps(x, rows$horizon[1L])
    model <- x$models[[rows$model[1L]]]
    rows$actual <- proxy_at(returns, rows$target, model, steps)
    if (forecasts_volatility(model)) rows$forecast <- rows$forecast^2 / steps
    seen <- function(used) {
      findInterval(as.double(rows$origin), as.double(rows$target[used]))
    }
    limits_at(rows, level, seen, 1000 * steps, max(steps / 4, 1))
  })
  new_risk(stack_tables(tables), "backtest", isTRUE(x$plan$cumulative), part)
}

risk_of_fit <- function(fit, given, level, stated) {
  x <- restate_backtest(
    in_sample_rows(fit, FALSE), stated[names(stated) == "measure"]
  )
  returns <- limited_returns(x, given)
  rows <- x$forecasts
  rows$actual <- proxy_at(returns, rows$target, x$models[[1L]], 1L)
  rows$excess <- 0
  rows <- rows[c(seq_len(nrow(rows)), NA), ]
  last <- nrow(rows)
  rows$origin <- rows$target[c(NA, seq_len(last - 1L))]
  rows[last, c("model", "horizon", "forecast", "excess")] <- list(
    rows$model[1L], 1L, next_forecast(fit), 0
  )
  if (forecasts_volatility(x$models[[1L]])) rows$forecast <- rows$forecast^2
  seen <- function(used) rep(length(used), last)
  risk <- new_risk(
    limits_at(rows, level, seen, last, 1), "fit",
    part = risk_part(x, returns, given, stated)
  )
  if (nrow(risk$rows) == 0L || anyNA(risk$tests$loss)) {
    abort(
      "input", "A `level` of ", max(level), " needs ",
      big(tail_rows(max(level), 1)),
      " fitted rows with a return, and some that are negative.",
      remedy = "Use a longer series or a lower `level`."
    )
  }
  risk
}

next_forecast <- function(fit) {
  if (any(is_known(fit$series))) {
    abort(
      "unavailable", "The next row of a fit with known() terms is not known.",
      remedy = "Pass a backtest of it instead."
    )
  }
  predict(fit)$forecast
}

risk_of_limits <- function(x, returns, level) {
  table <- dated_table(x)
  if (length(level) != 1L) {
    abort_argument(
      "level", "the one level of the limits in `x`", level,
      "For limits that should be passed on 5% of days, use `level = 0.95`."
    )
  }
  if (!is.null(returns) && !is_string(returns)) {
    table$columns$actual <- returns_beside(table, returns)
    returns <- "actual"
  }
  returns <- returns %||% find_roles(table)$returns %||% "actual"
  take <- function(name) {
    evaluate_term(as.name(name), table$columns, emptyenv(), "x")
    table_values(table, name)
  }
  index <- table$dates %||% table$row
  rows <- new_table(
    model = "given", origin = index[c(NA, seq_along(index))[seq_along(index)]],
    target = index, horizon = 1L, level = level, var = take("var"),
    es = if ("es" %in% names(x)) take("es") else NA_real_,
    actual = take(returns)
  )
  if (!isTRUE(mean(rows$var, na.rm = TRUE) < 0)) {
    abort(
      "input", "`var` must hold limits as returns, which are negative.",
      remedy = "If it holds losses, change its sign."
    )
  }
  new_risk(rows, "limits")
}

# The returns on the rows of a table of limits: by date where both have dates.
returns_beside <- function(table, returns) {
  rows <- NROW(table$columns[[1L]])
  series <- list(
    index = table$dates %||% table$row, row = table$row, n_input = rows,
    name = "x"
  )
  values <- match_proxy(as_column(returns, "returns"), series, "returns")
  if (all(is.na(values))) {
    abort(
      "input", "`returns` has no value on any date of `x`.",
      remedy = "Check its dates."
    )
  }
  tell_days(table, is.na(values), "dropped", "there is no return to test")
  on_input_rows(values, table)
}
