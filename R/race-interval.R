# Intervals for the volatility that will be measured over a coming period. They
# are computed from a model's past forecast errors. ?predict.vol_backtest gives
# the method.

# The past forecast errors of one model:
#   index    for each horizon, the dates of the targets
#   ratios   for each horizon, the actual variances divided by their forecasts
#   squares  whether the actual variances are sums of squared returns
forecast_record <- function(x, label, proxy = NULL) {
  model <- x$models[[label]]
  x$models <- x$models[label]
  proxy <- proxy %||% x[["proxy"]]
  rows <- model_rows(x, label, bare = TRUE)
  made <- x$plan$horizon %in% rows$horizon[!is.na(rows$forecast)]
  cases <- vector("list", length(made))
  cases[made] <- if_available(silently(
    build_cases(x, proxy, x$plan$horizon[made], rescale = TRUE, checked = FALSE)
  )) %||% list(NULL)
  power <- if (is.null(proxy) && forecasts_volatility(model)) 2 else 1
  list(
    index = lapply(cases, `[[`, "index"), squares = shows_squares(model, proxy),
    ratios = lapply(seq_along(x$plan$horizon), function(k) {
      (cases[[k]]$actual / c(cases[[k]]$forecasts))^power
    })
  )
}

# Takes a result of forecast_record(), and returns a function of a horizon and a
# `level`. That function gives the two factors by which a forecast volatility is
# multiplied to get the ends of its interval. They may be NA.
interval_factors <- function(x, record) {
  force(record)
  function(horizon, level) {
    ratio_factors(
      record$ratios[[match(horizon, x$plan$horizon)]], summed_steps(x, horizon),
      level, record$squares, learnt_shape(x$plan$weights)
    )
  }
}

shows_squares <- function(model, proxy) {
  is.null(proxy) && model$target == "variance"
}

# `ratios` are actual variances divided by their forecasts, oldest first. Each
# variance is a sum over `steps` rows, and `squares` says whether it is a sum of
# squared returns. A `learnt` shape is used alone until there are enough ratios.
# Its weight falls to zero as the ratios grow to four times that number.
ratio_factors <- function(ratios, steps, level, squares, learnt = NULL) {
  ratios <- utils::tail(ratios, max(1000, 200 * steps))
  enough <- length(ratios) / max(40, 8 * steps)
  ends <- if (enough < 1) {
    c(NA_real_, NA_real_)
  } else if (squares && steps < fewest_squares) {
    mixture_quantiles(ratios, steps, level)
  } else {
    sqrt(error_quantiles(ratios, level, steps))
  }
  if (!is.null(learnt) && enough < 4) {
    own <- max(enough - 1, 0) / 3
    ends <- ends^own * learnt_factors(learnt, steps, level, squares)^(1 - own)
  }
  if (level >= 0.8) c(min(ends[1L], 1), max(ends[2L], 1)) else ends
}

# Returns are assumed to be normal given their volatility, and the volatility to
# be lognormal (Clark, 1973). The more the volatility varies, the smaller is the
# mean absolute return relative to the root mean square. That relation gives the
# spread.
mixture_quantiles <- function(ratios, steps, level) {
  ratios <- pmin(ratios, most_mixed_ratio)
  normal <- sqrt(2 / steps) * gamma((steps + 1) / 2) / gamma(steps / 2)
  size <- mean(sqrt(ratios)) / normal
  spread <- sqrt(max(log(mean(ratios) / size^2), least_mixed_spread^2))
  size * exp(spread * stats::qnorm(c(1 - level, 1 + level) / 2) - spread^2 / 2)
}

# The upper limit on a ratio stops one outlier from setting the width. The lower
# limit on the spread is there because no forecast of volatility is exact.
most_mixed_ratio <- 50
least_mixed_spread <- 0.25
