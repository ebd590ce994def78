# The order in which the assets of a backtest close.

#' Markets that close at different hours
#'
#' Markets close at different hours, so returns with the same date may cover
#' different periods. This page explains how the package allows for that, and
#' how to state the closing times yourself.
#'
#' For example, New York closes after Tokyo. New York's return for a date
#' therefore overlaps Tokyo's return for the next date. Matching the returns by
#' date alone would cause two errors. A pooled forecast for Tokyo would have
#' look-ahead bias, and the two markets would seem only half as correlated as
#' they are.
#'
#' To avoid these errors, [vol_pool()] corrects an asset's forecast only with
#' data from markets that closed no later than that asset. [vol_covariance()]
#' pairs all returns that overlap in time.
#'
#' @section How the order of closing is found:
#' The package uses the first of these sources that is available. A message
#' reports the order, unless all the assets close together.
#'
#' 1. The argument `closes`, or the `closes` that you gave earlier to
#'    [vol_race()] or [vol_pool()].
#' 2. The times of day in the data, rounded to the nearest hour, if they differ
#'    between the assets.
#' 3. An estimate from the returns; see "Method". If there are no returns, the
#'    changes in the realized measure are used instead.
#'
#' The estimate cannot separate closing times that are within an hour or two of
#' each other. Nor can it find the closing time of an asset that is uncorrelated
#' with the others. Pass `closes` in these cases.
#'
#' @section Method:
#' Here the time of day is measured in variance, not in hours: a fraction
#' \eqn{p} of a day is a period that has the fraction \eqn{p} of the day's
#' variance. Suppose that asset B closes a fraction \eqn{p} of a day after asset
#' A. Then a fraction \eqn{p} of their total covariance is between B's return
#' and A's next return. Each asset is given the position in the day that best
#' fits these lagged covariances.
#'
#' The assets are then split into groups that close together. Two groups are
#' separated if their positions differ by at least 15% of a day, and
#' by at least 3 standard errors. The groups are estimated at the first forecast
#' origin, and again every 126 dates, always from earlier dates only.
#'
#' Two groups that have the same holidays probably belong to one market. Lagged
#' covariances also arise within a market, because small stocks follow large
#' stocks. Such groups must therefore differ by 4 standard errors. Their
#' fraction \eqn{p} must also exceed 15% after two amounts are subtracted from
#' it. Let A be the earlier group and B the later group. A later closing time
#' would cause neither of these amounts:
#'
#' * the absolute value of the lag in the opposite direction, which is the
#'   fraction of the total covariance that is between A's return and B's next
#'   return;
#' * the lag-one autocorrelation of A's summed standardised returns, if that
#'   autocorrelation is positive.
#'
#' @param closes `NULL`, or a numeric vector of the hour at which each asset
#'   closes. Name the hours by asset, and give them all in one time zone, as in
#'   `c(tokyo = 6, new_york = 21)`. Give one number if all the assets close
#'   together.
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

# Returns `hours` and `notice`. `hours` is a matrix by date and asset, in which
# a larger number means a later close. `notice` is a message about the order, or
# NULL if all the assets close together. The caller may pass the `returns` by
# date and asset if it has them already.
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
      paste(each, collapse = "; then "), ". Pooling uses no data from after ",
      "an asset's close, and correlations pair the returns that overlap."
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
      "The assets are taken to close together. Without returns, this cannot",
      "be checked."
    )
  }
  if (!is.null(notice)) {
    notice <- paste(notice, "If that is wrong, pass `closes`.")
  }
  list(hours = hours, notice = notice)
}
