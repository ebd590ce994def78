# Coverage and width of the default 95% intervals of vol_curve(), at five points
# from the boundary of each sample to its centre, and of the bands of a
# variance.
#
#   Rscript inst/replication/levels-curves.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(500)
shares <- c(least = 0, `1%` = 0.01, `5%` = 0.05, `25%` = 0.25, median = 0.5)
points_of <- function(x) stats::quantile(x[-length(x)], shares, names = FALSE)

# `draw(design)` gives a `fit` and its points `at`. The `truth` is a function of
# those and of the design. The paper's interval is measured on the first design.
measure <- function(title, term, truth, draw, designs = standing_shocks,
                    relative = TRUE, labels = names(shares)) {
  heading(title, ": percent covered (median width), ", times, " replications")
  runs <- lapply(designs, function(design) list(design, "corrected"))
  runs$`the paper's` <- list(designs[[1L]], "paper")
  table <- over_designs(runs, function(run) {
    coverage(times, relative = relative, function() {
      sample <- draw(run[[1L]])
      curve <- vol_curve(sample$fit, sample$at, interval = run[[2L]])
      curve <- curve[curve$term == term, ]
      list(
        limits = cbind(curve$lower, curve$upper),
        truth = truth(curve$x, run[[1L]])
      )
    })
  })
  colnames(table) <- labels
  show_table(noquote(table))
}

quadratic <- function(x, ...) 0.01 + 0.1 * x^2
kernel_sample <- function(shocks) {
  kernel_path(sim_near_integrated(2000)$x, shocks(2000), quadratic)
}
kernel_design <- function(...) {
  function(shocks) {
    sim <- kernel_sample(shocks)
    list(fit = vol_kernel(y ~ x, data = sim, ...), at = points_of(sim$x))
  }
}
measure("Kernel, n = 2000", "variance", quadratic, kernel_design())
measure(
  "Kernel, log-linear", "variance", quadratic, kernel_design(degree = 1),
  standing_shocks[c(1L, 4L)]
)

# Shocks that cluster would change the true curve of a function of past returns.
news <- function(y, ...) 0.3 + (0.05 + 0.2 * (y < 0)) * y^2
measure("Semiparametric, n = 2000", "news", news, function(shocks) {
  sim <- semiarch_path(sim_semiarch(2000)$x, shocks(2000), 0.5, news)
  list(
    fit = vol_semiarch(y ~ x, data = sim), at = points_of(sim$y - mean(sim$y))
  )
}, standing_shocks[1:2])

arch <- function(x, ...) 1 + 0.4 * x^2
measure("Tilted, AR-ARCH", "variance", arch, function(n) {
  y <- sim_ar_arch(n, 0.4)
  list(fit = vol_tilted(y), at = points_of(y))
}, list(`n = 800` = 800, `n = 100` = 100))

# The truth is the mean square after such a return, in four million.
set.seed(1)
at <- c(-2, -1, 0, 1, 2)
garch_designs <- lapply(standing_shocks[3:4], function(shocks) {
  y <- shocks(4e6)
  after <- function(x) mean(y[-1L][abs(y[-4e6] - x) < 0.05]^2)
  list(shocks = shocks, truth = vapply(at, after, 0))
})
measure(
  "Tilted, on GARCH returns, n = 2000", "variance",
  function(x, design) design$truth,
  function(design) list(fit = vol_tilted(design$shocks(2000)), at = at),
  garch_designs, labels = at
)

for (term in c("intercept", "daily")) {
  column <- match(term, c("intercept", "daily"))
  measure(
    paste0("Time-varying HAR's ", term, ", n = 1400, at these values of tau"),
    term, function(tau, ...) moving_har(tau)[, column], function(shocks) {
      z <- har_path(0.5 * shocks(1600), moving_har)
      list(fit = vol_tvc_har(exp(z)), at = unname(shares))
    }, standing_shocks[c(1L, 4L)], relative = FALSE
  )
}
measure(
  "The intercept of a constant HAR, n = 2000, h = 0.2", "intercept",
  function(...) 0, function(shocks) {
    z <- har_path(0.5 * shocks(2200))
    list(fit = vol_tvc_har(exp(z), bandwidth = 0.2), at = unname(shares))
  }, relative = FALSE
)

measure(
  "The drift of a random walk, n = 3000", "drift", function(...) 0,
  function(shocks) {
    y <- exp(cumsum(0.01 * shocks(3000)))
    list(fit = vol_jump_diffusion(y, dt = 1 / 252), at = points_of(y))
  }, relative = FALSE
)

# 13,538 days of a diffusion of sd 0.2 a year, with jumps of sd 0.03.
prices <- function(jumps) {
  n <- 13538
  sd <- sqrt(0.04 / 252 + 0.03^2 * stats::rpois(n, jumps / 252))
  exp(cumsum(sd * stats::rnorm(n)))
}
for (term in c("diffusion", "intensity")) {
  measure(
    paste("The", term, "of a jump diffusion"), term,
    function(...) c(diffusion = 0.04, intensity = 10)[[term]], function(jumps) {
      y <- prices(jumps)
      list(fit = vol_jump_diffusion(y, dt = 1 / 252), at = points_of(y))
    }, list(`10 jumps a year` = 10)
  )
}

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

heading(
  "The path model's function of a covariate, n = 2,000, at ", toString(at)
)
effect <- function(x) 0.3 * sqrt(1 + x^2)
show_table(noquote(over_designs(standing_shocks, function(shocks) {
  coverage(times, function() {
    x <- stats::rnorm(2000)
    memory <- stats::filter(stats::rnorm(2000, sd = 0.15), 0.97, "recursive")
    logs <- c(0, effect(x[-2000])) + c(memory) + 0.25 * shocks(2000)
    curve <- vol_curve(vol_path(exp(logs), x), data.frame(x = at))
    list(
      limits = cbind(curve$lower, curve$upper),
      truth = exp(effect(at) - mean(effect(x)))
    )
  })
})))
