# The stage that raises the variance of the days that a user has marked.

#' Events such as earnings
#'
#' A day with an earnings report or a vote often has several times the usual
#' variance, and its date is known in advance. Pass such dates to [vol_race()]
#' as `events`. The race then raises every forecast whose horizon includes an
#' event. The value at risk, the covariance matrix and any portfolio made from
#' the race allow for the events too.
#'
#' Give the first date whose return reflects the news. For a report that is
#' published after the close, this is the next trading day. An event on a date
#' without trading is moved to the next trading day.
#'
#' Give the dates of past events too, because the race estimates the size of the
#' effect from them. The race's printout lists the coming events that fall
#' within its forecast horizons.
#'
#' `events` may take any of these forms.
#'
#' * A vector of dates, which apply to every asset.
#' * A data frame with a column `date`. An optional column `asset` names the
#'   asset of each event. An optional column `ratio` gives the variance of the
#'   event day as a multiple of the usual variance. You might take this ratio
#'   from option prices. Where `ratio` is `NA`, the race estimates it.
#' * The name of a column of `data` that is 1 or `TRUE` on event days. For a
#'   coming event, add a row that has its date and no price.
#'   [update()][update.vol_backtest] also reads this column in later rows.
#'
#' If such a column is named `earnings`, `event` or `events`, the race uses it
#' even without the argument `events`.
#'
#' @section Method:
#' The ratio is estimated separately for each model and asset, because some
#' models already expect a jump every quarter. On each past event day, the
#' actual value is divided by the model's forecast, and the result is capped
#' at 50. With \eqn{m} such values \eqn{q_1, \ldots, q_m}, the estimated ratio
#' is
#' \deqn{r = \max\{1, (2 \times 5 + q_1 + \ldots + q_m) / (2 + m)\}.}
#' So the estimate starts from an assumed ratio of 5, which has the weight of
#' two events.
#'
#' A forecast over \eqn{h} days that include \eqn{n} events is multiplied by
#' \eqn{1 + n (r - 1) / h}. The past returns of event days are divided by
#' \eqn{\sqrt{r}} before the tails of the return distribution are fitted. This
#' keeps an event from being counted twice. In a covariance matrix, the added
#' variance is correlated only among the assets that have an event.
#'
#' Forecasts from [vol_spec()] and [vol_forecasts()] are not adjusted. All the
#' package's models are adjusted, including those that [vol_add()] added. These
#' models still treat the return of an event day like any other return when they
#' forecast the following days.
#' @examples
#' prices <- data.frame(
#'   date = as.Date("2020-01-01") + 0:499, close = EuStockMarkets[1:500, "DAX"]
#' )
#' vote <- data.frame(date = max(prices$date) + 3, ratio = 8)
#' vol_race(prices, 250, models = "gjr", events = vote)
#' @name npvol-events
NULL

event_prior <- c(ratio = 5, events = 2, most = 50)

# The race with these events, whose stage runs before the answer.
with_events <- function(x, events) {
  if (is.null(events)) {
    return(x)
  }
  x$market$events <- events
  last <- names(x$stages) %in% c("(events)", names(answer_stages()))
  x$stages <- c(
    x$stages[!last], list(`(events)` = new_stage("events", NULL)),
    x$stages[names(x$stages) %in% names(answer_stages())]
  )
  x
}

# Its state has, for each asset that has events, the effects on each model in
# the form of event_factors().
advance_events <- function(x, stage, name, earlier, from) {
  table <- x$market$events$table
  table <- table[order(table$date), ]
  list(state = Filter(length, lapply(views_of(x), function(view) {
    own <- table[is.na(table$asset) | table$asset == view$name, ]
    labels <- if (nrow(own) > 0L) setdiff(names(view$models), own_models(x))
    view["events"] <- list(NULL)
    lapply(stats::setNames(nm = labels), model_events, view, own)
  })))
}

# Beside what event_factors() needs, the effects have each event's `date`.
model_events <- function(label, x, table) {
  index <- x$models[[label]]$series$index
  days <- index_days(c(index, next_dates(index, max(x$plan$horizon))))
  rows <- findInterval(as.double(table$date), days, left.open = TRUE) + 1L
  kept <- which(rows > 1L & rows <= length(days) & !duplicated(rows))
  rows <- rows[kept]
  steps <- x$plan$horizon[1L]
  past <- model_rows(x, label, steps)
  ratios <- (past$actual / past$forecast)[
    places_in(index[rows - 1L], past$origin)
  ]
  ratios <- pmin(1 + steps * (ratios - 1), event_prior[["most"]])
  seen <- which(is.finite(ratios) & is.na(table$ratio[kept]))
  weight <- event_prior[["events"]]
  learnt <- (weight * event_prior[["ratio"]] + cumsum(c(0, ratios[seen]))) /
    (weight + c(0L, seq_along(seen)))
  list(
    date = table$date[kept], rows = rows, ratio = table$ratio[kept],
    known = rows[seen] - 1L + steps, learnt = pmax(learnt, 1)
  )
}

# The `returns` of a view, with those of event days at the size of a usual day.
without_events <- function(returns, x) {
  labels <- names(Filter(function(model) {
    model$target == "variance"
  }, x$models[names(x$models) %in% names(x$events)]))
  if (length(labels) > 0L) {
    label <- c(intersect("ensemble", labels), labels)[1L]
    events <- x$events[[label]]
    at <- places_in(x$models[[label]]$series$index[events$rows], returns$index)
    sizes <- sqrt(event_factors(events, events$rows - 1L, 1L))[!is.na(at)]
    at <- at[!is.na(at)]
    returns$values[at] <- returns$values[at] / sizes
  }
  returns
}

# A caution for the coming events of these `assets`, with the ratio that the
# model `label` gives each.
event_words <- function(x, label, assets = names(x$forecasts)) {
  state <- stage_state(x, "(events)")
  each <- unlist(lapply(intersect(assets, names(state)), function(asset) {
    events <- state[[asset]][[label]]
    coming <- which(
      events$rows > length(x$forecasts[[asset]][[label]]$series$y)
    )
    if (length(coming) == 0L) {
      return(NULL)
    }
    count <- length(events$known)
    learnt <- paste0(
      format_fixed(events$learnt[count + 1L], 1L), " times, ",
      if (count == 0L) {
        "which is assumed because there is no past event to learn from"
      } else {
        paste("learnt from", counted(count, "past event"))
      }
    )
    ratio <- events$ratio[coming]
    paste0(
      format(events$date[coming]),
      if (is_across_assets(x)) {
        paste(" in", quoted(shown_names(asset, x$market)))
      },
      " (",
      ifelse(
        is.na(ratio), learnt, paste(signif(ratio, 3L), "times, as stated")
      ),
      ")"
    )
  }))
  if (length(each) > 0L) {
    paste0(
      "The figures allow for coming events, whose days have several times the ",
      "usual variance: ", listed(each, most = 8L), "."
    )
  }
}
