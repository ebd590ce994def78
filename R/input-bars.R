# Finds the open, high, low and close of a table whose column names do not
# identify them. They are computed from bids and asks, or are inferred from how
# the prices rank within each row.

# Adds a column of mid prices for each pair of bid and ask columns. In the
# result, `mids` holds the names of the added columns by role, and `made` holds
# a description of each for messages.
with_mid_prices <- function(table) {
  labels <- number_labels(table)
  plain <- clean_names(labels)
  fields <- c(
    open = "(open|o)", high = "(high|h)", low = "(low|l)",
    close = "(close|c|price)?"
  )
  for (role in names(fields)) {
    pair <- vapply(c("bid", "(ask|offer)"), function(side) {
      pattern <- paste0(
        "^(", side, "_?", fields[[role]], "|", fields[[role]], "_?", side, ")$"
      )
      labels[grepl(pattern, plain)][1L]
    }, "")
    if (anyNA(pair)) next
    name <- unused_name(paste0("mid_", role), names(table$columns))
    table$columns[[name]] <- Reduce(`+`, lapply(
      table$columns[pair], function(quotes) replace(quotes, quotes == 0, NA)
    )) / 2
    table$mids[[role]] <- name
    table$quotes <- c(table$quotes, unname(pair), name)
    table$made[[name]] <- paste("the mid of", listed(backquoted(pair)))
  }
  table
}

unused_name <- function(name, taken) {
  make.unique(c(unique(taken), name), "_")[length(unique(taken)) + 1L]
}

# The roles that the names of the columns indicate. A traded price is preferred
# to a mid price.
named_roles <- function(table, labels = undated_labels(table)) {
  roles <- find_roles(table, setdiff(labels, table$quotes))
  if (is.null(roles$close %||% roles$adjusted)) {
    roles[names(table$mids)] <- table$mids
  }
  roles
}

bar_roles <- c("open", "high", "low", "close")

# Adds to `roles` the open, high, low and close, as inferred from how the prices
# rank within each row.
with_ordered_bars <- function(table, roles) {
  if (all(bar_roles %in% names(roles))) {
    return(roles)
  }
  labels <- setdiff(
    number_labels(table),
    c(unlist(roles[!names(roles) %in% bar_roles]), table$quotes)
  )
  logs <- Filter(function(values) column_kind(values) == "price",
                 number_columns(table, labels))
  logs <- lapply(logs, function(values) log(replace(values, values <= 0, NA)))
  found <- if (length(logs) %in% 3:12) order_bars(logs)
  # The inferred roles must agree with every role that a name indicates.
  named <- unlist(roles[names(roles) %in% bar_roles])
  if (length(found) <= length(named) ||
        !identical(unlist(found[names(named)]), named)) {
    return(roles)
  }
  words <- sub("adjusted", "adjusted close", names(found), fixed = TRUE)
  inform(
    "race", "Inferred from the order of the prices that ",
    listed(paste(backquoted(found), "is the", words)), "."
  )
  utils::modifyList(roles, found)
}

# The high and the low are the two columns of log prices that have the most
# other columns between them.
order_bars <- function(logs) {
  labels <- names(logs)
  above <- vapply(logs, function(low) {
    vapply(logs, function(high) {
      isTRUE(mean(high >= low - 1e-9, na.rm = TRUE) > 0.97) &&
        moves_with(high, low)
    }, NA)
  }, logical(length(logs)))
  diag(above) <- FALSE
  held <- (above %*% above) * (above & !t(above))
  if (max(held) == 0) {
    return(NULL)
  }
  ends <- which(held == max(held), arr.ind = TRUE)[1L, ]
  inside <- labels[above[ends[1L], ] & above[, ends[2L]]]
  found <- c(
    list(high = labels[ends[1L]], low = labels[ends[2L]]),
    open_and_close(logs[inside])
  )
  adjusted <- Find(
    function(label) adjusts(logs[[label]], logs[[found$close]]),
    setdiff(labels, unlist(found))
  )
  c(found[intersect(bar_roles, names(found))], adjusted = adjusted)
}

# Whether two log prices belong to one asset. The prices of one bar differ by at
# most a few typical daily moves, and the prices of two assets differ by more.
moves_with <- function(a, b) {
  usual <- mean(abs(diff(a)), na.rm = TRUE)
  isTRUE(stats::median(abs(a - b), na.rm = TRUE) < 5 * usual)
}

# An open follows closely on the close before it.
open_and_close <- function(logs) {
  if (length(logs) == 1L) {
    return(list(close = names(logs)))
  }
  nights <- vapply(logs, function(close) {
    vapply(logs, function(open) {
      mean(abs(open - last_known(close)), na.rm = TRUE)
    }, 0)
  }, numeric(length(logs)))
  diag(nights) <- Inf
  pair <- names(logs)[which(nights == min(nights), arr.ind = TRUE)[1L, ]]
  list(open = pair[1L], close = pair[2L])
}

# An adjusted close has the close's returns on all but a few days.
adjusts <- function(other, close) {
  apart <- abs(diff(other - close)) > 0.02 * mean(
    abs(diff(close)), na.rm = TRUE
  )
  isTRUE(any(apart) && mean(apart, na.rm = TRUE) < 0.1)
}
