# The answer of a backtest is one list, from which its printout, its plot and
# its report are all made. The fields are:
#   subject   the name of the asset, the assets or the portfolio
#   origins   the last date of each asset that is shown
#   per_year  the number of rows in a year
#   model     the model whose figures are shown. `picked` says whether the user
#             chose it, and `alone` whether it is the only model
#   members   for an ensemble, its latest weights
#   ranked_as the ensemble that forecasts the series against which the league
#             is scored
#   score     the losses at the shortest horizon, or NULL if there are none yet
#   others    the best model at each later horizon, named by the horizon
#   figures   a row for each asset and horizon; see answer_figures()
#   risk      the result of vol_risk() for `model`, or NULL
#   ends      for a portfolio, the date on which each horizon ends
#   cautions  warnings that the user should read before acting on the figures
#   serial    a note on how autocorrelated returns changed the figures
#   notices   the messages that were given about the data

answer_levels <- c(interval = 0.9, risk = 0.99)

# The last stage of a race. It stores the `scores` and the `answer`, so that
# printing needs no computation. If the models cannot be compared, it stores the
# `reason` instead.
advance_answer <- function(x, stage, name, earlier, from) {
  scores <- tryCatch(answer_scores(x), npvol_error = identity)
  if (inherits(scores, "error")) {
    return(list(state = list(reason = conditionMessage(scores))))
  }
  answer <- build_answer(x, scores, most = most_printed_assets)
  list(state = list(scores = lapply(scores, bare_score), answer = answer))
}

bare_score <- function(score) {
  score[c("criterion", "horizon", "table", "unshared", "late")]
}

# A race that was saved in an earlier format has no stored answer. Its stages
# are run here.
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
# is the result of vol_risk() for every model if the caller has it, or FALSE if
# no risk figures are wanted. Only the first `most` assets get figures. `picked`
# is the model that the user chose, if any.
build_answer <- function(x, scores = answer_scores(x), settings = list(),
                         risk = NULL, most = Inf, picked = NULL) {
  score <- scores[1L][[1L]]
  model <- leading_model(x, picked, score)
  others <- vapply(scores, function(score) ranked_models(score)[1L], "")
  shown <- with_assets(x, assets_with(x, model))
  ensembles <- setdiff(names(stages_of_kind(x, "ensemble")), x$hidden)
  c(
    list(
      subject = subject_of(x), model = model, picked = !is.null(picked),
      alone = length(all_model_labels(x)) == 1L,
      members = if (model %in% ensembles) last_weights(x, model),
      ranked_as = utils::tail(ensembles, 1L), score = bare_score(score),
      others = stats::setNames(others, x$plan$horizon[seq_along(scores)])[-1L],
      origins = do.call(c, lapply(views_of(shown, most), function(view) {
        utils::tail(view$models[[model]]$series$index, 1L)
      })),
      unshown = max(length(shown$forecasts) - most, 0L),
      per_year = x$market$assets[[1L]]$meaning$per_year,
      notices = data_notices(x), serial = serial_notes(shown, most),
      cautions = c(
        data_cautions(x), dominance_words(x), event_words(x, model),
        short_history_words(x)
      )
    ),
    answer_figures(x, model, settings[["proxy"]], risk, most)
  )
}

serial_notes <- function(x, most) {
  words <- unlist(lapply(views_of(x, most), serial_words))
  if (is_across_assets(x) && length(words) > 0L) {
    words <- paste0(
      "The returns of ", listed(quoted(shown_names(names(words), x$market))),
      " are autocorrelated. The figures for several rows allow for that."
    )
  }
  unname(words)
}

# A score for each horizon at which some outcome has been observed. With several
# assets or with an ensemble, only the shortest horizon is scored.
answer_scores <- function(x, comparison = NULL) {
  horizons <- scored_horizons(x)
  if (is_across_assets(x) || has_ensemble(x)) {
    horizons <- utils::head(horizons, 1L)
  }
  # One model on many assets has no rival, and scoring it would take time.
  lone <- is_across_assets(x) && length(all_model_labels(x)) == 1L
  if (length(horizons) == 0L || lone) {
    return(list())
  }
  comparison$scores[seq_along(horizons)] %||% plain_scores(x, horizons, TRUE)
}

# The `risk` of one model, and a table of its `figures` with these columns:
#   forecast, status  the forecast as the model gives it, and its status
#   volatility        the annualised volatility in percent
#   lower, upper      the ends of the interval for that volatility
#   unsettled         the reason why there is no annualised figure, or ""
#   var, es, verdict  the risk figures, as text
answer_figures <- function(x, label, proxy = NULL, risk = NULL, most = Inf) {
  x <- with_assets(x, utils::head(assets_with(x, label), most))
  views <- views_of(x)
  first <- views[[1L]]
  if (nrow(rows_beyond(first, label)) == 0L) {
    return(NULL)
  }
  risk <- if (!isFALSE(risk)) risk %||% answer_risk(x, label)
  tables <- Map(function(view, asset) {
    record <- forecast_record(view, label, asset_part(proxy, x$market, asset))
    own <- if (!is.null(risk)) results_of(risk)[[asset]]
    table_of(c(
      forecast_figures(view, label, record),
      risk_figures(own, label, x$plan$horizon)
    ))
  }, views, names(views))
  # The answer does not need the past risk figures.
  if (!is.null(risk)) risk <- without_sources(risk)
  names(tables) <- shown_names(names(tables), x$market)
  list(
    risk = risk, figures = stack_assets(tables, x),
    squares = shows_squares(first$models[[label]], proxy %||% first$proxy),
    ends = if (!is.null(first$record)) {
      index <- first$models[[label]]$series$index
      next_dates(index, max(x$plan$horizon))[x$plan$horizon]
    }
  )
}

# NULL without returns, or with too few.
answer_risk <- function(x, label) {
  if_available(silently(
    risk_of_backtest(x, NULL, answer_request, label, label)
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
  shown <- function(name) {
    if (is.null(risk[["money"]])) {
      format_returns(beyond[[name]], risk$returns)
    } else {
      format_money(beyond[[paste0(name, "_value")]])
    }
  }
  list(
    var = shown("var"), es = shown("es"),
    verdict = ifelse(is.na(verdict), "", verdict)
  )
}
