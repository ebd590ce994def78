# What the settings of vol_garch() mean, for the core and for its printout.

# A fit of format 1 or 2 has neither setting.
garch_type <- function(spec) spec[["type"]] %||% "garch"

is_student <- function(spec) identical(spec$distribution, "t")

garch_degrees <- function(fit) {
  if (is_student(fit$spec)) fit$coefficients[["nu"]] else Inf
}

garch_core <- function(spec) {
  c(
    spec[c("asymmetric", "beta", "mean", "positive")],
    list(
      name = "garch", carry = spec$carry %||% "choose",
      stabilise = isTRUE(spec$stabilise), type = garch_type(spec),
      student = is_student(spec)
    )
  )
}

# `terms` is the start variance, omega, alpha, gamma, beta and pi, with zeros
# for those that the model lacks. EGARCH's omega there holds -alpha E|z|.
garch_theta <- function(params) c(params$mean, params$terms)
