# The distribution of a model's errors, which have mean zero and variance one.
#
# Its `shape` is empty for the normal. It holds `nu` for Student's t, and `nu`
# and `skew` for the skewed t of Fernandez and Steel (1998).

error_distributions <- c("normal", "t", "skew-t")

# A fit of format 1 or 2 has no `distribution` setting, and is normal.
distribution_of <- function(spec) spec$distribution %||% "normal"

shape_names <- function(spec) {
  count <- match(distribution_of(spec), error_distributions) - 1L
  c("nu", "skew")[seq_len(count)]
}

fitted_shape <- function(fit) fit$coefficients[shape_names(fit$spec)]

distribution_name <- function(shape) {
  c("normal", "t", "skewed t")[length(shape) + 1L]
}

# For a title, and for the details of a printout.
errors_suffix <- function(shape) {
  if (length(shape) > 0L) paste(" with", distribution_name(shape), "errors")
}

describe_errors <- function(shape) {
  switch(
    length(shape) + 1L, NULL, "Student's t, with nu degrees of freedom",
    "skewed t, with nu degrees of freedom; a skew under 1 makes falls larger"
  )
}

error_quantile <- function(p, shape) {
  if (length(shape) == 0L) {
    return(stats::qnorm(p))
  }
  nu <- shape[[1L]]
  student <- function(p) stats::qt(p, nu) * sqrt(1 - 2 / nu)
  if (length(shape) == 1L) {
    return(student(p))
  }
  skew <- shape[[2L]]
  falls <- p < 1 / (1 + skew^2)
  tail <- ifelse(falls, p * (1 + skew^2), (1 - p) * (1 + skew^-2)) / 2
  unit_skewed(student(tail) * ifelse(falls, 1 / skew, -skew), shape)
}

# Values of the skewed t, moved to mean zero and variance one.
unit_skewed <- function(values, shape) {
  skew <- shape[[2L]]
  centre <- cpp_error_moments(shape[[1L]])$size * (skew - 1 / skew)
  (values - centre) / sqrt(skew^2 + skew^-2 - 1 - centre^2)
}

draw_errors <- function(count, shape) {
  nu <- c(shape, Inf)[[1L]]
  draws <- stats::rt(count, nu) * sqrt(1 - 2 / nu)
  if (length(shape) < 2L) {
    return(draws)
  }
  skew <- shape[[2L]]
  falls <- stats::runif(count) < 1 / (1 + skew^2)
  unit_skewed(abs(draws) * ifelse(falls, -1 / skew, skew), shape)
}
