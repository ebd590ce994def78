# The messages and cautions about a portfolio's holdings. The `book` is from
# book_of(), and `inputs` are from covariance_inputs().

# A table of the holdings that have no price on the book's last date:
#   asset  the holding's name
#   last   the date of its last price
#   days   the number of trading days that it has missed. This is zero if its
#          market is only closed for a holiday
#   moved  its estimated log return since its last price
stale_holdings <- function(book, index) {
  marks <- book$marks
  last <- max(book$dates)
  weekend <- inherits(index, "Date") && weekday_of(index[last]) >= 5
  stale <- which(
    last_row(book$exposures) != 0 & book$real[length(book$real)] &
      (marks$days[last, ] > 0 |
         marks$kinds[last, ] == mark_kinds[["shut"]] & !weekend)
  )
  since <- marks$since[last, stale] + 1
  new_table(
    asset = book$assets[stale], last = index[since],
    days = as.integer(marks$days[last, stale]),
    moved = book$sizes[stale] * vapply(seq_along(stale), function(k) {
      sum(marks$returns[since[k]:last, stale[k]][-1L])
    }, 0)
  )
}

# A caution for each kind of stale holding, the most serious first.
stale_words <- function(stale, holdings, market) {
  named <- function(rows, detail) {
    listed(paste0(
      quoted(shown_names(rows$asset, market)), " (last price ",
      format_origin(rows$last), detail, ")"
    ), most = 10L)
  }
  missed <- function(rows) {
    named(rows, paste0(
      ", ", vapply(rows$days, counted, "", "trading day"), " missed, moved by ",
      percent(expm1(rows$moved), 1L)
    ))
  }
  stale <- stale[order(-stale$days), ]
  gone <- stale[stale$days > longest_holiday, ]
  late <- stale[stale$days > 0L & stale$days <= longest_holiday, ]
  shut <- stale[stale$days == 0L, ]
  moved <- paste(
    " The price of such a holding is estimated from the other assets, and its",
    "risk includes the days that it has missed."
  )
  c(
    if (nrow(gone) > 0L) {
      paste0(
        "No price for a long time, so perhaps halted or delisted: ",
        missed(gone), ".", moved, " ", removal_words(holdings)
      )
    },
    if (nrow(late) > 0L) {
      paste0("Stale price: ", missed(late), ".", if (nrow(gone) == 0L) moved)
    },
    if (nrow(shut) > 0L) {
      paste0("Shut for a holiday, and not moved: ", named(shut, ""), ".")
    }
  )
}

removal_words <- function(holdings) {
  name <- backquoted(holding_arguments[[holdings$kind]])
  paste0(
    "If you no longer hold it, remove it: ",
    if (is.null(holdings$table[["date"]])) {
      paste0("leave it out of ", name, ".")
    } else {
      paste0(
        "add a row to ", name, " with a ", holdings$kind,
        " of 0 on the date when it left."
      )
    }
  )
}

# A caution if the figures are not for the race's last date, or not for the
# latest holdings.
dating_words <- function(book, holdings, inputs) {
  index <- inputs$calendar$index
  last <- max(book$dates)
  date <- format_origin(index[last])
  table <- holdings$table
  pending <- effective_places(table[["date"]], index, nrow(table)) > last
  behind <- book$marks$days[length(index), last_row(book$exposures) != 0]
  c(
    if (!book$real[length(book$real)]) {
      paste0("The portfolio holds no asset on ", date, ", so its risk is zero.")
    } else if (all(behind > 1)) {
      paste0(
        "No holding has a price after ", date, ", although the race goes on ",
        "to ", format_origin(index[length(index)]), ". The figures are for ",
        "the earlier date."
      )
    },
    if (any(pending)) {
      paste0(
        "The figures leave out ", counted(sum(pending), "row"), " of ",
        backquoted(holding_arguments[[holdings$kind]]), " dated after the ",
        "last price. To see the effect of such a trade now, date it ", date, "."
      )
    }
  )
}

# A caution for the present holdings that have under a quarter of a year's
# returns.
young_words <- function(book, inputs) {
  held <- book$assets[last_row(book$exposures) != 0]
  counts <- colSums(!is.na(inputs$data$returns[, held, drop = FALSE]))
  counts <- counts[counts < min(63L, length(book$dates) - longest_holiday)]
  if (length(counts) > 0L) {
    paste0(
      "Some histories are short: ", listed(paste(
        quoted(shown_names(names(counts), inputs$calendar)), "has",
        vapply(counts, counted, "", "return")
      )), ". Their volatilities and correlations are rough."
    )
  }
}

# The messages on what was filled in. They stay with the portfolio as notices.
tell_filled <- function(book, inputs) {
  index <- inputs$calendar$index
  kinds <- book$marks$kinds[book$dates, , drop = FALSE]
  held <- book$exposures != 0 & book$real
  gaps <- sum(rowSums(held & kinds %in% mark_kinds[c("shut", "missed")]) > 0L)
  if (gaps > 0L) {
    inform(
      "portfolio", "On ", counted(gaps, "date"), " a holding has no return. ",
      "It keeps its price on its market's usual holidays. On other days its ",
      "return is estimated from the other assets, until it has a price again."
    )
  }
  young <- book$assets[colSums(held & kinds == mark_kinds[["unlisted"]]) > 0L]
  if (length(young) > 0L) {
    firsts <- vapply(young, function(asset) {
      match(TRUE, !is.na(inputs$data$returns[, asset]))
    }, 0L)
    inform(
      "portfolio", "The history of ", listed(paste(
        quoted(shown_names(young, inputs$calendar)), "before",
        format_origin(index[firsts])
      )), " is filled in by simulation, from its first volatility and from ",
      "the other assets. The portfolio's backtest includes those dates."
    )
  }
}

tell_portfolio <- function(inputs, labels) {
  unforecast <- intersect(labels, inputs$unforecast)
  if (length(unforecast) > 0L) {
    inform(
      "portfolio", "The history of ",
      listed(quoted(shown_names(unforecast, inputs$calendar))), " is too ",
      "short for ", listed(quoted(inputs$models)), ". Its variance is an ",
      "exponential mean of its own squared returns."
    )
  }
  others <- setdiff(names(inputs$parts), labels)
  if (length(others) > 0L) {
    others <- shown_names(others, inputs$calendar)
    inform("portfolio", "Not held: ", listed(quoted(others)), ".")
  }
  if (is_staggered(inputs, labels)) {
    inform("closes", inputs$order$notice %||% c(
      "In some earlier years the holdings seemed to close at different hours, ",
      "and the correlations of those years allow for that."
    ))
  }
}

# The lines of the printout that say what is held. `weights` are the last.
holding_details <- function(holdings, weights, today, market) {
  weights <- weights[setdiff(names(weights), today$currencies)]
  rates <- holdings$currency
  dated <- !is.null(holdings$table[["date"]])
  c(
    Portfolio = listed(
      paste(shown_names(names(weights), market), signif(weights, 3L)),
      most = 12L
    ),
    Currency = if (length(rates) > 0L) {
      listed(paste(
        shown_names(names(rates), market), "at", shown_names(rates, market)
      ), most = 6L)
    },
    Returns = if (holdings$kind == "weight") {
      paste(
        "the log returns of", if (dated) "each date's" else "those",
        "weights, rebalanced at every close"
      )
    } else {
      paste(
        "from the profit and loss of",
        if (dated) "each date's" else "unchanged",
        "quantities"
      )
    }
  )
}
