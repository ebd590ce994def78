# The answer of a backtest. Its printout, its plot and its report all draw on
# this one list:
#   subject   what it is about
#   origins   the last date of each asset that is shown
#   model     the model to believe, and whether the user `picked` it
#   score     the losses at the shortest horizon, by which it was picked
#   others    the best models at the later horizons, named by those
#   figures   a row for each asset and horizon; see answer_figures()
#   risk      the result of vol_risk() for that model, or NULL
#   without   NULL, or each `day` that decides it, with the `model` and
#             `figures` without those, and whether they were `rerun`
#   safer     NULL, or the `model` and `figures` of the best value at risk that
#             is not rejected, where that of the model to believe is
#   cautions  what else to know before acting on it
#   notices   what was said of the data

answer_levels <- c(interval = 0.9, risk = 0.99)

# The stage that ends a race. It keeps the `scores`, the `answer`, and any
# `twin` of the race without its dominant days; or else the `reason` why the
# models cannot be compared. So a printout has nothing left to work out.
advance_answer <- function(x, stage, name, earlier, from) {
  scores <- tryCatch(answer_scores(x), npvol_error = identity)
  if (inherits(scores, "error")) {
    return(list(state = list(reason = conditionMessage(scores))))
  }
  twin <- race_without_days(x, stage$state$twin, from)
  answer <- build_answer(x, scores, most = most_printed_assets, twin = twin)
  list(state = list(
    scores = lapply(scores, bare_score), answer = answer, twin = twin
  ))
}

bare_score <- function(score) {
  score[c("criterion", "horizon", "table", "unshared")]
}

# A race of an earlier format has its stages still to run.
answered <- function(x) {
  x <- as_backtest(x)
  if (is_race(x) && is.null(stage_state(x, "(answer)"))) with_parts(x) else x
}

# The answer that a race has kept, or that for a `model` which the user picked.
# NULL for a backtest that is no race, or whose models cannot be compared.
race_answer <- function(x, model = NULL) {
  state <- stage_state(x, "(answer)")
  if (is.null(model)) {
    return(state$answer)
  }
  build_answer(
    x, state$scores %||% answer_scores(x), most = most_printed_assets,
    picked = model
  )
}

# `settings` are the arguments of vol_compare() that gave the `scores`. `risk`
# is that of every model if it is at hand, or FALSE if none is wanted. Only the
# first `most` assets get figures. The user may have `picked` the model.
build_answer <- function(x, scores = answer_scores(x), settings = list(),
                         risk = NULL, most = Inf,
                         twin = stage_state(x, "(answer)")$twin,
                         picked = NULL) {
  proxy <- settings[["proxy"]]
  model <- leading_model(x, picked, scores[[1L]])
  others <- vapply(scores, function(score) ranked_models(score)[1L], "")
  answer <- c(
    list(
      subject = subject_of(x), model = model, picked = !is.null(picked),
      score = bare_score(scores[[1L]]),
      others = stats::setNames(others, x$plan$horizon[seq_along(scores)])[-1L],
      origins = do.call(c, lapply(views_of(x, most), function(view) {
        utils::tail(view$models[[model]]$series$index, 1L)
      })),
      unshown = max(length(x$forecasts) - most, 0L), notices = data_notices(x)
    ),
    answer_figures(x, model, proxy, risk, most)
  )
  won <- !answer$picked && model == others[1L]
  again <- if (won) twin_answer(twin, settings, if (isFALSE(risk)) FALSE)
  answer$without <- if (!is.null(again) && differs_much(again, answer)) {
    again
  } else if (won) {
    rescored_answer(x, scores[[1L]], proxy, risk)
  }
  answer$safer <- safer_risk(x, answer, risk)
  answer$cautions <- c(data_cautions(x), if (is.null(again)) dominance_words(x))
  answer
}

# A score for each horizon; across assets, for the shortest alone.
answer_scores <- function(x, comparison = NULL) {
  at <- if (is_across_assets(x)) 1L else seq_along(x$plan$horizon)
  comparison$scores[at] %||% plain_scores(x, x$plan$horizon[at], TRUE)
}

# The `risk` of one model, and its `figures`: the `forecast` and its `status`,
# the annual `volatility` in percent with its `lower` and `upper` end, or why
# that is `unsettled`, and the `var`, `es` and `verdict` as text.
answer_figures <- function(x, label, proxy = NULL, risk = NULL, most = Inf) {
  views <- views_of(x, most)
  first <- views[[1L]]
  if (nrow(rows_beyond(first, label)) == 0L) {
    return(NULL)
  }
  x$market$assets <- x$market$assets[names(views)]
  risk <- if (!isFALSE(risk)) risk %||% answer_risk(x, label)
  tables <- Map(function(view, asset) {
    record <- forecast_record(view, label, asset_part(proxy, x$market, asset))
    own <- if (!is.null(risk)) results_of(risk)[[asset]]
    table_of(c(
      forecast_figures(view, label, record),
      risk_figures(own, label, x$plan$horizon)
    ))
  }, views, names(views))
  # The answer needs no past figure of risk.
  if (!is.null(risk)) risk <- without_sources(risk)
  names(tables) <- shown_names(names(tables), x$market)
  list(
    risk = risk, figures = stack_assets(tables, x),
    squares = shows_squares(first$models[[label]], proxy %||% first$proxy)
  )
}

# NULL without returns, or with too few.
answer_risk <- function(x, labels, ...) {
  if_available(silently(
    risk_of_backtest(x, NULL, answer_request, labels[1L], labels, ...)
  ))
}

forecast_figures <- function(x, label, record) {
  rows <- rows_beyond(x, label)
  part <- volatility_part(x, label)
  volatility <- in_percent(annual_volatility(x, rows), part)
  ends <- vapply(
    rows$horizon, interval_factors(x, record), c(0, 0),
    answer_levels[["interval"]]
  )
  per_year <- x$meaning$per_year
  c(
    rows[c("origin", "horizon", "forecast", "status")],
    list(
      span = horizon_names(rows$horizon, per_year, x$plan$cumulative),
      volatility = volatility, lower = volatility * ends[1L, ],
      upper = volatility * ends[2L, ],
      unsettled = paste(unsettled_words(part, per_year), collapse = " ")
    )
  )
}

risk_figures <- function(risk, label, horizon) {
  if (is.null(risk)) {
    return(list(var = "", es = "", verdict = ""))
  }
  picked <- function(rows) {
    rows <- rows[rows$model == label & rows$level == answer_levels[["risk"]], ]
    rows[match(horizon, rows$horizon), ]
  }
  beyond <- picked(risk$beyond)
  verdict <- picked(risk$tests)$verdict
  list(
    var = format_returns(beyond$var, risk$returns),
    es = format_returns(beyond$es, risk$returns),
    verdict = ifelse(is.na(verdict), "", verdict)
  )
}

# The answer of the race without its dominant days, or NULL.
twin_answer <- function(twin, settings, risk) {
  if (is.null(twin)) {
    return(NULL)
  }
  race <- twin$race
  if_available(silently({
    comparison <- if (length(settings) > 0L) {
      do.call(vol_compare, c(list(race), settings), quote = TRUE)
    }
    model <- leading_model(
      race, NULL, (comparison$scores %||% plain_scores(race))[[1L]]
    )
    figures <- answer_figures(race, model, settings[["proxy"]], risk)$figures
    list(day = twin$days, model = model, figures = figures, rerun = TRUE)
  }))
}

# Any other day is only left out of the losses.
rescored_answer <- function(x, score, proxy, risk) {
  found <- deciding_target(score)
  if (!is.null(found) && !is_across_assets(x)) {
    risk <- risk %||% answer_risk(x, found$model, x$plan$horizon[1L])
    found$figures <- answer_figures(x, found$model, proxy, risk)$figures
  }
  found
}

differs_much <- function(one, other) {
  one$model != other$model ||
    any(
      abs(log(one$figures$forecast / other$figures$forecast)) > log(1.5),
      na.rm = TRUE
    )
}

safer_risk <- function(x, answer, risk) {
  if (is_across_assets(x) ||
        !isTRUE(answer$figures$verdict[1L] %in% rejections)) {
    return(NULL)
  }
  risk <- risk %||% answer_risk(x, model_labels(x), x$plan$horizon[1L])
  tests <- if (!is.null(risk)) leading_tests(risk)
  model <- tests$model[tests$verdict %in% "not rejected"][1L]
  if (isTRUE(!is.na(model))) {
    list(model = model, figures = risk_figures(risk, model, x$plan$horizon))
  }
}
