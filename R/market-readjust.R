# Telling a history that was readjusted from one that was revised.

# The step of the last decimal that the values are written with, over each.
rounding_of <- function(values) {
  written <- function(digits) {
    all(abs(values - round(values, digits)) < 1e-9 * abs(values), na.rm = TRUE)
  }
  10^-(Find(written, 0:8) %||% 12) / abs(values)
}

# For each column, the `factor` that takes its `old` values to the basis of the
# `new`, on the same rows, and where they have `changed` otherwise.
new_bases <- function(old, new, prices) {
  # One row shows a readjustment if it is large, or if a whole bar moves as one.
  ratios <- unlist(Map(function(old, new) {
    stats::median(new / old, na.rm = TRUE)
  }, old[prices], new[prices]))
  moves <- log(abs(as.double(ratios)))
  bar <- utils::tail(moves, 4L)
  plain <- isTRUE(all(abs(moves) > 0.2)) ||
    length(bar) == 4L && isTRUE(diff(range(bar)) < 0.1 * max(abs(moves)))
  bases <- Map(function(old, new, name) {
    new_basis(old, new, name, prices, plain && name %in% prices)
  }, old, new, names(old))
  # Rounding must not set a bar's prices at odds.
  factors <- vapply(bases[prices], `[[`, 0, "factor")
  for (name in prices[factors != 1]) {
    near <- abs(factors / factors[[name]] - 1) < 1e-3 & factors != 1
    bases[[name]]$factor <- stats::median(factors[near])
  }
  bases
}

# Unless it is `plain`, a factor needs two rows.
new_basis <- function(old, new, name, prices, plain) {
  ratios <- new / old
  first <- utils::head(which(is.finite(log(abs(ratios)))), 10L)
  factor <- stats::median(ratios[first])
  slack <- 1e-9
  moved <- length(first) >= 2L - plain && all(abs(ratios[first] - 1) > slack)
  if (moved) slack <- rounding_of(old) + rounding_of(new) + 1e-6
  steady <- moved &&
    all((abs(ratios / factor - 1) <= slack + max(slack[first]))[first])
  priced <- name %in% prices
  if (steady && !priced && abs(log10(abs(factor))) > 0.9) {
    abort_other_units(name, factor)
  }
  if (!steady || !priced) {
    return(list(factor = 1, changed = has_changed(old, new, 1e-9)))
  }
  list(
    factor = factor,
    changed = has_changed(old * factor, new, slack + max(slack[first]))
  )
}

has_changed <- function(old, new, slack) {
  is.na(old) != is.na(new) | (abs(new - old) > slack * abs(old)) %in% TRUE
}

abort_other_units <- function(name, factor) {
  abort(
    "input", backquoted(name), " in `data` is in other units: its size is ",
    format_count(signif(factor, 2L)), " times that before.",
    remedy = c(
      "Give it the earlier units. After a split, pass prices that begin a few ",
      "rows before the last that you had."
    )
  )
}
