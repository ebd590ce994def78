# Choosing a bandwidth, and describing the choice.

# sd(x) n^-rate for each column. Silverman's rule has rate 1/5, with no 1.06.
scaled_bandwidth <- function(x, rate = 1 / 5) {
  spread <- vapply(seq_len(ncol(x)), function(j) stats::sd(x[, j]), 0)
  if (!all(spread > 0)) {
    abort(
      "input",
      "A covariate is constant on the rows in use, so it has no bandwidth.",
      remedy = "Supply a longer series, or leave that covariate out."
    )
  }
  spread * nrow(x)^-rate
}

# Turns the result of a bandwidth search in the C++ core into a `tuning`. The
# core's grid holds log(bandwidth / pilot).
searched_bandwidth <- function(choice, pilot, rule) {
  if (!is.finite(choice$score)) {
    abort(
      "bandwidth",
      "Cross-validation found no `bandwidth` with a defined score.",
      remedy = "Give the bandwidth as a number, or supply more varied data."
    )
  }
  list(
    h = choice$h, rule = rule, edge = choice$edge,
    grid = new_table(
      bandwidth = pilot[1L] * exp(choice$grid[, 1L]), score = choice$grid[, 2L]
    )
  )
}

edge_note <- function(tuning) {
  ends <- unique(tuning$edge[tuning$edge != 0L])
  if (length(ends) > 0L) {
    which <- names(tuning$h)[tuning$edge != 0L]
    paste0(
      "The bandwidth search",
      if (length(which) > 0L) paste(" for", listed(backquoted(which))),
      " ended on the ", listed(ifelse(ends < 0L, "lower", "upper")),
      " edge of its range."
    )
  }
}

warn_if_edge <- function(tuning) {
  if (any(tuning$edge != 0L)) {
    warn(
      "edge", edge_note(tuning),
      remedy = c(
        if (any(tuning$edge > 0L)) "The data show little or no curvature. ",
        "To go beyond that range, give `bandwidth` as a number."
      )
    )
  }
}

describe_bandwidth <- function(tuning) {
  values <- vapply(tuning$h, format, "", digits = 4L)
  paste0(
    listed(trimws(paste(names(tuning$h), values)), most = 10L), " (",
    tuning$rule, ")"
  )
}

# Fan and Gijbels (1996, section 4.2): the curvature and the error variance come
# from a quartic in each covariate, and the weight is uniform over its range.
rule_of_thumb <- function(x, y, kernel) {
  constants <- c(gaussian = 0.776, epanechnikov = 1.719, triweight = 2.312)
  spread <- scaled_bandwidth(x, 0)
  vapply(seq_len(ncol(x)), function(j) {
    u <- (x[, j] - mean(x[, j])) / spread[j]
    quartic <- cpp_least_squares(outer(u, 0:4, `^`), y, -1L)
    second <- c(2, 6, 12) * quartic$coefficients[3:5]
    roughness <- sum((outer(u, 0:2, `^`) %*% second)^2)
    variance <- sum(quartic$residuals^2) / (length(y) - 5)
    h <- spread[j] * constants[[kernel]] *
      (variance * diff(range(u)) / roughness)^(1 / 5)
    if (!isTRUE(h > 0 && is.finite(h))) {
      abort(
        "bandwidth",
        "The rule of thumb needs a noisy response and five distinct values of ",
        backquoted(colnames(x)[j]), ".",
        remedy = "Use \"cv\", or give the bandwidth as a number."
      )
    }
    h
  }, 0)
}

# The bandwidth for a regression of y on x. `rule` is a number, "rot" (rule of
# thumb) or "cv" (cross-validation). Cross-validation does not score the share
# `trim` of the rows at each end of each covariate.
regression_bandwidth <- function(rule, x, y, spec, method = "linear",
                                 trim = 0) {
  if (is.numeric(rule)) {
    return(list(h = rule, rule = "given"))
  }
  if (rule == "rot") {
    return(list(h = rule_of_thumb(x, y, spec$kernel), rule = "rule of thumb"))
  }
  target <- y <- y / sqrt(mean(y^2))
  for (j in seq_len(ncol(x))) {
    ends <- stats::quantile(x[, j], c(trim, 1 - trim), names = FALSE, type = 1L)
    target[x[, j] < ends[1L] | x[, j] > ends[2L]] <- NA
  }
  pilot <- scaled_bandwidth(x) *
    min(kernel_widths[c(spec$kernel, "epanechnikov")])
  how <- smoother(pilot, spec$kernel, method, spec$min_points)
  searched_bandwidth(
    cpp_choose_bandwidth(x, y, target, how, TRUE, thread_count()), pilot,
    "cross-validated"
  )
}

abort_no_curve <- function() {
  abort(
    "bandwidth", "`bandwidth` is too small to give a curve between the data.",
    remedy = "Use a larger one."
  )
}

# For each kernel, the bandwidth that smooths as much as a Gaussian kernel with
# a standard deviation of one.
kernel_widths <- c(gaussian = 1, epanechnikov = 2.2, triweight = 3)

thin_note <- function(fit) {
  widened <- sum(fit$status == "widened", na.rm = TRUE)
  held <- sum(fit$status == "few points", na.rm = TRUE)
  points <- min_points_of(c(fit$spec, fit["tuning"]))
  c(
    if (widened > 0L) {
      paste0(
        "The bandwidth was widened at ", counted(widened, "row"), " to reach ",
        counted(points, "observation"), "."
      )
    },
    if (held > 0L) {
      paste0("Sparse data limited the slope at ", counted(held, "row"), ".")
    }
  )
}
