# The models that vol_race() enters.

# Calls that fit them to the table `market`, whose columns have these `labels`.
race_calls <- function(labels, flat_start) {
  aliases <- market_aliases[names(labels)]
  names <- stats::setNames(lapply(labels, as.name), aliases)
  lapply(lineup_calls(aliases, flat_start), function(call) {
    call[[2L]] <- do.call(substitute, list(call[[2L]], names))
    for (argument in intersect(c("returns", "leverage"), names(call))) {
      if (!is.null(call[[argument]])) call[[argument]] <- labels[["returns"]]
    }
    call
  })
}

# The same for those of the columns `ret`, `rv` and `vix` that are there.
lineup_calls <- function(columns, flat_start) {
  has <- function(name) name %in% columns
  # Without a measure, squared returns stand for one.
  path <- call("~", if (has("rv")) quote(rv) else quote(I(ret^2)), 1)
  if (has("vix")) path[[3L]] <- quote(log(vix))
  kernel <- bquote(vol_kernel(
    ret ~ log(.(kernel_covariate(columns, flat_start))), market, degree = 1
  ))
  falls <- if (has("ret")) quote(pmin(ret, 0) + pmin(smoothed(ret, 3), 0))
  of_measure <- list(
    path = bquote(
      vol_path(.(path), market, returns = .(if (has("ret")) "ret"))
    ),
    har = quote(vol_har(rv ~ 1, market)),
    tvc_har = bquote(vol_tvc_har(rv ~ .(falls %||% 1), market)),
    nonneg = quote(vol_nonneg(rv ~ 1, market))
  )
  of_returns <- list(
    path_variance = bquote(
      vol_path(.(path), market, returns = "ret", target = "variance")
    ),
    gjr = quote(vol_garch(ret ~ 1, market, asymmetric = TRUE)), kernel = kernel
  )
  if (!has("ret")) {
    return(of_measure)
  }
  if (!has("rv")) {
    return(c(
      of_returns, garch = quote(vol_garch(ret ~ 1, market)),
      tilted = quote(vol_tilted(ret ~ 1, market))
    ))
  }
  c(
    of_measure, of_returns,
    har_leverage = quote(vol_har(rv ~ 1, market, leverage = "ret")),
    realized_garch = quote(vol_realized_garch(ret ~ rv, market)),
    gjr_x = quote(vol_garch(ret ~ rv, market, asymmetric = TRUE)),
    semiarch = quote(vol_semiarch(
      ret ~ I(smoothed(rv, 1) + smoothed(rv, 8)), market, weighted = TRUE
    ))
  )
}

# The kernel model's theory is for a persistent covariate. Failing an implied
# volatility it gets a fast and a slow mean, in which falls count for more.
# Returns with a `flat_start` have no size until they first move.
kernel_covariate <- function(columns, flat_start) {
  if ("vix" %in% columns) {
    return(quote(vix))
  }
  if ("rv" %in% columns) {
    return(quote(
      smoothed(sqrt(rv) * (2 + (ret < 0)), 1.5) + smoothed(sqrt(rv), 20)
    ))
  }
  size <- quote(smoothed(abs(ret) - ret / 2, 5) + smoothed(abs(ret), 40))
  if (flat_start) bquote(ifelse(.(size) > 0, .(size), NA)) else size
}

# The models that a race makes from those with these `labels`, and the members
# of each.
derived_models <- function(labels) {
  members <- list(
    pooled = "path", pooled_variance = "path_variance",
    combination = c(
      intersect(c("path_variance", "path"), labels)[1L],
      intersect(c("gjr_x", "gjr", "har"), labels)[1L]
    )
  )
  Filter(function(needed) all(needed %in% labels), members)
}

# Those of the line-up that are needed for the `models` that were asked for.
picked_models <- function(models, labels) {
  if (is.null(models)) {
    return(labels)
  }
  derived <- derived_models(labels)
  choices <- c(labels, names(derived))
  if (!all(models %in% choices)) {
    abort(
      "argument", "`models` has ", listed(quoted(setdiff(models, choices))),
      ", which is not in the line-up for these data.",
      remedy = c("Choose from ", listed(quoted(choices), most = 20L), ".")
    )
  }
  intersect(labels, c(models, unlist(derived[names(derived) %in% models])))
}

lineup_titles <- c(
  path = "Path model", har = "HAR", tvc_har = "Time-varying HAR",
  nonneg = "Nonnegative power autoregression",
  path_variance = "Path model of the variance", gjr = "GJR-GARCH(1,1)",
  kernel = "Kernel volatility model", garch = "GARCH(1,1)",
  tilted = "Tilted variance function", har_leverage = "HAR with leverage",
  realized_garch = "Realized GARCH(1,1)", gjr_x = "GJR-GARCH-X",
  semiarch = "Semiparametric ARCH-X"
)

slow_models <- c("tvc_har", "nonneg", "semiarch")

slow_refit <- 20L

blocked_models <- c("kernel", "semiarch", "tilted")

# The fit of one of those calls to the whole of the table `market`.
race_fit <- function(call, market) eval(call, list(market = market), topenv())

# What the models say of the data is not passed on: the race has told of them.
# They take the race's `meaning`.
race_entrants <- function(market, labels, meaning, plan, all = FALSE) {
  returns <- as_table(market, "data")$columns[[labels["returns"]]]
  calls <- race_calls(labels, isTRUE(returns[!is.na(returns)][1L] == 0))
  calls <- calls[picked_models(plan$models, names(calls))]
  tried <- Map(function(call, label) {
    captured({
      model <- unestimated(race_fit(call, market))
      entrant <- fit_entrant(model, label, lineup_titles[[label]])
      needed <- entrant$contract$min_rows(entrant$spec, entrant$series)
      if (needed > plan$window) {
        abort(
          "argument", "It needs a `window` of ", counted(needed, "row"), ".",
          remedy = "Use a longer `window`."
        )
      }
      entrant$series$meaning <- meaning
      entrant$kept <- list(call = call)
      entrant
    })
  }, calls, names(calls))
  errors <- Filter(Negate(is.null), lapply(tried, `[[`, "error"))
  # Across assets, every asset must have every model.
  if (length(errors) >= if (all) 1L else length(calls)) stop(errors[[1L]])
  for (label in names(errors)) {
    inform(
      "race", "Left out ", quoted(label), ": ",
      sub("\n.*", "", conditionMessage(errors[[label]]))
    )
  }
  entrants <- lapply(tried[!names(tried) %in% names(errors)], `[[`, "value")
  with_race_settings(entrants, plan)
}

with_race_settings <- function(entrants, plan) {
  among <- function(labels) intersect(labels, names(entrants))
  for (label in among(slow_models)) entrants[[label]]$refit_every <- slow_refit
  for (label in among(c("garch", "gjr", "gjr_x"))) {
    entrants[[label]]$spec$stabilise <- TRUE
  }
  for (label in if (plan$cumulative) among(blocked_models)) {
    ends <- union(c(1L, 5L, 22L), plan$horizon)
    entrants[[label]]$spec$block_ends <- sort(ends[ends <= max(plan$horizon)])
  }
  # A sum over steps averages out most of the error of few paths.
  if (plan$cumulative && "nonneg" %in% names(entrants)) {
    entrants$nonneg$spec$paths <- 900L
  }
  # The variance is the measure's forecast times a ratio.
  if (length(among(c("path", "path_variance"))) == 2L) {
    entrants$path_variance$carries <- "path"
  }
  entrants
}
