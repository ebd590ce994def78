# The models that vol_race() enters, as specifications. Their formulas call the
# returns `ret`, the measure `rv` and the implied volatility `vix`.

# The specifications that suit the market's columns (returns, measure and
# implied volatility) and that the `plan` asks for. With several assets, every
# asset must be able to run every model.
lineup_specs <- function(market, plan) {
  columns <- market_aliases[names(market$assets[[1L]]$labels)]
  enter <- function(model, title, formula, settings, ...) {
    model_spec(
      model, title, settings, formula, ..., lineup = TRUE,
      optional = is.null(market$by)
    )
  }
  of_returns <- if ("ret" %in% columns) return_specs(enter, columns, plan)
  of_measure <- if ("rv" %in% columns) measure_specs(enter, columns, plan)
  others <- if (is.null(of_measure)) {
    close_specs(enter, plan)
  } else if (!is.null(of_returns)) {
    joint_specs(enter, plan)
  }
  specs <- c(
    of_measure, of_returns, others, early_specs(market, columns, plan)
  )
  specs[picked_models(plan$models, names(specs))]
}

# The models that can start before a full window of rows is available. If an
# asset cannot run one of them, the race continues without that model.
early_specs <- function(market, columns, plan) {
  if (is.null(plan$weights)) {
    return(NULL)
  }
  enter <- function(...) {
    model_spec(..., lineup = TRUE, optional = TRUE, early = TRUE)
  }
  targets <- race_targets(columns)
  both <- length(targets) == 2L
  formulas <- c(
    variance = if (both) "ret ~ rv" else "ret ~ 1",
    measure = if (both) "rv ~ ret" else "rv ~ 1"
  )
  titles <- c(variance = "", measure = " of the measure")
  specs <- lapply(targets, function(target) {
    enter(
      "vol_pretrained", paste0("Pretrained model", titles[[target]]),
      list(target = target, version = plan$weights), formulas[[target]]
    )
  })
  names(specs) <- paste0("pretrained", names(targets))
  until <- joining_row(plan)
  lacking <- "ret" %in% columns && any(vapply(market$assets, function(asset) {
    asset_rows(asset) <= until &&
      is_short_and_early(role_series(asset, "returns")$index, until)
  }, NA))
  if (lacking) {
    specs$ewma <- enter(
      "vol_riskmetrics", "Exponential mean of squared returns",
      list(until = until), "ret ~ 1"
    )
  }
  specs
}

# The targets of a race's pretrained models and ensembles. Each target is named
# by the suffix of those models' names: "" or "_measure".
race_targets <- function(columns) {
  targets <- c("variance", "measure")[c("ret", "rv") %in% columns]
  stats::setNames(targets, c("", "_measure")[seq_along(targets)])
}

return_specs <- function(enter, columns, plan) {
  list(
    # The variance is the measure's forecast times a ratio.
    path_variance = enter(
      "vol_path", "Path model of the variance", path_formula(columns),
      list(target = "variance", calendar = TRUE, has_returns = TRUE),
      returns = beside("returns"), carries = "path"
    ),
    gjr = enter_garch(enter, "GJR-GARCH(1,1)", "ret ~ 1", TRUE),
    kernel = enter(
      "vol_kernel", "Kernel volatility model",
      paste0("ret ~ log(", kernel_covariate(columns), ")"),
      list(
        bandwidth = "cv", kernel = "gaussian", lags = 1L, min_points = NULL,
        degree = 1L
      ),
      rolling = in_blocks(plan)
    )
  )
}

measure_specs <- function(enter, columns, plan) {
  priced <- "ret" %in% columns
  list(
    path = enter(
      "vol_path", "Path model", path_formula(columns),
      list(target = "measure", calendar = TRUE, has_returns = priced),
      returns = if (priced) beside("returns")
    ),
    har = enter("vol_har", "HAR", "rv ~ 1", har_settings),
    tvc_har = enter(
      "vol_tvc_har", "Time-varying HAR",
      if (priced) "rv ~ pmin(ret, 0) + pmin(smoothed(ret, 3), 0)" else "rv ~ 1",
      list(
        bandwidth = "cv", kernel = "epanechnikov", degree = 1L,
        periods = c(1L, 5L, 22L), transform = "log", stable = TRUE
      ),
      refit_every = plan$slow_every
    ),
    # Few simulated paths are enough, because summing over the steps averages
    # out most of the simulation error.
    nonneg = enter(
      "vol_nonneg", "Nonnegative power autoregression", "rv ~ 1",
      list(lambda = c(-2, 2), loss = "squared"), rolling = list(paths = 900L),
      refit_every = plan$slow_every
    )
  )
}

# Further models of returns, for data that have no realized measure.
close_specs <- function(enter, plan) {
  list(
    garch = enter_garch(enter, "GARCH(1,1)", "ret ~ 1", FALSE),
    tilted = enter(
      "vol_tilted", "Tilted variance function", "ret ~ 1",
      list(
        bandwidth = "cv", mean_bandwidth = "cv", kernel = "epanechnikov",
        method = "tilted", mean = "estimate", lags = 1L, additive = FALSE,
        shape = "any", min_points = NULL
      ),
      rolling = in_blocks(plan)
    )
  )
}

# The models that need both returns and a realized measure.
joint_specs <- function(enter, plan) {
  list(
    har_leverage = enter(
      "vol_har", "HAR with leverage", "rv ~ 1",
      c(har_settings, has_returns = TRUE), returns = beside("leverage")
    ),
    realized_garch = enter(
      "vol_realized_garch", "Realized GARCH(1,1)", "ret ~ rv",
      list(lags = 1L, mean = "zero")
    ),
    gjr_x = enter_garch(enter, "GJR-GARCH-X", "ret ~ rv", TRUE),
    semiarch = enter(
      "vol_semiarch", "Semiparametric ARCH-X",
      "ret ~ I(smoothed(rv, 1) + smoothed(rv, 8))",
      list(bandwidth = "cv", degree = 1L, min_points = NULL, weighted = TRUE),
      rolling = in_blocks(plan), refit_every = plan$slow_every
    )
  )
}

har_settings <- list(periods = c(1L, 5L, 22L), transform = "log", garch = FALSE)

enter_garch <- function(enter, title, formula, asymmetric) {
  settings <- list(
    asymmetric = asymmetric, beta = TRUE, mean = "sample", positive = TRUE,
    type = "garch", distribution = "normal"
  )
  enter("vol_garch", title, formula, settings, rolling = list(stabilise = TRUE))
}

beside <- function(argument) list(argument = argument, column = "ret")

# A smoother forecasts the mean square over each block of later steps.
in_blocks <- function(plan) {
  ends <- sort(union(c(1L, 5L, 22L), plan$horizon))
  list(block_ends = if (plan$cumulative) ends[ends <= max(plan$horizon)])
}

# Without a measure, squared returns stand for one.
path_formula <- function(columns) {
  paste(
    if ("rv" %in% columns) "rv ~" else "I(ret^2) ~",
    if ("vix" %in% columns) "log(vix)" else "1"
  )
}

# The kernel model's theory assumes a persistent covariate. Without an implied
# volatility, the covariate is the sum of a fast and a slow moving average of
# volatility. The fast average gives more weight to days with negative returns.
kernel_covariate <- function(columns) {
  if ("vix" %in% columns) {
    "vix"
  } else if ("rv" %in% columns) {
    "smoothed(sqrt(rv) * (2 + (ret < 0)), 1.5) + smoothed(sqrt(rv), 20)"
  } else {
    "nonzero(smoothed(abs(ret) - ret / 2, 5) + smoothed(abs(ret), 40))"
  }
}

# If the returns begin with zeros, their smoothed size is zero and has no log.
nonzero <- function(size) replace(size, size <= 0, NA)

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
  ensembles <- c(
    pretrained = "ensemble", pretrained_measure = "ensemble_measure"
  )
  members[ensembles[names(ensembles) %in% labels]] <- list(labels)
  Filter(function(needed) all(needed %in% labels), members)
}

# The labels of the line-up's models that are needed to give the `models` that
# the user asked for.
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
