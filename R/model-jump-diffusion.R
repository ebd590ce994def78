#' Nonparametric jump diffusion
#'
#' Estimates \eqn{d \log r = \mu(r) dt + \sigma(r) dW + Z dN}, where jumps
#' arrive at the rate \eqn{\lambda(r)} and are normal with variance
#' \eqn{\sigma_z^2} (Xu and Phillips, 2011, section 4.2).
#'
#' Let \eqn{M_j(r)} be the conditional \eqn{j}-th moment of a change, per year.
#' \eqn{M_1} is smoothed by local linear regression, and the even moments by the
#' tilted smoother, so they stay positive. `coef()` gives `jump_variance`, the
#' sample mean of \eqn{M_6 / 5 M_4}. [vol_curve()] gives four terms:
#'
#' | Term | Formula |
#' |---|---|
#' | `"drift"` | \eqn{M_1} |
#' | `"total"` | \eqn{M_2} |
#' | `"intensity"` | \eqn{\lambda = M_4 / 3 \sigma_z^4} |
#' | `"diffusion"` | \eqn{M_2 - \lambda \sigma_z^2} |
#'
#' A diffusion that comes out negative is reported as zero, with the status
#' `"negative"`. The paper has no limit theory for these curves; the standard
#' errors are those of a regression, with the jump variance taken as known.
#'
#' Fitted values and forecasts are the variance of one period's change.
#'
#' @inheritParams vol_kernel
#' @param y The rate or price, as a numeric vector or a `ts`, `zoo` or `xts`
#'   series; or a formula such as `rate ~ 1`.
#' @param dt The years between rows, a positive number. `NULL` takes the span of
#'   the dates over the number of changes.
#' @param bandwidth Half-widths of the Epanechnikov kernel, in the units of `y`:
#'   three positive numbers, for \eqn{M_1}, \eqn{M_2} and the higher moments, or
#'   one for all. `NULL` gives the paper's 2.8, 1.3 and 1.7 times \eqn{sd(y)
#'   T^{-1/5}}, for a span of \eqn{T} years.
#' @param transform `"log"`, or `"none"` for a model in levels, which allows
#'   rates at or below zero.
#' @return A fit of class `vol_jump_diffusion`; see [vol_model] for its methods.
#' @examples
#' fit <- vol_jump_diffusion(EuStockMarkets[, "DAX"])
#' fit
#' plot(fit)
#' @export
vol_jump_diffusion <- function(y, data = NULL, dt = NULL, bandwidth = NULL,
                               transform = "log") {
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_jump_diffusion")
  spec <- list(
    dt = if (!is.null(dt)) check_number(dt, "dt", 0),
    bandwidth = if (!is.null(bandwidth)) {
      check_bandwidth(bandwidth, covariates = 3L)
    },
    transform = check_choice(transform, "transform", c("log", "none"))
  )
  if (is.null(dt) && !is_dated(series)) {
    abort(
      "argument", "`dt` cannot be inferred, because ", ticked(series$name),
      " has no dates.",
      remedy = "Give the years between rows, as in `dt = 1 / 252`."
    )
  }
  fit_model("vol_jump_diffusion", spec, series)
}

vol_jump_diffusion_contract <- function() {
  list(
    target = "variance",
    outcome = function(spec, y) c(0, diff(transformed(y, spec$transform))),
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
        total = replace(jump_smoother(setup, 2L), "min_points", 5L),
        logged = setup$transform == "log"
      )
    },
    theta = function(params) NULL,
    describe = jump_describe,
    simulate = jump_simulate,
    curve = jump_curve,
    charts = list(curve = chart_jump_diffusion, volatility = chart_volatility)
  )
}

years_per_row <- function(index) {
  year <- switch(
    date_kind(index), `calendar dates` = 365.25,
    `times of day` = 365.25 * 86400, 1
  )
  diff(range(as.double(index))) / year / (length(index) - 1L)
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

jump_smoother <- function(setup, power) {
  h <- setup$tuning$h[[paste0("h", min(power, 4L))]]
  smoother(h, "epanechnikov", if (power == 1L) "linear" else "tilted")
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
  ratio <- jump_moment(setup, pairs, 6L)$estimate / (
    5 * jump_moment(setup, pairs, 4L)$estimate
  )
  total <- jump_moment(setup, pairs, 2L)
  drift <- jump_moment(setup, pairs, 1L)$estimate
  n <- length(series$y)
  fitted <- pad_front(total$estimate, n)
  list(
    # Where the rate never moves there is no jump to measure.
    params = pairs, coefficients = c(jump_variance = mean(ratio, na.rm = TRUE)),
    fitted = fitted,
    residuals = pad_front(pairs$y - drift, n), sd = sqrt(fitted),
    status = pad_front(total$status, n)
  )
}

jump_curve <- function(fit, at, level, corrected) {
  setup <- setup_of(fit)
  pairs <- fit$params
  points <- curve_points(at, pairs$x, "")
  moments <- lapply(
    c(1L, 2L, 4L), function(power) jump_moment(setup, pairs, power, points$at)
  )
  size <- fit$coefficients[["jump_variance"]]
  # Each term is a combination of the three moments.
  mix <- rbind(
    drift = c(1, 0, 0), total = c(0, 1, 0),
    diffusion = c(0, 1, -1 / (3 * size)), intensity = c(0, 0, 1 / (3 * size^2))
  ) / setup$tuning$dt
  influence <- function(k, i) {
    power <- c(1L, 2L, 4L)[k]
    weights <- cpp_smoother_weights(
      pairs$x, pairs$y^power, points$at[i, ], jump_smoother(setup, power)
    )
    weights * (pairs$y^power - moments[[k]]$estimate[i])
  }
  covariances <- lapply(
    seq_along(points$x),
    function(i) crossprod(vapply(1:3, influence, pairs$y, i))
  )
  stack_tables(lapply(rownames(mix), function(term) {
    used <- which(mix[term, ] != 0)
    weight <- mix[term, used]
    estimate <- Reduce(
      `+`, Map(function(k, w) w * moments[[k]]$estimate, used, weight)
    )
    se <- vapply(
      covariances,
      function(v) sqrt(max(drop(weight %*% v[used, used] %*% weight), 0)), 0
    )
    status <- Reduce(
      function(a, b) ifelse(a == "ok", b, a),
      lapply(moments[used], `[[`, "status")
    )
    floor <- if (term == "drift") -Inf else 0
    status[which(estimate < floor)] <- "negative"
    curve_table(
      list(term = term, x = points$x), pmax(estimate, floor), se, level, status,
      floor
    )
  }))
}

# Euler steps, with each function read from a grid. Beyond the data they are not
# known, so a step that leaves them goes on from their edge.
jump_simulate <- function(fit, shocks) {
  grid <- seq(min(fit$params$x), max(fit$params$x), length.out = 201L)
  terms <- split_terms(jump_curve(fit, cbind(grid), 0.5))
  curves <- lapply(terms, function(rows) {
    fit$tuning$dt * fill_gaps(grid, rows$estimate)
  })
  # The two parts of a step add to its variance, which leaves out the drift.
  size <- fit$coefficients[["jump_variance"]]
  variance <- pmax(curves$total - curves$drift^2, 0)
  curves$intensity <- pmin(curves$intensity, variance / size)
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
  name <- fit$series$name
  list(
    title = "Jump diffusion",
    equation = paste0(
      "d ", transformed_name(name, fit$spec$transform),
      " = drift dt + sd dW + jumps, each a function of ", name
    ),
    details = c(
      Step = paste0("1/", format(1 / fit$tuning$dt, digits = 4L), " of a year"),
      Bandwidth = describe_bandwidth(fit$tuning)
    )
  )
}

chart_jump_diffusion <- function(fit, level = 0.95, at = NULL) {
  band <- chosen_band(fit, at, level)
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

# A curve on a grid, joined up across the points where it has no value.
fill_gaps <- function(grid, values) {
  if (sum(!is.na(values)) < 2L) abort_no_curve()
  stats::approx(grid, values, grid, rule = 2L)$y
}
