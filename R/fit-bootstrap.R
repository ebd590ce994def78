# Helpers that the bootstraps of all the models share.

# The seed comes from R's generator, so set.seed() fixes every draw.
bootstrap_settings <- function(draws, method = "recursive", multiplier = NULL) {
  method <- check_choice(method, "method", c("recursive", "fixed"))
  list(
    draws = check_count(draws, "draws", 19, 1e5),
    recursive = method == "recursive",
    multiplier = if (!is.null(multiplier)) {
      check_choice(
        multiplier, "multiplier", c("normal", "rademacher", "mammen")
      )
    },
    seed = sum(floor(stats::runif(2L) * 2^26) * c(2^26, 1))
  )
}

# Centres a band from the C++ core on a curve's estimates. The band is
# multiplied by `unit` to put it in the units of the curve.
with_band <- function(curve, band, unit) {
  curve$se <- unit * band$se
  curve$lower <- curve$estimate - unit * band$half_width
  curve$upper <- curve$estimate + unit * band$half_width
  curve
}

report_explosive <- function(count, usable) {
  if (!usable) {
    abort(
      "explosive", "No bootstrap draw could be used: ", counted(count, "path"),
      " exploded.",
      remedy = "Use a larger `bandwidth`, or `method = \"fixed\"`."
    )
  }
  if (count > 0) {
    warn(
      "explosive", counted(count, "bootstrap path"),
      " exploded and had to be drawn again.",
      remedy = c(
        "If they are many, the coefficients are explosive somewhere: use a ",
        "larger `bandwidth`."
      )
    )
  }
}

check_no_multiplier <- function(settings) {
  if (!is.null(settings$multiplier)) {
    abort_ignored(
      "multiplier", "by this model, which resamples its residuals",
      "Leave it out."
    )
  }
}

# The p-value counts the data as one of the draws, so it is never zero.
bootstrap_p <- function(statistic, drawn) {
  (1 + sum(drawn >= statistic)) / (1 + length(drawn))
}
