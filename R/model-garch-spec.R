# What the settings of vol_garch() mean, for the core and for its printout.
#
# A setting that has its default value may be absent, as it is in a fit that was
# saved in an earlier format. `places` says which covariates enter the mean:
# `columns` has their positions, and `only` is the number that enter the mean
# alone. See input-mean.R.

garch_type <- function(spec) spec[["type"]] %||% "garch"

# Whether the recursion is in the variance itself.
is_in_variance <- function(spec) garch_type(spec) %in% c("garch", "component")

# The lags of the shock and of the variance.
garch_order <- function(spec) spec[["order"]] %||% c(1L, as.integer(spec$beta))

arma_order <- function(spec) spec[["arma"]] %||% c(0L, 0L)

has_mean_model <- function(spec) {
  !is.null(spec[["arma"]]) || !is.null(spec[["places"]]) ||
    isTRUE(spec[["in_mean"]])
}

# Whether the model is fully described by the first five `terms`, and any pi;
# see garch_theta().
is_plain_garch <- function(spec) {
  garch_type(spec) == "garch" && is.null(spec[["order"]]) &&
    !has_mean_model(spec) && distribution_of(spec) != "skew-t"
}

# The series with only the covariates of the variance. mean_series() keeps only
# the covariates of the mean.
variance_series <- function(spec, series) {
  only <- spec[["places"]]$only %||% 0L
  with_columns(series, seq_len(ncol(series$x) - only))
}

mean_series <- function(spec, series) {
  with_columns(series, spec[["places"]]$columns %||% integer())
}

# The names of the coefficients by group, in the order of the core.
garch_names <- function(spec, series) {
  order <- garch_order(spec)
  arma <- arma_order(spec)
  lags <- function(name, count) {
    if (count == 1L) name else sprintf("%s%d", name, seq_len(count))
  }
  list(
    omega = "omega", alpha = lags("alpha", order[1L]),
    gamma = if (spec$asymmetric) lags("gamma", order[1L]),
    pi = covariate_coefficients(variance_series(spec, series)$x),
    beta = lags("beta", order[2L]),
    long = if (garch_type(spec) == "component") c("rho", "phi"),
    mu = if (spec$mean == "estimate") "mu",
    ar = sprintf("ar%d", seq_len(arma[1L])),
    ma = sprintf("ma%d", seq_len(arma[2L])),
    b = if (!is.null(spec[["places"]])) {
      sub("^pi", "b", covariate_coefficients(mean_series(spec, series)$x))
    },
    delta = if (isTRUE(spec[["in_mean"]])) "delta", shape = shape_names(spec)
  )
}

garch_core <- function(spec) {
  order <- garch_order(spec)
  arma <- arma_order(spec)
  list(
    name = "garch", asymmetric = spec$asymmetric, mean = spec$mean,
    positive = spec$positive, carry = spec$carry %||% "choose",
    stabilise = isTRUE(spec$stabilise), type = garch_type(spec),
    distribution = distribution_of(spec), news_lags = order[1L],
    state_lags = order[2L], ar = arma[1L], ma = arma[2L],
    in_mean = isTRUE(spec[["in_mean"]]),
    mean_columns = spec[["places"]]$columns %||% integer(),
    mean_only = spec[["places"]]$only %||% 0L
  )
}

# `terms` begins with the starting variance, omega, the first alpha, gamma and
# beta, and pi. A coefficient that the model lacks is zero. For EGARCH, this
# omega includes the constant -alpha E|z|. See stored_terms() in the core for
# the remaining terms.
garch_theta <- function(params) c(params$mean, params$terms)

check_lag_pair <- function(value, name, lowest, meaning) {
  if (length(value) != 2L || !are_counts(value, 0, 25) || value[1L] < lowest) {
    abort_argument(
      name, "two whole numbers up to 25", value, c("Give ", meaning, ".")
    )
  }
  as.integer(value)
}

# Adds the lag orders of the variance equation to the settings. `beta` is NULL
# unless the user gave it.
with_garch_order <- function(spec, order, beta) {
  order <- check_lag_pair(
    order, "order", 1L,
    "the lags of the shock, at least one, and of the variance, as in c(2, 1)"
  )
  if (!identical(order, c(1L, 1L))) {
    if (!is.null(beta) && beta != (order[2L] > 0L)) {
      abort(
        "argument", "`beta = ", beta, "` contradicts `order = c(",
        toString(order), ")`.",
        remedy = "Leave `beta` out. The second number of `order` replaces it."
      )
    }
    spec$beta <- order[2L] > 0L
  }
  if (max(order) > 1L) spec$order <- order
  spec
}

# Adds the model of the mean to the settings. `given` is TRUE if the user gave
# the argument `mean`.
with_garch_mean <- function(spec, arma, in_mean, series, given) {
  arma <- check_lag_pair(
    arma, "arma", 0L, "the AR order and then the MA order, as in c(1, 0)"
  )
  if (any(arma > 0L)) spec$arma <- arma
  if (check_flag(in_mean, "in_mean")) spec$in_mean <- TRUE
  spec$places <- series[["mean_x"]][c("columns", "only")]
  if (has_mean_model(spec) && spec$mean == "sample") {
    if (given) {
      abort(
        "argument", "`mean = \"sample\"` does not go with `arma`, `mean_x` or ",
        "`in_mean`, whose intercept is estimated with the other coefficients.",
        remedy = "Leave `mean` out, or set `mean = \"zero\"` for no intercept."
      )
    }
    spec$mean <- "estimate"
  }
  spec
}
