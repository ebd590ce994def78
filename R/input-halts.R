# Detects trading halts. Vendors fill the days without trading with the last
# price or with zero.

shortest_halt <- 5L

# The table with NA for the zeros in these columns of prices.
without_zero_prices <- function(table, labels) {
  zero <- lapply(table$columns[labels], function(prices) prices %in% 0)
  tell_days(
    table, zero[[1L]][table$row], "doubted", backquoted(labels[1L]),
    " is zero, which was treated as a missing price"
  )
  table$columns[labels] <- Map(replace, table$columns[labels], zero, NA)
  table
}

# Finds the days on which a run of zero `returns` has become far too long for
# this asset. Only earlier rows are used to judge that. The first days of a run
# look like calm days, so they are not marked. Zeros at the very start of a
# series are not marked either, because there is no history to compare with.
halted_days <- function(returns) {
  days <- which(!is.na(returns))
  runs <- rle(returns[days] == 0)
  ends <- cumsum(runs$lengths)
  usual <- seq_along(days) > runs$values[1L] * runs$lengths[1L]
  halted <- logical(length(returns))
  for (k in which(runs$values & runs$lengths >= shortest_halt)) {
    run <- ends[k] - runs$lengths[k] + seq_len(runs$lengths[k])
    past <- utils::tail(which(usual[seq_len(run[1L] - 1L)]), 500L)
    zeros <- returns[days[past]] == 0
    late <- run[seq_along(run) >= halt_length(zeros)]
    halted[days[late]] <- TRUE
    # A price that is often unchanged may be becoming less volatile, as the
    # price of a cash fund does when rates fall. So its long runs of zeros still
    # count as usual behaviour.
    if (length(late) > 0L && mean(zeros) < 0.2) usual[run] <- FALSE
  }
  halted
}

# The length from which a run of zero returns counts as a halt. `past` marks the
# earlier zero returns. The run must be over twice as long as the longest
# earlier run. Its probability must also be under 1e-8, given the recent
# frequency of zeros. A price that hardly ever moves, such as a hard peg, is
# never treated as halted.
halt_length <- function(past) {
  if (length(past) < 60L || mean(past) > 0.9) {
    return(Inf)
  }
  share <- function(zeros) (sum(zeros) + 0.5) / (length(zeros) + 1)
  runs <- rle(past)
  max(
    shortest_halt, 2L * runs$lengths[runs$values] + 1L,
    log(1e-8) / log(max(share(past), share(utils::tail(past, 60L))))
  )
}

# Sets the returns and the measure to NA on the halted days. If a halt lasts to
# the end of the data, a note for the user is stored in `cautions`.
without_halts <- function(market) {
  returns <- market$columns$returns
  halted <- if (!all(is.na(returns))) halted_days(returns)
  if (!any(halted)) {
    return(market)
  }
  table <- market$table
  tell_days(
    table, halted, "halt", "the price had been unchanged for far longer than ",
    "is usual for this asset, so they were treated as days without trading"
  )
  for (role in intersect(c("returns", "measure"), names(market$columns))) {
    market$columns[[role]][halted] <- NA
  }
  known <- which(!is.na(returns))
  if (halted[max(known)]) {
    moved <- max(which(returns != 0))
    market$cautions <- paste0(
      "The price has been unchanged for ", counted(sum(known > moved), "row"),
      ", since ", describe_targets((table$dates %||% table$row)[moved]),
      ", so the asset seems to be halted or delisted. Its figures are from ",
      "the first days of the halt. Its price may jump when it trades again."
    )
  }
  market
}
