# The stage that raises the variance of the days that a user has marked.

#' Events such as earnings
#'
#' A day with an earnings report or a vote often has several times the usual
#' variance, and its date is known in advance. Give a race those dates, and each
#' forecast whose horizon holds one is raised. So are the value at risk, the
#' covariance and any portfolio of the race.
#'
#' Mark the first day whose return holds the news. For a report after the close,
#' that is the next trading day. A date without trading counts on the next day
#' with trading. Give the past dates too, because the race learns from them how
#' large the effect is. The answer names every event within its horizons.
#'
#' `events` may be any of these.
#'
#' * Dates, which apply to every asset.
#' * A data frame with a column `date`. A column `asset` names the asset of each
#'   row. A column `ratio` states the variance of that day as a multiple of the
#'   usual variance, as option prices may imply it; `NA` lets the race learn it.
#' * The name of a column of `data` that is 1 or `TRUE` on those days. For a
#'   coming event, add a row that has its date and no price.
#'   [update()][update.vol_backtest] reads that column of later rows too.
#'
#' A column of that kind is found without `events` if its name is `earnings`,
#' `event` or `events`.
#'
#' @section Method:
#' Each model has its own ratio for each asset, since some models already expect
#' a quarterly jump. The ratio is the mean of the actual value over the forecast
#' on the past event days. Each day counts as at most 50. The mean starts from
#' an assumed ratio of 5, with the weight of two events, and is at least 1.
#'
#' A forecast over \eqn{h} days with \eqn{n} events is multiplied by
#' \eqn{1 + n (ratio - 1) / h}. The past returns of event days are divided by
#' the root of the ratio before the tails are fitted, so that an event is not
#' counted twice. In a covariance, the added variance is correlated only among
#' the assets that have an event.
#'
#' Models that [vol_add()] added are left as they are. The other models still
#' take the move of an event day as news about the following days.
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
