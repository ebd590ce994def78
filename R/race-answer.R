# The answer of a backtest. Its printout, its plot and its report all draw on
# this one list:
#   subject   what it is about
#   origins   the last date of each asset that is shown
#   model     the model to believe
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

# `settings` are arguments of vol_compare(), and `comparison` is its result.
# `risk` is that of every model if it is at hand, or FALSE if none is wanted.
# Only the first `most` assets get figures.
build_answer <- function(x, settings = list(), comparison = NULL, risk = NULL,
                         most = Inf) {
  x <- restate_backtest(x, list())
  scores <- answer_scores(x, comparison)
  best <- best_models(scores)
  shown <- x
  if (is_across_assets(x)) {
    shown$assets <- x$assets[seq_len(min(most, length(x$assets)))]
  }
  answer <- c(
    list(
      subject = subject_of(x), model = best[1L], score = scores[[1L]],
      others = stats::setNames(best, vapply(scores, `[[`, 0L, "horizon"))[-1L],
      origins = do.call(c, lapply(assets_of(shown), last_origin, best[1L])),
      unshown = length(x[["assets"]]) - length(shown[["assets"]]),
      notices = data_notices(x)
    ),
    answer_figures(shown, best[1L], settings[["proxy"]], risk)
  )
  anew <- if (isFALSE(risk)) FALSE
  again <- rerun_answer(x, settings, anew)
  answer$without <- if (!is.null(again) && differs_much(again, answer)) {
    again
  } else {
    rescored_answer(x, answer$score, settings[["proxy"]], risk)
  }
  answer$safer <- safer_risk(x, answer, risk)
  answer$cautions <- if (is.null(again)) dominance_words(x)
  answer
}

last_origin <- function(x, label) {
  utils::tail(x$models[[label]]$series$index, 1L)
}

# A score for each horizon; across assets, for the shortest alone.
answer_scores <- function(x, comparison) {
  count <- if (is_across_assets(x)) 1L else length(x$plan$horizon)
  if (!is.null(comparison)) {
    return(comparison$scores[seq_len(count)])
  }
  lapply(x$plan$horizon[seq_len(count)], function(horizon) {
    plain_score(x, horizon, horizon == x$plan$horizon[1L])
  })
}

best_models <- function(scores) {
  vapply(scores, function(score) {
    score$table$model[which.min(score$table$loss)]
  }, "")
}

# NULL where a part of the answer cannot be had, such as risk without returns.
if_available <- function(code) {
  tryCatch(code, npvol_error = function(e) NULL)
}

# The `risk` of one model, and its `figures`: the `forecast` and its `status`,
# the annual `volatility` in percent with its `lower` and `upper` end, or why
# that is `unsettled`, and the `var`, `es` and `verdict` as text.
answer_figures <- function(x, label, proxy = NULL, risk = NULL) {
  if (is.null(pick_asset(x, NULL)$beyond)) {
    return(NULL)
  }
  risk <- if (!isFALSE(risk)) risk %||% risk_of_model(x, label)
  tables <- Map(function(asset, name) {
    part <- if (is_across_assets(x)) asset_part(proxy, x, name) else proxy
    table_of(c(
      forecast_figures(asset, label, forecast_record(asset, label, part)),
      risk_figures(
        if (is_across_assets(x)) risk$assets[[name]] else risk, label,
        x$plan$horizon
      )
    ))
  }, assets_of(x), names(x[["assets"]]) %||% "")
  list(
    risk = risk,
    figures = if (is_across_assets(x)) stack_assets(tables) else tables[[1L]],
    squares = shows_squares(
      pick_asset(x, NULL)$models[[label]],
      proxy %||% pick_asset(x, NULL)[["proxy"]]
    )
  )
}

# The other models of a race have no bearing on one's risk.
risk_of_model <- function(x, label) {
  alone <- function(one) {
    without_models(with_runs(one), setdiff(names(one$models), label))
  }
  if (isTRUE(x$raced)) {
    if (is_across_assets(x)) {
      x$assets <- lapply(x$assets, alone)
    } else {
      x <- alone(x)
    }
  }
  captured(vol_risk(x))$value
}

forecast_figures <- function(x, label, record) {
  rows <- take_table_rows(x$beyond, which(x$beyond$model == label))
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
      span = horizon_names(rows$horizon, per_year, isTRUE(x$plan$cumulative)),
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

can_rerun <- function(x) {
  !is.null(x[["inputs"]]) && is.null(x[["portfolio"]])
}

# A dominant day spoils the windows after it as well, so the race is run again
# without it. NULL if there is none, or that cannot be done.
rerun_answer <- function(x, settings, risk) {
  days <- if (can_rerun(x)) dominant_days(x)
  if (length(days) == 0L) {
    return(NULL)
  }
  captured({
    race <- race_without_days(x, days)
    comparison <- if (length(settings) > 0L) {
      do.call(vol_compare, c(list(race), settings), quote = TRUE)
    }
    model <- best_models(answer_scores(race, comparison))[1L]
    figures <- answer_figures(race, model, settings[["proxy"]], risk)$figures
    list(day = days, model = model, figures = figures, rerun = TRUE)
  })$value
}

# Any other day is only left out of the losses.
rescored_answer <- function(x, score, proxy, risk) {
  found <- deciding_target(score)
  if (!is.null(found) && !is_across_assets(x)) {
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
  risk <- risk %||% captured(vol_risk(x))$value
  tests <- if (!is.null(risk)) leading_tests(risk)
  model <- tests$model[tests$verdict %in% "not rejected"][1L]
  if (isTRUE(!is.na(model))) {
    list(model = model, figures = risk_figures(risk, model, x$plan$horizon))
  }
}
