# The result of vol_risk() for a backtest does not store its past figures. It
# stores the `sources` from which they are computed, which take a fifth of the
# memory. The fields are:
#   groups         for each model and horizon, the `variance` of each forecast,
#                  and the number of its table in `outcomes`
#   outcomes       the distinct tables of `origin`, `target` and `actual`. For a
#                  portfolio they also have the `size` of book_record()
#   shapes         from tail_shapes(), or NULL for the method "history"
#   level, summed  the levels, and whether returns are summed over the horizon

packed_groups <- function(groups) {
  outcomes <- list()
  groups <- lapply(groups, lapply, function(rows) {
    outcome <- as.list(
      rows[names(rows) %in% c("origin", "target", "actual", "size")]
    )
    place <- Position(function(other) identical(other, outcome), outcomes)
    if (is.na(place)) {
      place <- length(outcomes) + 1L
      outcomes[[place]] <<- outcome
    }
    list(horizon = rows$horizon[1L], variance = rows$variance, outcomes = place)
  })
  list(groups = groups, outcomes = outcomes)
}

# The figures of a long position, by horizon, model and level.
figures_from <- function(sources, models = names(sources$groups)) {
  simulated <- !is.null(sources$shapes)
  tails <- history_tails(FALSE)
  if (simulated) tails <- simulated_tails(sources$shapes)
  steps_of <- function(horizon) if (sources$summed) horizon else 1L
  tables <- do.call(c, lapply(models, function(label) {
    groups <- lapply(sources$groups[[label]], function(group) {
      table_of(c(
        list(model = label), group[c("horizon", "variance")],
        sources$outcomes[[group$outcomes]]
      ))
    })
    model_figures(
      groups, tails, sources$level, steps_of, simulated && sources$summed
    )
  }))
  stack_tables(
    tables[order(vapply(tables, function(rows) rows$horizon[1L], 0))]
  )
}

# The past figures whose outcome has been observed, for all models or for one.
risk_rows <- function(x, model = NULL) {
  rows <- x[["rows"]]
  if (!is.null(rows)) {
    return(if (is.null(model)) rows else rows[rows$model == model, ])
  }
  rows <- figures_from(x$sources, model %||% names(x$sources$groups))
  as_position(
    met_rows(rows), x[names(x) %in% c("side", "value", "money")], x$returns
  )
}

without_sources <- function(x) {
  x$sources <- NULL
  x$assets <- if (!is.null(x[["assets"]])) lapply(x$assets, without_sources)
  x
}
