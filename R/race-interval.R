# Intervals for the volatility that a coming period will show, from the record
# of a model's forecasts. ?predict.vol_backtest gives the method.

# For each horizon, the `index` of one model's targets and the `ratios` of the
# actual variance to its forecast; and whether they are of `squares` of returns.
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

# From one model's `record`, a function of a horizon and a `level`. It gives the
# two factors that turn a forecast volatility into its interval, or NA.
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

# `ratios` are of the actual variance to its forecast, oldest first, summed over
# `steps` rows. They may be of `squares` of returns. Any `learnt` shape serves
# until there are enough ratios, and gives way as they grow to four times that.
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

# Returns are taken as normal given their volatility, and its log as normal too
# (Clark, 1973). The more that it varies, the smaller is their mean size beside
# their root mean square.
mixture_quantiles <- function(ratios, steps, level) {
  ratios <- pmin(ratios, most_mixed_ratio)
  normal <- sqrt(2 / steps) * gamma((steps + 1) / 2) / gamma(steps / 2)
  size <- mean(sqrt(ratios)) / normal
  spread <- sqrt(max(log(mean(ratios) / size^2), least_mixed_spread^2))
  size * exp(spread * stats::qnorm(c(1 - level, 1 + level) / 2) - spread^2 / 2)
}

# One wild day should not set the width, and no volatility is foreseen exactly.
most_mixed_ratio <- 50
least_mixed_spread <- 0.25
