# The coefficients of a time-varying HAR: their intervals, bands and chart.

tvc_smoothing <- function(setup, h = setup$tuning$h) {
  list(kernel = setup$kernel, linear = setup$degree == 1L, h = h)
}

check_tau <- function(at) {
  if (ncol(at) != 1L || any(at < 0 | at > 1)) {
    abort_argument(
      "at", "a vector of times from 0 to 1", as.vector(at),
      "Time is the share of the sample, tau = t / n."
    )
  }
  at[, 1L]
}

# The rows of vol_curve() for matrices with a row per tau and a column per term.
coefficient_curves <- function(terms, tau, estimate, se, level) {
  curve_table(
    list(term = rep(terms, each = length(tau)), x = tau), as.vector(estimate),
    as.vector(se), level,
    c("ok", "singular")[is.na(estimate) + 1L]
  )
}

tvc_curve <- function(fit, at, level, corrected) {
  smoothing <- tvc_smoothing(setup_of(fit))
  if (is.null(at)) {
    tau <- seq_len(nobs(fit)) / nobs(fit)
    core <- cpp_tvc_fit(
      fit$params$har, smoothing, TRUE, thread_count(), character()
    )
  } else {
    tau <- check_tau(at)
    core <- cpp_tvc_points(
      fit$params$har, smoothing, tau, FALSE, thread_count()
    )
  }
  se <- sqrt(fit$params$variance * core$unit_variance)
  curve <- coefficient_curves(
    colnames(fit$coefficients), tau, core$coefficients, se, level
  )
  if (corrected) with_limits(curve, tvc_limits(fit, tau, level)) else curve
}

# The confidence limits at each tau. If there are many points, the limits are
# interpolated from a grid with at least ten points per bandwidth.
tvc_limits <- function(fit, tau, level) {
  how <- tvc_smoothing(setup_of(fit))
  h <- how$h * kernel_widths[["epanechnikov"]] / kernel_widths[[how$kernel]]
  fewest <- 3 * slope_points * ncol(fit$coefficients) / nobs(fit)
  how[c("h", "kernel")] <- list(max(min(h, 0.4), fewest), "epanechnikov")
  grid <- seq(0, 1, length.out = ceiling(10 / min(how$h, 0.2)) + 1L)
  exact <- length(tau) <= length(grid)
  core <- cpp_tvc_points(
    fit$params$har, how, if (exact) tau else grid, TRUE, thread_count()
  )
  margin <- stats::qnorm((1 + level) / 2) * sqrt(core$unit_variance) *
    persistence_factor(fit$params$har, how, if (exact) tau else grid)
  read <- function(values) {
    if (sum(is.finite(values)) < 2L) {
      return(rep(NA_real_, length(tau)))
    }
    stats::approx(grid, values, tau, na.rm = FALSE)$y
  }
  lapply(c(lower = -1, upper = 1), function(side) {
    limits <- core$coefficients + side * margin
    as.vector(if (exact) limits else apply(limits, 2L, read))
  })
}

# The factor by which each coefficient's interval must be widened at each tau.
# The excess width falls as the kernel covers more rows. So the simulation uses
# at most 1,000 rows on each side of a point, and its result is scaled down for
# a wider kernel.
persistence_factor <- function(har, how, tau) {
  share <- min(1000 / (how$h * length(har$z)), 1)
  near <- unique(c(pmin(c(0, 1 / 3, 1) * how$h, 0.5), 0.5))
  places <- unique(c(near, 1 - rev(near)))
  simulated <- ifelse(places > 0.5, 1 - share * (1 - places), share * places)
  how$h <- share * how$h
  spread <- cpp_tvc_spread(
    har, how, simulated,
    list(draws = 200L, recursive = TRUE, multiplier = "rademacher", seed = 1),
    thread_count()
  )
  factors <- sqrt(1 + share * pmax(spread^2 - 1, 0, na.rm = TRUE))
  matrix(
    apply(factors, 2L, function(at) stats::approx(places, at, tau)$y),
    length(tau)
  )
}

#' @rdname vol_tvc_har
#' @param object A fit from `vol_tvc_har()`.
#' @param parm Names or positions of coefficients; all by default.
#' @param level The confidence level, a number between 0 and 1.
#' @param at A numeric vector of times \eqn{\tau} from 0 to 1. The result of
#'   `confint()` has a row for each coefficient at each time.
#' @param ... Not used.
#' @export
confint.vol_tvc_har <- function(object, parm, level = 0.95,
                                at = c(0.25, 0.5, 0.75, 1), ...) {
  check_no_dots(...)
  curve <- vol_curve(object, at, level)
  if (!missing(parm)) {
    terms <- select_coefficients(parm, unique(curve$term))
    curve <- stack_tables(split(curve, curve$term)[terms])
  }
  labels <- paste0(curve$term, ", tau = ", signif(curve$x, 4L))
  interval_matrix(stats::setNames(curve$lower, labels), curve$upper, level)
}

check_whole_fit <- function(fit) {
  singular <- which(fit$status == "singular")
  if (length(singular) > 0L) {
    abort(
      "singular", "`fit` has no coefficients at ",
      describe_series_rows(fit$series, singular), ".",
      remedy = "Fit it again with a larger `bandwidth`."
    )
  }
}

tvc_bands <- function(fit, at, settings) {
  check_whole_fit(fit)
  n <- nobs(fit)
  rows <- if (is.null(at)) {
    seq(1, n, length.out = min(n, 5000L))
  } else {
    pmax(n * check_tau(at), 1)
  }
  rows <- as.integer(round(rows))
  terms <- colnames(fit$coefficients)
  check_size(as.double(length(rows)) * length(terms) * settings$draws, "draws")
  settings$multiplier <- settings$multiplier %||% "normal"
  halved <- settings$recursive && !is.numeric(fit$spec$bandwidth)
  pilot <- fit$tuning$h / if (halved) 2 else 1
  smoothing <- tvc_smoothing(setup_of(fit))
  core <- cpp_tvc_bands(
    fit$params$har, smoothing, pilot, rows, settings, thread_count()
  )
  report_explosive(core$explosive, !anyNA(core$band$se))
  curve <- coefficient_curves(
    terms, rows / n, fit$coefficients[rows, , drop = FALSE], NA_real_, 0.5
  )
  structure(
    with_band(curve, core$band, rep(core$scale, each = length(rows))),
    explosive = core$explosive
  )
}

coefficient_panels <- function(fit, level, bands, calibrated = NULL) {
  band <- chosen_band(fit, NULL, level, bands)
  index <- utils::tail(fit$series$index, nobs(fit))
  constant <- cpp_har_fit(fit$params$har, FALSE)$theta[-1L]
  lapply(seq_along(band$terms), function(j) {
    rows <- band$terms[[j]]
    when <- index[pmax(round(rows$x * length(index)), 1)]
    layers <- list(
      band_layer(rows, band$label, when),
      layer("line", when, rows$estimate, label = "estimate"),
      layer(
        "level", y = constant[j], label = "constant", colour = "grey30",
        dashed = TRUE
      ),
      if (!is.null(calibrated)) {
        layer(
          "line", index, calibrated$path[, j], label = "calibrated",
          colour = line_colours[2L]
        )
      }
    )
    panel(layers, names(band$terms)[j], index_label(index), "Coefficient")
  })
}

chart_coefficients <- function(fit, level = 0.9, bands = NULL) {
  coefficient_panels(fit, level, bands)
}
