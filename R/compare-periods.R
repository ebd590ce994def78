# A league for each sub-period. The losses are computed once, for the whole
# sample. Each period then averages and tests the losses that fall within it.

# Adds the element `periods` to the league: a list with one entry for each
# period, named by its label. An entry has a `table` and `scores`. The scores
# are in the same order as `league$scores`, with NULL where the period has no
# target.
with_periods <- function(league, periods, benchmark) {
  if (is.null(periods)) {
    return(league)
  }
  index <- sort(unique(shared_targets(lapply(league$scores, `[[`, "index"))))
  spans <- period_spans(periods, index)
  league$periods <- Map(function(span, label) {
    days <- index_days(index)
    if (!any(days >= span[1L] & days <= span[2L])) {
      abort(
        "argument", "`periods` leaves ", quoted(label), " without a target.",
        remedy = c("Choose periods within ", describe_span(index), ".")
      )
    }
    score_period(league, span, benchmark)
  }, spans, names(spans))
  league
}

score_period <- function(league, span, benchmark) {
  assets <- lapply(results_of(league), function(result) {
    lapply(result$scores, score_within, span, benchmark, league$method)
  })
  scores <- lapply(seq_along(league$scores), function(k) {
    each <- Filter(length, lapply(assets, `[[`, k))
    if (length(each) == 0L) {
      NULL
    } else if (is_across_assets(league)) {
      models <- league$scores[[k]]$table$model
      pool_scores(each, benchmark, league$method, models)
    } else {
      each[[1L]]
    }
  })
  list(scores = scores, table = dated_tables(assets, league))
}

score_within <- function(score, span, benchmark, method) {
  days <- index_days(score$index)
  keep <- days >= span[1L] & days <= span[2L]
  if (any(keep)) {
    score$index <- score$index[keep]
    score_losses(
      score, score$losses[keep, , drop = FALSE], score$criterion, benchmark,
      method
    )
  }
}

# One table of each asset's scores, with their first and last targets.
dated_tables <- function(assets, league) {
  scored <- Filter(length, lapply(assets, Filter, f = length))
  tables <- lapply(scored, function(scores) {
    stack_tables(lapply(scores, function(score) {
      ends <- score$index[c(1L, length(score$index))]
      table_of(c(score$table, list(from = ends[1L], to = ends[2L])))
    }))
  })
  stack_assets(tables, league)
}

whole_period <- "All"

periods_table <- function(x) {
  tables <- lapply(x$periods, `[[`, "table")
  tables[[whole_period]] <- dated_tables(
    lapply(results_of(x), `[[`, "scores"), x
  )
  table <- stack_tables(tables)
  table$period <- rep(names(tables), vapply(tables, nrow, 0L))
  table[c(names(x$table), "period", "from", "to")]
}

# The k-th score of each period that has one, followed by the k-th score of the
# whole sample.
period_scores <- function(x, k) {
  scores <- lapply(x$periods, function(period) period$scores[[k]])
  c(Filter(length, scores), stats::setNames(x$scores[k], whole_period))
}

# The first and last day of each period, in a list named by the periods' labels.
period_spans <- function(periods, index) {
  spans <- if (is.list(periods) && !is.object(periods)) {
    lapply(periods, listed_span, index)
  } else if (is_number(periods)) {
    equal_spans(periods, index)
  } else if (is_string(periods) && !grepl("[0-9]", periods)) {
    calendar_spans(periods, index)
  } else if (is.atomic(periods) && length(periods) > 0L) {
    spans_from_breaks(periods, index)
  }
  if (length(spans) == 0L) {
    abort_argument(
      "periods",
      "a number of periods, \"year\", a vector of dates or a list of pairs",
      periods
    )
  }
  labels <- names(spans) %||% character(length(spans))
  unnamed <- is.na(labels) | labels == ""
  labels[unnamed] <- paste("Period", which(unnamed))
  if (anyDuplicated(c(whole_period, labels)) > 0L) {
    abort(
      "argument", "The names of `periods` must differ from each other and ",
      "from ", quoted(whole_period), ", which is the whole sample.",
      remedy = "Rename the periods."
    )
  }
  stats::setNames(spans, labels)
}

listed_span <- function(pair, index) {
  if (length(pair) != 2L) {
    abort_argument(
      "periods", "a list in which each element is a first and a last target",
      pair, "Write NA for an end that is open."
    )
  }
  end <- function(k, open) {
    if (is.na(pair[k])) open else check_limit(pair[k], "periods", index)
  }
  c(end(1L, -Inf), end(2L, Inf))
}

equal_spans <- function(count, index) {
  days <- unique(index_days(index))
  if (!are_counts(count, 1, min(length(days), 100))) {
    abort_argument(
      "periods",
      paste("a whole number of periods from 1 to", min(length(days), 100)),
      count,
      c(
        "To split the sample at a date, give the date as a string. For ",
        "undated data, give a list such as `list(c(NA, 499), c(500, NA))`."
      )
    )
  }
  part <- ceiling(seq_along(days) * count / length(days))
  unname(lapply(split(days, part), range))
}

calendar_spans <- function(unit, index) {
  unit <- check_choice(unit, "periods", c("year", "quarter", "month"))
  if (!is.object(index)) {
    abort(
      "argument", "`periods = ", quoted(unit), "` needs data with dates.",
      remedy = "Give a number of periods, as in `periods = 3`."
    )
  }
  days <- index_days(index)
  dates <- .Date(days)
  labels <- format(dates, if (unit == "month") "%Y-%m" else "%Y")
  if (unit == "quarter") labels <- paste(labels, quarters(dates))
  lapply(split(days, factor(labels, unique(labels))), range)
}

# Each break starts a period. If the break has a name, that name labels the
# period.
spans_from_breaks <- function(breaks, index) {
  starts <- vapply(seq_along(breaks), function(k) {
    check_limit(breaks[k], "periods", index)
  }, 0)
  starts <- c(-Inf, sort(stats::setNames(starts, names(breaks))))
  days <- index_days(index)
  ends <- vapply(c(starts[-1L], Inf), function(start) {
    max(days[days < start], -Inf)
  }, 0)
  Map(c, starts, ends)
}
