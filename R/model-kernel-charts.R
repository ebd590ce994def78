# The chart of a kernel curve.

chart_kernel <- function(fit, level = 0.95, at = NULL, bands = NULL) {
  about <- contract_of(fit)$describe(fit)
  if (ncol(about$rug) != 2L || !is.null(at) || !is.null(bands)) {
    return(chart_curve(fit, level, at, bands))
  }
  level <- check_level(level)
  lapply(1:2, function(j) slices_panel(fit, about, j, level))
}

# The curve in covariate `j`, with the other covariate held at each of three
# quantiles. Each curve covers the range that covariate `j` has on the rows
# where the other covariate is near that quantile, by rank.
kernel_slices <- function(fit, x, j, level) {
  other <- x[, 3L - j]
  held <- unique(stats::quantile(other, c(0.15, 0.5, 0.85), type = 1L))
  ranks <- rank(other) / length(other)
  slices <- lapply(held, function(value) {
    near <- abs(ranks - ranks[match(value, other)]) <= 0.15
    ends <- stats::quantile(x[near, j], c(0.025, 0.975), names = FALSE)
    at <- matrix(value, 51L, 2L)
    at[, j] <- if (spans_orders(x[, j])) {
      exp(seq(log(ends[1L]), log(ends[2L]), length.out = 51L))
    } else {
      seq(ends[1L], ends[2L], length.out = 51L)
    }
    curve <- curve_of(fit, at, level, TRUE)
    curve$x <- at[, j]
    curve
  })
  stats::setNames(slices, format_numbers(held, 2L))
}

slices_panel <- function(fit, about, j, level) {
  slices <- kernel_slices(fit, about$rug, j, level)
  colours <- line_colours[c(1L, 3L, 2L)][seq_along(slices)]
  bands <- Map(function(rows, colour) {
    layer("band", rows$x, rows$lower, rows$upper, colour = colour)
  }, slices, colours)
  held <- term_in_words(sub("^demeaned ", "", about$axes[3L - j]))
  lines <- Map(function(rows, colour, label) {
    layer("line", rows$x, rows$estimate, label = label, colour = colour)
  }, slices, colours, paste(held, "=", names(slices)))
  rows <- stack_tables(slices)
  logged <- all(c(rows$lower, rows$estimate) > 0, na.rm = TRUE)
  panel(
    unname(c(bands, lines)),
    paste0(about$title, ", with ", format(100 * level), "% bands"),
    axis_label(about$axes[j]), "Variance",
    log = paste0(if (spans_orders(about$rug[, j])) "x", if (logged) "y", ""),
    ylim = curve_limits(rows, logged = logged)
  )
}
