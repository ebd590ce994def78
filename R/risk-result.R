# The result of vol_risk(). Every figure is first computed for a long position.
# For a short position the returns are negated beforehand, and as_position()
# restores their signs.

# The tests of each model at one horizon and level. `coverage` says whether to
# run the slow coverage tests, which a verdict does not need. Losses are
# compared on the targets that all models have, apart from the `unranked`
# models.
ranked_tests <- function(rows, labels, horizon, level, coverage, unranked) {
  targets <- sort(unique(as.double(rows$target)))
  place <- places_in(rows$target, targets)
  ranked <- !rows$model %in% unranked
  shared <- ranked & tabulate(place[ranked], length(targets))[place] ==
    length(unique(rows$model[ranked]))
  losses <- fissler_ziegel(rows$actual, rows$var, rows$es, 1 - level)
  daily <- horizon == 1L && are_daily(
    rows$target[match(seq_along(targets), place)]
  )
  places <- split(seq_along(place), factor(rows$model, labels))
  table <- stack_tables(Map(function(label, at) {
    figures <- take_table_rows(rows[c("actual", "var", "es")], at)
    tests <- tail_tests(figures, 1 - level, horizon, coverage)
    scored <- losses[at[shared[at]]]
    c(
      list(model = label, horizon = horizon, level = level), tests,
      list(
        loss = if (length(scored) > 0L) mean(scored) else NA_real_, rank = 0L
      ),
      tail_verdict(
        figures$actual < figures$var, 1 - level, horizon, tests$shortfall_p
      ),
      traffic_light(figures$actual < figures$var, daily && level == 0.99)
    )
  }, labels, places, USE.NAMES = FALSE))
  table$rank <- rank(table$loss, "keep", "min")
  table
}

# `rows` holds the figures. A figure for the period after the data has no
# target. `part` gives the kind and the units of the returns, from the record of
# meaning.
new_risk <- function(rows, kind, request, part, summed = FALSE,
                     unranked = NULL) {
  past <- !is.na(rows$target)
  scored <- met_rows(rows)
  cases <- expand.grid(level = request$level, horizon = unique(rows$horizon))
  if (kind == "fit") cases <- cases[cases$horizon == 1L, ]
  tests <- Map(function(horizon, level) {
    at <- which(scored$horizon == horizon & scored$level == level)
    ranked_tests(
      take_table_rows(scored, at), unique(rows$model), horizon, level,
      !isTRUE(request$verdicts_only), unranked
    )
  }, cases$horizon, cases$level)
  beyond <- take_table_rows(rows, which(!past))
  shown <- function(rows) as_position(rows, request, part)
  next_rows <- shown(beyond)
  next_rows[c("origin", "target", "actual", "actual_value")] <- NULL
  structure(
    list(
      format = saved_format, kind = kind, summed = summed, rows = shown(scored),
      beyond = next_rows,
      tests = stack_tables(tests), origins = beyond$origin, returns = part,
      side = request$side, value = request$value,
      method = if (kind != "limits") request$method
    ),
    class = "vol_risk"
  )
}

met_rows <- function(rows) {
  take_table_rows(
    rows, which(!is.na(rows$target) & !is.na(rows$var + rows$actual))
  )
}

# The rows with the signs of the returns as they were, and any losses in money.
as_position <- function(rows, request, part) {
  sign <- side_sign(request$side)
  for (name in intersect(c("var", "es", "actual"), names(rows))) {
    rows[[name]] <- sign * rows[[name]]
  }
  if (!is.null(request[["money"]])) {
    return(in_money(rows, request$money, sign, unit_sizes[[part$units]]))
  }
  if (is.null(request$value)) {
    return(rows)
  }
  if (is.na(part$units)) {
    abort(
      "argument", "`value` needs the units of ", backquoted(part$name),
      ", which cannot be determined from the size of the returns.",
      remedy = "Pass `units = \"decimal\"` or `units = \"percent\"`."
    )
  }
  lost <- function(returns) {
    change <- returns * unit_sizes[[part$units]]
    change <- if (part$kind == "log") expm1(change) else pmax(change, -1)
    -sign * request$value * change
  }
  rows[c("var_value", "es_value")] <- list(lost(rows$var), lost(rows$es))
  rows
}

# Adds the losses in money to the rows of a portfolio of quantities. The returns
# come in as book_record() defines them. They go out as the log return that the
# gain or loss in money makes on the base. So the amount of cash has no effect
# on a figure in money.
in_money <- function(rows, money, sign, unit) {
  at <- places_in(rows$origin, money$origin)
  gross <- money$gross[at]
  base <- money$base[at]
  for (name in c("var", "es", "actual")) {
    change <- gross * expm1(rows[[name]] * unit * base / gross)
    rows[[name]] <- log1p(pmax(change / base, -0.999)) / unit
    rows[[paste0(name, "_value")]] <- -sign * change
  }
  rows
}

# The tests of one asset with their verdicts. Results saved in formats 1 and 2
# have no verdicts, so these are computed here.
judged_tests <- function(x) {
  tests <- x$tests
  if (!is.null(tests[["verdict"]])) {
    return(tests)
  }
  cbind(tests, stack_tables(lapply(seq_len(nrow(tests)), function(i) {
    rows <- x$rows[
      x$rows$model == tests$model[i] & x$rows$horizon == tests$horizon[i] &
        x$rows$level == tests$level[i],
    ]
    tail_verdict(
      rows$actual < rows$var, 1 - tests$level[i], tests$horizon[i],
      tests$shortfall_p[i]
    )
  })))
}
