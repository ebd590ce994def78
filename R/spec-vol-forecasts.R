#' Enter forecasts that were made elsewhere
#'
#' Use this function to compare forecasts from another source, such as Python or
#' a vendor, with the package's models. It turns a table of forecasts into a
#' model that you can pass to [vol_add()] or [vol_backtest()]. The forecasts are
#' matched to the race by date. The section "Terms" of [npvol][npvol-package]
#' defines race, league, origin, horizon and target.
#'
#' The package cannot check your forecasts for look-ahead bias. Make sure that
#' `origin` is the last date whose data were used to make the forecast. It must
#' not be the date that is forecast.
#'
#' @section How the table is matched to the race:
#' * **Missing origins.** If the table lacks an origin of the race, the forecast
#'   is `NA` and its status is `"no forecast given"`. A warning counts these
#'   forecasts. [vol_compare()] scores only the targets for which every model
#'   has a forecast.
#' * **Missing horizons.** If the table has no forecasts for a horizon, the
#'   status is `"horizon not given"`. The league for that horizon leaves this
#'   model out.
#' * **Sums.** A race sums its forecasts over each horizon. For a horizon of
#'   five steps, the table needs the forecasts for steps 1 to 5. You can instead
#'   give the sum itself, with `cumulative = TRUE`.
#' * **Unused rows.** A message counts the rows of the table that the race does
#'   not use. Rows dated after the end of the data are kept, so that
#'   [update()][update.vol_backtest] can use them later.
#' * **Units.** The forecasts are never rescaled. You get a warning if they are
#'   typically more than ten times, or less than a tenth of, the level of the
#'   series that they forecast.
#'
#' @inheritParams vol_spec
#' @param data A data frame with the columns `origin` and `forecast`. It may
#'   also have the columns `horizon` (1 if absent) and `asset`. `origin` holds
#'   dates, or row numbers for undated data. The column may instead be named
#'   `date`, as [read_series()] names it. Times without a UTC offset are read in
#'   the race's time zone. A variance must be in the squared units of the
#'   returns.
#' @param cumulative `TRUE` if each forecast is the sum over steps 1 to its
#'   `horizon`. `FALSE` if each forecast is for that single step.
#' @return An object of class `vol_spec`.
#' @examples
#' prices <- data.frame(
#'   date = as.Date("2020-01-01") + 0:699, close = EuStockMarkets[1:700, "DAX"]
#' )
#' race <- vol_race(prices, 400, horizon = 1, models = "gjr")
#' squares <- c(NA, diff(log(prices$close))^2)
#' monthly <- data.frame(
#'   origin = prices$date,
#'   forecast = c(stats::filter(squares, rep(1 / 22, 22), sides = 1))
#' )
#' vol_compare(vol_add(race, monthly = vol_forecasts(monthly[401:700, ])))
#' @export
vol_forecasts <- function(data, target = "variance", cumulative = FALSE) {
  new_spec("outside", "Forecasts made elsewhere", list(
    table = forecast_table(if (!missing(data)) data),
    target = check_target(target),
    cumulative = check_flag(cumulative, "cumulative")
  ))
}

forecast_table <- function(data) {
  if (!is.data.frame(data) || nrow(data) == 0L) {
    abort_argument(
      "data", "a data frame with `origin` and `forecast`", data,
      "Read a file first, as in vol_forecasts(read.csv(\"forecasts.csv\"))."
    )
  }
  columns <- stats::setNames(as.list(data), clean_names(names(data)))
  if (is.null(columns[["origin"]]) && !is.null(columns[["date"]])) {
    inform(
      "forecasts", "Took `date` as the origin: the last date that was used."
    )
    columns$origin <- columns[["date"]]
  }
  lacking <- setdiff(c("origin", "forecast"), names(columns))
  if (length(lacking) > 0L) {
    abort(
      "input", "`data` has no ", listed(backquoted(lacking), "or"), ". It has ",
      listed(backquoted(names(data)), most = 12L), ".",
      remedy = "Name the columns `origin` and `forecast`."
    )
  }
  origin <- columns[["origin"]]
  if (is.object(origin) || !is.numeric(origin)) {
    origin <- as_dates(origin, "origin")
  }
  if (inherits(columns$origin, "POSIXlt")) columns$origin <- origin
  horizon <- numeric_values(columns[["horizon"]] %||% 1, "horizon", NULL)
  table <- new_table(
    asset = as.character(columns[["asset"]] %||% ""), origin = origin,
    written = columns[["origin"]], horizon = horizon,
    forecast = numeric_values(columns[["forecast"]], "forecast", NULL)
  )
  refuse <- function(rows, cause, remedy) {
    if (any(rows)) {
      abort(
        "input", cause, " at ", describe_rows(which(rows)), ".", remedy = remedy
      )
    }
  }
  refuse(
    is.na(table$origin) | is.na(table$asset), "`origin` or `asset` is missing",
    "Fill it in, or remove those rows."
  )
  refuse(
    !(table$horizon >= 1 & table$horizon %% 1 == 0) %in% TRUE,
    "`horizon` is not a whole number above zero",
    "Give the number of rows from the origin to the date that is forecast."
  )
  refuse(
    duplicated(paste(table$asset, as.double(table$origin), table$horizon)),
    "`data` repeats an origin and a horizon",
    c(
      "Pass the forecasts of one model only. If they cover several assets or ",
      "horizons, add the columns `asset` and `horizon`."
    )
  )
  table
}

with_matched_assets <- function(spec, market) {
  given <- spec$how$table$asset
  matched <- matched_assets(unique(given), market)
  spec$how$table$asset <- matched[match(given, unique(given))]
  spec
}

# The rows of the table that are of this asset.
asset_forecasts <- function(table, label, asset, assets) {
  given <- unique(table$asset)
  if (length(given) == 1L && identical(assets, lone_asset) ||
        identical(given, "") && length(assets) == 1L) {
    return(table)
  }
  if (!any(given %in% assets)) {
    abort(
      "input", "The forecasts of ", quoted(label),
      if (identical(given, "")) {
        " have no `asset`."
      } else {
        c(" are of ", listed(quoted(given)), ".")
      },
      remedy = if (identical(assets, lone_asset)) {
        "Pass only the forecasts for the asset that is in the race."
      } else {
        c(
          "In the column `asset`, use the names ",
          listed(quoted(assets), most = 12L), "."
        )
      }
    )
  }
  take_table_rows(table, which(table$asset == asset))
}

bind_outside <- function(spec, label, asset, context) {
  how <- spec$how
  series <- target_series(role_columns(asset, context$specs), how$target, label)
  table <- asset_forecasts(how$table, label, asset$name, context$assets)
  origin <- table$origin
  if (is.object(series$index)) {
    origin <- origins_on_clock(table$written, series$index, label, context)
  }
  if (is.object(origin) != is.object(series$index)) {
    abort(
      "input", "The origins of ", quoted(label), " are dates, but the data ",
      "are indexed by ", date_kind(series$index), ".",
      remedy = "Give `origin` as row numbers, or run the race on dated data."
    )
  }
  dates <- list(data = series$index, origin = origin)
  if (is.object(origin)) dates <- common_dates(dates)
  dates <- lapply(dates, stamps_of)
  table$row <- match(dates$origin, dates$data)
  if (context$first) tell_unused(table, dates, label, context$plan, how)
  values <- outside_values(
    table, seq_along(series$y), context$plan, how$cumulative
  )
  # A portfolio's forecasts are multiplied by `scale` when they are read.
  # Outside forecasts are already on the final scale, so they are divided by it
  # here.
  if (!is.null(asset$scale)) values <- values / asset$scale
  status <- ifelse(is.na(values), "no forecast given", "ok")
  lacking <- colSums(!is.na(values)) == 0L & !all(is.na(values))
  status[, lacking] <- "horizon not given"
  roll <- function(schedule, which, plan) {
    rows <- schedule$windows$origin[which]
    checked_forecast(
      c(t(values[rows, ])), c(t(status[rows, ])),
      how$target == "measure" && min(series$y) < 0
    )
  }
  rolled_entrant(series, how$target, spec$title, roll)
}

# Times without a UTC offset are read in the time zone of the data.
# read_series() labels such times as UTC. So UTC times are also read in the
# data's zone, if more of them then match the race's origins.
origins_on_clock <- function(written, index, label, context) {
  zone <- attr(index, "tzone")
  origin <- as_dates(written, "origin", zone)
  own <- c(attr(origin, "tzone"), "")[1L]
  if (is.null(zone) || !inherits(origin, "POSIXct") || own == zone) {
    return(origin)
  }
  moved <- by_clock(origin, zone)
  origins <- as.double(utils::tail(index, 1L - joining_row(context$plan)))
  clock <- own %in% c("", "UTC") &&
    sum(as.double(moved) %in% origins) > sum(as.double(origin) %in% origins)
  if (context$first) {
    inform(
      "forecasts", "The data are in the zone ", zone, ". The origins of ",
      quoted(label), " were taken on the clock of ",
      if (clock) zone else if (own == "") "this R session" else own, "."
    )
  }
  if (clock) moved else origin
}

# The forecasts from some `rows` at the plan's horizons, as single steps or as
# sums, as the plan has them.
outside_values <- function(table, rows, plan, cumulative) {
  at <- function(horizon) {
    own <- table$horizon == horizon
    table$forecast[own][match(rows, table$row[own])]
  }
  do.call(cbind, lapply(plan$horizon, function(horizon) {
    if (cumulative == plan$cumulative || horizon == 1L) {
      at(horizon)
    } else if (cumulative) {
      at(horizon) - at(horizon - 1L)
    } else {
      steps <- do.call(cbind, lapply(seq_len(horizon), at))
      # A step that is not positive spoils its sum.
      ifelse(rowSums(steps <= 0) > 0, 0, rowSums(steps))
    }
  }))
}

tell_unused <- function(table, dates, label, plan, how) {
  start <- dates$data[min(joining_row(plan), length(dates$data))]
  read <- if (how$cumulative == plan$cumulative) {
    table$horizon %in% plan$horizon
  } else {
    table$horizon <= max(plan$horizon)
  }
  reasons <- list(
    "before the first origin of the race" = dates$origin < start,
    "after the data, which an update may use" =
      dates$origin > max(dates$data),
    "on a date for which the data have no row" = is.na(table$row),
    "of a horizon that the race does not have" = !read
  )
  first <- max.col(cbind(do.call(cbind, reasons), rep(1, nrow(table))), "first")
  for (k in intersect(seq_along(reasons), first)) {
    inform(
      "forecasts", quoted(label), " has ",
      counted(sum(first == k), "unused forecast"), " ", names(reasons)[k], ": ",
      describe_targets(unique(table$origin[first == k])), "."
    )
  }
}
