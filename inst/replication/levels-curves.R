# Coverage and width of the default 95% intervals of vol_curve(), at five points
# from the boundary of each sample to its centre.
#
#   Rscript inst/replication/levels-curves.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(1000)
shares <- c(least = 0, `1%` = 0.01, `5%` = 0.05, `25%` = 0.25, median = 0.5)

# `draw()` gives a `fit` and its points `at`, and `truths` a function per term.
measure <- function(title, draw, truths) {
  heading(title, ", ", times, " replications")
  set.seed(1)
  results <- replicate(times, {
    sample <- suppressMessages(quietly(draw()))
    curves <- lapply(c("corrected", "paper"), function(interval) {
      vol_curve(sample$fit, sample$at, interval = interval)
    })
    vapply(names(truths), function(term) {
      rows <- lapply(curves, function(curve) curve[curve$term == term, ])
      truth <- truths[[term]](rows[[1L]]$x)
      covers <- function(own) {
        (own$lower <= truth & truth <= own$upper) %in% TRUE
      }
      cbind(
        covers(rows[[1L]]), covers(rows[[2L]]),
        (rows[[1L]]$upper - rows[[1L]]$lower) / abs(truth)
      )
    }, matrix(0, 5L, 3L))
  })
  for (term in names(truths)) {
    cat(term, "\n")
    show_table(rbind(
      `covered, %` = stats::setNames(
        100 * rowMeans(results[, 1L, term, ]), names(shares)
      ),
      `paper's, %` = 100 * rowMeans(results[, 2L, term, ]),
      `median width / truth` = apply(results[, 3L, term, ], 1L, stats::median)
    ))
  }
}

points_of <- function(x) stats::quantile(x[-length(x)], shares, names = FALSE)

kernel_design <- function(...) {
  function() {
    sim <- sim_near_integrated(2000)
    list(fit = vol_kernel(y ~ x, data = sim, ...), at = points_of(sim$x))
  }
}
quadratic <- list(variance = function(x) 0.01 + 0.1 * x^2)
measure("Kernel, n = 2000", kernel_design(), quadratic)
measure("Kernel, log-linear", kernel_design(degree = 1), quadratic)
measure(
  "Kernel, undersmoothed", kernel_design(bandwidth = "undersmooth"), quadratic
)

measure("Semiparametric, n = 2000", function() {
  sim <- sim_semiarch(2000)
  list(
    fit = vol_semiarch(y ~ x, data = sim), at = points_of(sim$y - mean(sim$y))
  )
}, list(news = function(y) 0.3 + (0.05 + 0.2 * (y < 0)) * y^2))

for (n in c(100, 800)) {
  measure(paste("Tilted, n =", n), function() {
    y <- sim_ar_arch(n, 0.4)
    list(fit = vol_tilted(y), at = points_of(y))
  }, list(variance = function(x) 1 + 0.4 * x^2))
}

moving <- function(tau) {
  wave <- sin(pi * tau)
  cbind(-0.25 * wave, 0.45 - 0.3 * wave, 0.3 + 0.2 * wave, 0.2 - 0.1 * wave)
}
measure("Time-varying HAR, n = 1400, at these values of tau", function() {
  list(fit = vol_tvc_har(sim_har(1400, moving)), at = unname(shares))
}, list(daily = function(tau) moving(tau)[, 2L]))

# 13,538 days of a diffusion of sd 0.2 a year, with jumps of sd 0.03.
prices <- function(jumps) {
  n <- 13538
  sd <- sqrt(0.04 / 252 + 0.03^2 * stats::rpois(n, jumps / 252))
  exp(cumsum(sd * stats::rnorm(n)))
}
measure("Jump diffusion, 10 jumps a year", function() {
  y <- prices(10)
  list(fit = vol_jump_diffusion(y, dt = 1 / 252), at = points_of(y))
}, list(diffusion = function(x) 0.04, intensity = function(x) 10))

heading("Brownian motion, at the median, ", times, " replications")
set.seed(2)
show_table(rowMeans(replicate(times, {
  y <- prices(0)
  fit <- suppressMessages(vol_jump_diffusion(y, dt = 1 / 252))
  curve <- vol_curve(fit, stats::median(y))
  c(
    `no jumps found` = coef(fit)[[1L]] == 0,
    `diffusion within 10%` = abs(curve$estimate[3L] / 0.04 - 1) < 0.1,
    `intensity holds zero` = curve$lower[4L] == 0
  )
})))

heading("The path model: 95% coverage of a covariate's function, n = 2,000")
set.seed(9)
at <- c(-2, -1, 0, 1, 2)
effect <- function(x) 0.3 * sqrt(1 + x^2)
show_table(rowMeans(replicate(replications(1000), {
  x <- stats::rnorm(2000)
  memory <- stats::filter(stats::rnorm(2000, sd = 0.15), 0.97, "recursive")
  logs <- c(0, effect(x[-2000])) + c(memory) + stats::rnorm(2000, sd = 0.4)
  curve <- vol_curve(vol_path(exp(logs), x), data.frame(x = at))
  truth <- exp(effect(at) - mean(effect(x)))
  stats::setNames(curve$lower <= truth & truth <= curve$upper, at)
})))
