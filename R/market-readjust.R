# Compares a download with the stored data on the rows that both have, which are
# called the overlap. The comparison shows whether the price history was
# readjusted (for a stock split or a dividend), whether single rows were
# revised, or whether the download is of another asset.

# The relative rounding error of each value: one unit in the last decimal place
# that the values are written with, divided by the value.
rounding_of <- function(values) {
  written <- function(digits) {
    all(abs(values - round(values, digits)) < 1e-9 * abs(values), na.rm = TRUE)
  }
  10^-(Find(written, 0:8) %||% 12) / abs(values)
}

# `old` and `new` are on the same rows. For each column, this returns the
# `factors` that put the old values on the scale of the new values. `changed`
# marks the rows that differ for any other reason. The first column identifies
# the asset, so only that column can cause the error about another asset.
new_bases <- function(old, new, prices, index) {
  old[prices] <- lapply(old[prices], function(x) replace(x, x <= 0, NA))
  new[prices] <- lapply(new[prices], function(x) replace(x, x <= 0, NA))
  whole <- moves_as_one(old[prices], new[prices])
  bases <- list()
  for (name in names(old)) {
    overlap <- overlap_of(old[[name]], new[[name]], name, index)
    bases[[name]] <- if (!name %in% prices) {
      plain_basis(overlap, length(bases) == 0L)
    } else if (length(bases) == 0L) {
      price_basis(overlap, price_levels(overlap, whole))
    } else {
      price_basis(overlap, tryCatch(
        price_levels(overlap, whole),
        npvol_error = function(e) nearest_level(overlap, bases[[1L]])
      ))
    }
  }
  # The open, high, low and close get one common factor, so that rounding cannot
  # make them inconsistent.
  first <- vapply(bases[prices], function(basis) basis$factors[1L], 0)
  for (name in prices[first != 1]) {
    near <- abs(first / first[[name]] - 1) < 1e-3 & first != 1
    bases[[name]]$factors <- bases[[name]]$factors *
      stats::median(first[near]) / first[[name]]
  }
  bases
}

# The `rows` on which both `old` and `new` have a value, and the `gaps` between
# their logs. A row is left out if only one of the two repeats the previous
# day's price, because that price may be stale.
overlap_of <- function(old, new, name, index) {
  repeated <- function(values) (values == last_known(values)) %in% TRUE
  gaps <- log(abs(new / old))
  stale <- repeated(old) != repeated(new) & !is.na(last_known(new))
  rows <- which(is.finite(gaps) & !stale)
  list(
    old = old, new = new, name = name, index = index, rows = rows,
    gaps = gaps[rows], slack = rounding_of(old) + rounding_of(new) + 1e-6
  )
}

# Whether a single row shows a readjustment: its open, high, low and close all
# changed by one factor, or only its adjusted close changed.
moves_as_one <- function(old, new) {
  if (length(old) < 4L) {
    return(FALSE)
  }
  bar <- utils::tail(Map(overlap_of, old, new, "", list(NULL)), 4L)
  gaps <- vapply(bar, function(one) one$gaps[1L], 0)
  slack <- vapply(bar, function(one) one$slack[one$rows[1L]], 0)
  isTRUE(diff(range(gaps)) <= min(2 * max(slack), 0.1 * max(abs(gaps))))
}

# A column that is no price is never readjusted.
plain_basis <- function(overlap, leading) {
  old <- overlap$old
  new <- overlap$new
  gaps <- utils::head(overlap$gaps, 10L)
  slack <- max(overlap$slack[utils::head(overlap$rows, 10L)], 0)
  if (length(gaps) >= 2L && min(abs(gaps)) > 2 &&
        diff(range(gaps)) <= 4 * slack) {
    abort_other_units(overlap$name, exp(stats::median(gaps)))
  }
  apart <- stats::median(abs(new - old), na.rm = TRUE)
  spread <- stats::mad(old[!is.na(new)], constant = 1, na.rm = TRUE)
  if (leading && length(overlap$rows) >= 5L && isTRUE(apart > 0.8 * spread)) {
    abort_foreign(overlap)
  }
  list(factors = 1, changed = has_changed(old, new, 1e-9) & !is.na(new))
}

# `levels` are the log factors on the overlap's rows, or NA on a corrected row.
# Each holds until the next, and the first for all earlier rows.
price_basis <- function(overlap, levels) {
  known <- which(!is.na(levels))
  at <- pmax(findInterval(seq_along(overlap$old), overlap$rows[known]), 1L)
  factors <- exp(c(levels[known], 0)[at])
  slack <- if (factors[1L] == 1) {
    1e-9
  } else {
    overlap$slack + max(overlap$slack[utils::head(overlap$rows, 10L)])
  }
  changed <- has_changed(overlap$old * factors[1L], overlap$new, slack)
  list(factors = factors, changed = changed & !is.na(overlap$new))
}

nearest_level <- function(overlap, leading) {
  choices <- c(0, log(leading$factors[1L]))
  nearest <- choices[which.min(abs(choices - stats::median(overlap$gaps)))]
  rep(nearest, length(overlap$rows))
}

# Estimates the log of the readjustment factor on each row of the overlap. A
# readjustment multiplies a run of rows by one factor, whereas a correction
# changes a single row. A dividend within the overlap begins a second run.
price_levels <- function(overlap, whole) {
  gaps <- replace(overlap$gaps, abs(overlap$gaps) < 1e-9, 0)
  if (all(gaps == 0)) {
    return(gaps)
  }
  moves <- abs(diff(log(stats::na.omit(overlap$old))))
  usual <- max(mean(utils::tail(moves, 250L)), mean(utils::tail(moves, 10L)))
  if (length(gaps) == 1L) {
    return(if (whole) gaps else lone_level(overlap, usual))
  }
  slack <- pmax(2 * overlap$slack[overlap$rows], 0.02 * usual)
  paired <- abs(diff(gaps)) <= slack[-1L]
  most <- abs(gaps - sort(gaps)[(length(gaps) + 1L) %/% 2L]) <= slack
  steady <- c(paired, FALSE) | c(FALSE, paired) | most & mean(most) > 0.5
  if (mean(steady) <= 0.5) {
    return(rep(unsteady_level(overlap, gaps, usual), length(gaps)))
  }
  steady[1L] <- steady[1L] ||
    ends_a_basis(overlap, gaps[1L] - gaps[steady][1L], usual)
  rows <- which(steady)
  runs <- cumsum(c(TRUE, abs(diff(gaps[rows])) > slack[rows][-1L]))
  levels <- stats::ave(gaps[rows], runs, FUN = function(run) {
    stats::median(utils::head(run, 11L))
  })
  replace(NA * gaps, rows, levels)
}

# The stored return of the overlap's first row.
first_return <- function(overlap) {
  logs <- log(overlap$old)
  (logs - last_known(logs))[overlap$rows[1L]]
}

# Whether only the first row of the overlap lies before a split or a dividend of
# this `size`. If so, there is no jump in the stored return on that row, nor in
# the new return on the next row.
ends_a_basis <- function(overlap, size, usual) {
  out <- diff(log(overlap$new[overlap$rows[1:2]]))
  isTRUE(
    abs(size) > 4 * usual &&
      max(abs(first_return(overlap)), abs(out)) < abs(size) / 2
  )
}

# One changed row is a correction if it is small, or if it removes a jump.
lone_level <- function(overlap, usual) {
  gap <- overlap$gaps
  stored <- first_return(overlap)
  if (abs(gap) <= 3 * usual || !isTRUE(abs(stored + gap) >= abs(stored))) {
    return(0)
  }
  splits <- c(1.25, 4 / 3, 1.5, 2.5, 2:50, 100)
  if (min(abs(abs(gap) - log(splits))) > 0.002) abort_ambiguous(overlap)
  gap
}

# Handles an overlap that has no run of rows with a common factor. Its rows may
# be corrections, or the same asset's prices from another source.
unsteady_level <- function(overlap, gaps, usual) {
  same <- gaps == 0
  if (same[1L] || sum(same) >= 2L || any(same) && max(abs(gaps)) <= 3 * usual) {
    return(0)
  }
  if (length(gaps) < 5L) abort_ambiguous(overlap)
  noise <- mean(abs(diff(gaps)))
  level <- stats::median(utils::head(gaps, 10L))
  shifted <- abs(level) > 3 * noise
  apart <- if (shifted) {
    noise > 0.3 * usual
  } else {
    noise > 0.8 * usual || stats::median(abs(gaps)) > usual
  }
  if (apart) abort_foreign(overlap)
  shifted * level
}

overlap_words <- function(overlap) {
  first <- overlap$rows[1L]
  c(
    "On the ", counted(length(overlap$rows), "row"), " that `data` repeats, ",
    backquoted(overlap$name), " differs from the stored values, as on ",
    describe_targets(overlap$index[first]), ": ",
    format(overlap$new[first], digits = 6L), " against ",
    format(overlap$old[first], digits = 6L), ". "
  )
}

abort_ambiguous <- function(overlap) {
  abort(
    c("overlap", "input"), overlap_words(overlap), "That is too ambiguous to ",
    "tell a dividend or a split from a correction, or from another asset.",
    remedy = "Pass a download that repeats the last two weeks or more."
  )
}

abort_foreign <- function(overlap) {
  abort(
    c("overlap", "input"), overlap_words(overlap), "The two do not move ",
    "together, so the rows seem to be of another asset.",
    remedy = c(
      "Check the ticker and the dates of the download. If the stored history ",
      "is the wrong one, run a new race."
    )
  )
}

has_changed <- function(old, new, slack) {
  is.na(old) != is.na(new) | (abs(new - old) > slack * abs(old)) %in% TRUE
}

abort_other_units <- function(name, factor) {
  abort(
    "input", backquoted(name), " in `data` is in other units: its size is ",
    format_count(signif(factor, 2L)), " times the earlier size.",
    remedy = c(
      "Give it the earlier units. After a split, pass prices that begin a few ",
      "rows before the last stored row."
    )
  )
}
