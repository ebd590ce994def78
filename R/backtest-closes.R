# The order in which the assets of a backtest close.

#' Markets that close at different hours
#'
#' New York's return of a date ends after Tokyo's, and overlaps Tokyo's next.
#' Taken date by date, it would leak Tokyo's future into a pooled forecast, and
#' the two would seem half as correlated as they are. So [vol_pool()] gives an
#' asset only the rows that closed no later than its own, and [vol_covariance()]
#' pairs all returns that overlap in time.
#'
#' The order of the closes is the first of these that there is. A message tells
#' of it, unless all close together.
#'
#' 1. The argument `closes`, or what was given as that to [vol_race()] or
#'    [vol_pool()].
#' 2. The times of day in the data, to the nearest hour, if they differ.
#' 3. The returns themselves. If one asset closes a share of the day after
#'    another, that share of their covariance is between its return and the
#'    other's next. Each asset gets the place in the day that best fits those
#'    covariances. Places are split into groups where they are 15% of a day's
#'    variance and 3 standard errors apart. This is done at the first forecast
#'    and every 126 dates after, from earlier dates alone.
#'
#' Groups that have the same holidays are likely to be of one market, where
#' small stocks also follow large ones. They need 4 standard errors. Their share
#' is first reduced by any lag in the other direction and by any lag within the
#' early group, since a later close would give neither.
#'
#' The returns cannot tell apart closes within an hour or two, nor place an
#' asset that is uncorrelated with the rest. Without returns, the changes in the
#' measure stand in for them.
#'
#' @param closes `NULL`; or the hour at which each asset closes, as numbers on
#'   one clock named by the assets, such as `c(tokyo = 6, new_york = 21)`; or
#'   one number if all close together.
#' @name npvol-closes
NULL

check_closes <- function(closes, assets) {
  if (is.null(closes)) {
    return(NULL)
  }
  if (!is.numeric(closes) || !all(is.finite(closes)) ||
        is.null(names(closes)) && length(closes) != 1L) {
    abort_argument(
      "closes", "hours named by the assets, or one for them all", closes,
      "Write c(tokyo = 6, new_york = 21)."
    )
  }
  if (is.null(names(closes))) {
    return(closes)
  }
  check_named_once(names(closes), "closes")
  lacking <- setdiff(assets, names(closes))
  if (length(lacking) > 0L) {
    abort(
      "argument", "`closes` has no hour for ", listed(quoted(lacking)), ".",
      remedy = "Pass `closes` with an hour for each asset."
    )
  }
  closes[assets]
}

check_named_once <- function(labels, name) {
  if (anyDuplicated(labels) > 0L) {
    abort(
      "argument", backquoted(name), " names ",
      listed(quoted(unique(labels[duplicated(labels)]))), " more than once.",
      remedy = "Give each asset one number."
    )
  }
}

# `hours` has numbers in the order of the closes, by date and asset. `notice`
# tells of them, or is NULL if they are all alike. The `returns` by date and
# asset may be at hand.
closing_order <- function(x, calendar, closes = NULL, returns = NULL) {
  closes <- by_matched_assets(closes %||% x$market$closes, x$market)
  closes <- check_closes(closes, names(calendar$assets))
  first <- min(vapply(names(calendar$assets), function(asset) {
    places_of(calendar, asset, first_origin(asset_view(asset, x)))
  }, 0L))
  hours <- if (is.null(closes)) {
    stamped_hours(calendar, first)
  } else {
    matrix(
      as.double(closes), length(calendar$index), length(calendar$assets), TRUE
    )
  }
  if (is.null(hours)) {
    return(found_order(x, calendar, first, returns))
  }
  source <- if (is.null(closes)) "By their times" else "By `closes`"
  list(hours = hours, notice = closing_notice(calendar, hours, source))
}

closing_notice <- function(calendar, hours, source) {
  assets <- shown_names(names(calendar$assets), calendar)
  groups <- split(assets, hours[nrow(hours), ])
  if (length(groups) > 1L) {
    each <- vapply(groups, function(group) listed(quoted(group), most = 8L), "")
    paste0(
      source, ", the assets close at different hours: first ",
      paste(each, collapse = "; then "), ". Pooling uses no row that closed ",
      "after an asset's own, and correlations pair the returns that overlap."
    )
  }
}

# The stage whose state is the order of the closes, which pooling reads.
advance_closes <- function(x, stage, name, earlier, from) {
  order <- closing_order(x, asset_calendar(x))
  list(state = without_repeats(tell_closing(order), stage$state$notice))
}

tell_closing <- function(order) {
  if (!is.null(order$notice)) inform("closes", order$notice)
  order
}

# From the times of day, if those up to the `first` origin differ.
stamped_hours <- function(calendar, first) {
  stamps <- calendar$assets[[1L]]$stamps
  days <- as.double(calendar$index)
  if (!inherits(calendar$index, "Date") || all(stamps %in% days)) {
    return(NULL)
  }
  hours <- on_calendar(calendar, function(asset) {
    rows <- calendar$assets[[asset]]
    hours <- round(rows$stamps / 3600) - 24 * days[rows$places]
    list(index = rows$stamps, values = hours)
  })
  spread <- apply(hours[seq_len(first), , drop = FALSE], 1L, stats::sd, TRUE)
  if (!isTRUE(mean(spread > 0, na.rm = TRUE) > 0.5)) {
    return(NULL)
  }
  # A day without a row has the hour of the one before, or else of the first.
  apply(hours, 2L, function(hour) {
    known <- which(!is.na(hour))
    hour[known[pmax(findInterval(seq_along(hour), known), 1L)]]
  })
}

# The returns of the models, or else of a column of the data; or NULL.
closing_returns <- function(x) {
  columns <- column_names(x[["data"]])
  named <- columns[tolower(columns) %in% c("ret", "return", "returns")]
  returns_of(x, NULL) %||% if (length(named) > 0L) returns_of(x, named[1L])
}

# The log of a measure less its recent mean.
measure_changes <- function(x) {
  series <- x$models[[1L]]$series
  logs <- log(replace(series$y, series$y <= 0, NA))
  list(
    index = series$index, values = logs - previous(exponential_mean(logs, 3))
  )
}

found_order <- function(x, calendar, first, moves) {
  returns <- if (is.null(moves)) lapply(views_of(x), closing_returns)
  measured <- is.null(moves) && all(lengths(returns) == 0L)
  moves <- moves %||% on_calendar(calendar, function(asset) {
    returns[[asset]] %||% measure_changes(asset_view(asset, x))
  })
  hours <- cpp_closing_groups(moves, first - 1L, thread_count())
  notice <- closing_notice(calendar, hours, "By their lagged correlations")
  if (is.null(notice) && measured) {
    notice <- paste(
      "The assets are taken to close together, which only returns could",
      "confirm."
    )
  }
  if (!is.null(notice)) {
    notice <- paste(notice, "If that is wrong, pass `closes`.")
  }
  list(hours = hours, notice = notice)
}
