#' Nonparametric jump diffusion
#'
#' Use this model to estimate how the drift, the volatility and the jumps of an
#' interest rate or a price depend on its level \eqn{r}. The model is \eqn{d
#' \log r = \mu(r) dt + \sigma(r) dW + Z dN} (Xu and Phillips, 2011, section
#' 4.2). Jumps arrive at the rate \eqn{\lambda(r)}. Their sizes \eqn{Z} are
#' normal, with variance \eqn{\sigma_z^2}.
#'
#' @section Results:
#' [vol_curve()] gives four terms, each per year:
#'
#' | Term | Definition |
#' |---|---|
#' | `"drift"` | \eqn{M_1}, the local linear mean of a change |
#' | `"total"` | \eqn{M_2}, the tilted mean of a squared change |
#' | `"intensity"` | \eqn{\lambda = K_4 / (3 \sigma_z^4)} |
#' | `"diffusion"` | \eqn{M_2 - \lambda \sigma_z^2} |
#'
#' \eqn{K_4} and \eqn{K_6} are the fourth and sixth cumulants of a change, given
#' the level. Both are zero for a diffusion without jumps. [local_smooth()]
#' describes the tilted mean.
#'
#' `coef()` gives `jump_variance`, which is \eqn{\sigma_z^2 = K_6 / (5 K_4)}
#' computed over all the rows. `vcov()` gives the variance of that estimate.
#' Fitted values and forecasts are the variance of one period's change.
#'
#' If \eqn{K_4} is not significantly above zero at the 0.1% level, a message
#' says that the data show no jumps. The jump variance and the intensity are
#' then zero. Volatility that changes for any reason other than the level also
#' fattens the tails, and the model mistakes it for jumps.
#'
#' A negative estimate of the diffusion or the intensity is reported as zero,
#' with the status `"negative"`.
#'
#' @section Confidence intervals:
#' A few large jumps determine the estimates of both the diffusion and the
#' intensity. So the intervals of these two terms come from the fitted
#' distribution of a change. They allow for the estimation error in the jump
#' variance. If no jumps are found, there is no estimate of their size. The
#' upper limit of the intensity then assumes that \eqn{\sigma_z} is three times
#' the root mean square of the changes between rows.
#'
#' For a highly persistent series, the intervals of the drift have too little
#' coverage near the highest and lowest values. Those values are the places
#' where the series happened to turn back.
#'
#' @section The paper's method:
#' `moments = "raw"` selects the paper's method, which uses moments in place of
#' the cumulants. That method drops the terms of order \eqn{dt^2}. As a result,
#' it finds about one jump a day in Brownian motion, which has no jumps.
#'
#' @inheritParams vol_kernel
#' @param y The rate or price, as a numeric vector or a `ts`, `zoo` or `xts`
#'   series; or a formula such as `rate ~ 1`.
#' @param dt A positive number: the time between rows, in years. `NULL` divides
#'   the time span of the dates by the number of changes.
#' @param bandwidth Half-widths of the Epanechnikov kernel, in the units of `y`.
#'   Give three positive numbers, for the drift \eqn{M_1}, the total variance
#'   \eqn{M_2} and the higher moments, or one number for all three. `NULL` gives
#'   the paper's bandwidths: 2.8, 1.3 and 1.7 times \eqn{sd(y) T^{-1/5}}, where
#'   the data span \eqn{T} years.
#' @param transform A string: `"log"`, or `"none"` for a model in levels, which
#'   allows rates at or below zero.
#' @param moments A string: `"cumulant"`, or `"raw"` for the paper's method.
#' @return A fit of class `vol_jump_diffusion`; see [vol_model] for its methods.
#' @examples
#' fit <- vol_jump_diffusion(EuStockMarkets[, "DAX"])
#' fit
#' plot(fit)
#' @export
vol_jump_diffusion <- function(y, data = NULL, dt = NULL, bandwidth = NULL,
                               transform = "log", moments = "cumulant") {
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_jump_diffusion")
  spec <- list(
    dt = if (!is.null(dt)) check_number(dt, "dt", 0),
    bandwidth = if (!is.null(bandwidth)) {
      check_bandwidth(bandwidth, covariates = 3L)
    },
    transform = check_choice(transform, "transform", c("log", "none")),
    moments = check_choice(moments, "moments", c("cumulant", "raw"))
  )
  if (is.null(dt) && !is_dated(series)) {
    abort(
      "argument", "`dt` cannot be inferred, because ", backquoted(series$name),
      " has no dates.",
      remedy = "Give the years between rows, as in `dt = 1 / 252`."
    )
  }
  fit <- fit_model("vol_jump_diffusion", spec, series)
  if (is.null(dt) && is.na(rows_per_year(series$index))) {
    warn(
      "year", "The times of ", backquoted(series$name),
      " do not show how many rows make a year, so `dt` is set to the mean ",
      "time between rows.",
      remedy = "Give the years between rows, as in `dt = 1 / 252`."
    )
  }
  fit
}

vol_jump_diffusion_contract <- function() {
  list(
    target = "variance",
    paper = "Xu and Phillips (2011)",
    outcome = function(spec, series) {
      series$y <- c(0, diff(transformed(series$y, spec$transform)))
      series
    },
    earlier = function(spec) {
      if (is.null(spec$moments)) c(spec, moments = "raw") else spec
    },
    min_rows = function(spec, series) 20L,
    domain = function(spec, series) {
      if (spec$transform == "log") {
        check_positive_series(
          series, "has no logarithm there",
          ", or model the levels with `transform = \"none\"`"
        )
      }
    },
    tune = jump_tune,
    fit = jump_fit,
    held_out = jump_held_out,
    core = function(setup) {
      list(
        name = "jump", drift = jump_smoother(setup, 1L),
        total = utils::modifyList(
          jump_smoother(setup, 2L),
          list(min_points = slope_points, variance = TRUE)
        ),
        logged = setup$transform == "log"
      )
    },
    describe = jump_describe,
    simulate = jump_simulate,
    curve = jump_curve,
    regression = function(fit) {
      list(x = fit$params$x, squares = (fit$params$y - mean(fit$params$y))^2)
    },
    charts = list(curve = chart_jump_diffusion, volatility = chart_volatility)
  )
}

years_per_row <- function(index) {
  span <- diff(range(as.double(index))) / year_length(index)
  rows <- if (inherits(index, "POSIXct")) rows_per_year(index)
  if (isTRUE(rows > 0)) 1 / rows else span / (length(index) - 1L)
}

jump_tune <- function(spec, series) {
  dt <- spec$dt %||% years_per_row(series$index)
  h <- spec$bandwidth %||%
    (c(2.8, 1.3, 1.7) * stats::sd(series$y) * (length(series$y) * dt)^(-1 / 5))
  list(
    h = stats::setNames(h, c("h1", "h2", "h4")),
    rule = if (is.null(spec$bandwidth)) "the paper's rules" else "given",
    dt = dt
  )
}

jump_pairs <- function(setup, series) {
  lagged_pairs(
    cbind(series$y), c(NA, diff(transformed(series$y, setup$transform)))
  )
}

# The conditional moment of one period's change.
jump_moment <- function(setup, pairs, power, at = pairs$x) {
  smooth_at(pairs$x, pairs$y^power, at, jump_smoother(setup, power))
}

jump_held_out <- function(fit) {
  x <- fit$params$x
  how <- jump_smoother(setup_of(fit), 2L)
  held <- smooth_at(x, fit$params$y^2, x, how, loo = TRUE)$estimate
  pad_front(replace(held, held <= 0, NA), length(fit$fitted))
}

jump_fit <- function(setup, series) {
  pairs <- jump_pairs(setup, series)
  check_varies(pairs$y, paste("the change in", series$name))
  total <- jump_moment(setup, pairs, 2L)
  drift <- jump_moment(setup, pairs, 1L)$estimate
  n <- length(series$y)
  fitted <- pad_front(total$estimate, n)
  c(
    if (setup$moments == "raw") {
      raw_jumps(setup, pairs)
    } else {
      cumulant_jumps(setup, pairs, series$name)
    },
    list(
      fitted = fitted, residuals = pad_front(pairs$y - drift, n),
      sd = sqrt(fitted), status = pad_front(total$status, n)
    )
  )
}

raw_jumps <- function(setup, pairs) {
  ratio <- jump_moment(setup, pairs, 6L)$estimate /
    (5 * jump_moment(setup, pairs, 4L)$estimate)
  # Where the rate never moves there is no jump to measure.
  list(
    params = pairs, coefficients = c(jump_variance = mean(ratio, na.rm = TRUE))
  )
}

# The jumps are measured in units of `sd`, the root mean square of the changes.
# Each change is compared with a leave-one-out estimate of its variance.
cumulant_jumps <- function(setup, pairs, name) {
  sd <- sqrt(mean(pairs$y^2))
  variances <- local_variance(setup, pairs$x, pairs$y / sd, pairs$x, TRUE)
  jumps <- cpp_measure_jumps(pairs$y / sd, variances)
  jumps$sd <- sd
  jumps$found <- isTRUE(jumps$evidence > stats::qnorm(0.999))
  error <- NA_real_
  if (jumps$found) {
    jumps$draws <- cpp_redraw_jumps(
      jumps$law, length(pairs$y), 399L, thread_count()
    )
    error <- max(jumps$size_error, stats::sd(jumps$draws[, 3L], na.rm = TRUE))
  } else {
    inform("no_jumps", no_jumps_note(jumps, name))
  }
  list(
    params = c(pairs, list(jumps = jumps)),
    coefficients = c(
      jump_variance = if (jumps$found) sd^2 * jumps$law[3L] else 0
    ),
    covariance = list(
      simulated = named_square(matrix((sd^2 * error)^2), "jump_variance")
    )
  )
}

no_jumps_note <- function(jumps, name) {
  paste0(
    "The data show no jumps: the changes in ", backquoted(name %||% "y"),
    " have tails no fatter than a diffusion's (z = ",
    format_fixed(jumps$evidence), "). The jump variance and intensity are zero."
  )
}

# Simulates by Euler steps, and reads each function from a grid. The functions
# are unknown outside the range of the data. So if a path leaves that range, its
# next step starts from the nearest end of the range.
jump_simulate <- function(fit, shocks) {
  grid <- seq(min(fit$params$x), max(fit$params$x), length.out = 201L)
  terms <- split_terms(jump_curve(fit, cbind(grid), 0.5, FALSE))
  curves <- lapply(terms, function(rows) {
    fit$tuning$dt * fill_gaps(grid, rows$estimate)
  })
  # The diffusion and the jumps must add up to the variance of a step, which is
  # the second moment minus the squared drift.
  size <- fit$coefficients[["jump_variance"]]
  variance <- pmax(curves$total - curves$drift^2, 0)
  curves$intensity <- pmin(curves$intensity, variance / size, na.rm = TRUE)
  curves$diffusion <- pmax(variance - size * curves$intensity, 0)
  logged <- fit$spec$transform == "log"
  simulate_lagged(fit$series$y[1L], shocks, function(state, shock, t) {
    state <- pmin(pmax(state, grid[1L]), grid[201L])
    cell <- findInterval(state, grid)
    jumps <- stats::rpois(length(cell), curves$intensity[cell])
    change <- curves$drift[cell] + sqrt(curves$diffusion[cell]) * shock +
      sqrt(jumps * size) * stats::rnorm(length(cell))
    if (logged) state * exp(change) else state + change
  })
}

jump_describe <- function(fit) {
  jumps <- fit$params$jumps
  name <- fit$series$name
  list(
    title = "Jump diffusion",
    equation = paste0(
      "d ", transformed_name(name, fit$spec$transform),
      " = drift dt + sd dW + jumps, each a function of ", name
    ),
    details = c(
      Step = paste0("1/", format(1 / fit$tuning$dt, digits = 4L), " of a year"),
      Bandwidth = describe_bandwidth(fit$tuning),
      Jumps = if (is.null(jumps)) {
        "by raw moments, as in the paper"
      } else if (jumps$found) {
        paste0(
          "by cumulants; ", format_numbers(jumps$law[2L] / fit$tuning$dt, 3L),
          " a year over all rows"
        )
      }
    ),
    notes = c(
      if (isFALSE(jumps$found)) no_jumps_note(jumps, name),
      if (residual_clustering(fit$residuals^2, fit$fitted)$alpha > 0) {
        paste0(
          "Volatility clusters beyond what the level of ", name, " explains. ",
          "The model mistakes this for jumps, so the intervals of the ",
          "diffusion and the intensity do not have their nominal coverage."
        )
      }
    )
  )
}

chart_jump_diffusion <- function(fit, level = 0.95, at = NULL) {
  band <- chosen_band(fit, at %||% supported_range, level)
  titles <- c(
    drift = "Drift", total = "Total variance", diffusion = "Diffusion variance",
    intensity = "Jump intensity"
  )
  lapply(names(titles), function(term) {
    curve_panel(
      band$terms[[term]], band$label, fit$series$y, titles[[term]],
      fit$series$name, "Per year"
    )
  })
}

# Fills the missing values of a curve on a grid, by linear interpolation.
fill_gaps <- function(grid, values) {
  if (sum(!is.na(values)) < 2L) abort_no_curve()
  stats::approx(grid, values, grid, rule = 2L)$y
}
