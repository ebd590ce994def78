# The stage that makes a race's ensemble. ?npvol-ensemble gives the method.

# The prior weights of the models, up to a common factor. `variance` and
# `measure` are for the ensemble of each target. `other` is the weight of any
# other model of the line-up, and `added` is the weight of a model that the user
# added.
ensemble_priors <- list(
  variance = c(
    pretrained = 1, path_variance = 0.5, pooled_variance = 0.5, path = 0.2,
    pooled = 0.2, gjr = 0.05, gjr_x = 0.1, covariance = 3
  ),
  measure = c(pretrained = 1, path = 0.8, pooled = 0.8),
  other = 0.01, added = 0.1
)

# The stage stores its constants, so that a saved race gives the same numbers if
# the defaults change. `ending` is the suffix of the ensemble's name, and of its
# pretrained model's name.
ensemble_stage <- function(target, ending) {
  priors <- ensemble_priors[[target]]
  names(priors)[names(priors) == "pretrained"] <- paste0("pretrained", ending)
  new_stage("ensemble", character(), list(
    target = target, rate = 0.03, life = 500, priors = priors,
    other = ensemble_priors$other, added = ensemble_priors$added
  ))
}

has_ensemble <- function(x) {
  identical(x$stages[["ensemble"]]$kind, "ensemble") &&
    "ensemble" %in% model_labels(x)
}

# Sets the members of each ensemble: every specification, the models named in
# `added`, and any pooling or covariance stage that runs before the ensemble.
with_ensemble_members <- function(x, added = character()) {
  for (name in names(stages_of_kind(x, "ensemble"))) {
    before <- x$stages[seq_len(match(name, names(x$stages)))]
    made <- names(Filter(function(stage) {
      stage$kind %in% c("pool", "covariance")
    }, before))
    x$stages[[name]] <- remade(
      new_stage, x$stages[[name]], members = c(names(x$specs), added, made),
      state = NULL
    )
  }
  x
}

# For each asset, the stage's state has the `weights` by row and member, from
# the row `first` on. The weights are stored as proportional integers, which
# take half the memory of doubles. The stage is always recomputed in full,
# because it is fast and a pooled member's past forecasts may change.
advance_ensemble <- function(x, stage, name, earlier, from) {
  settings <- stage$settings
  own <- names(Filter(function(spec) !spec$lineup, x$specs))
  priors <- ifelse(stage$members %in% own, settings$added, settings$other)
  names(priors) <- stage$members
  known <- setdiff(intersect(names(settings$priors), stage$members), own)
  priors[known] <- settings$priors[known]
  found <- Filter(length, lapply(views_of(x), function(view) {
    ensemble_of(replace(view, "scale", list(NULL)), priors, settings)
  }))
  list(
    values = lapply(found, `[[`, "model"), state = lapply(found, `[[`, "state")
  )
}

# One asset's `model` and `state`, or NULL if no member has a forecast.
ensemble_of <- function(x, priors, settings) {
  role <- if (settings$target == "variance") "returns" else "measure"
  series <- role_series(x, role)
  members <- x$models[names(x$models) %in% names(priors)]
  members <- Filter(Negate(is_signed), members)
  if (is.null(series) || length(members) == 0L) {
    return(NULL)
  }
  about <- about_series(
    paste("Ensemble of", counted(length(members), "model")), settings$target,
    series
  )
  outcomes <- ensemble_outcomes(x, about)
  cells <- lapply(members, member_cells, about, outcomes[, 1L], x$plan)
  table <- member_table(cells, nrow(outcomes), length(x$plan$horizon))
  found <- cpp_ensemble(
    table$forecasts, x$plan$horizon, priors[names(members)], outcomes,
    settings$rate, settings$life
  )
  forecasts <- t(found$forecasts)
  made <- which(!is.na(forecasts))
  if (length(made) == 0L) {
    return(NULL)
  }
  at <- made[1L]:length(forecasts)
  status <- replace(table$status[at], is.na(forecasts[at]), "no member")
  first <- col(forecasts)[made[1L]]
  weights <- found$weights[first:ncol(forecasts), , drop = FALSE]
  weights <- matrix(as.integer(ceiling(weights * 2^30)), ncol = length(members))
  colnames(weights) <- names(members)
  list(
    model = new_forecasts(about, new_run(at, forecasts[at], status, list())),
    state = list(first = first, weights = weights)
  )
}

# The observed value of the ensemble's target in each row. For the variance,
# this is the squared return, demeaned by the mean of the preceding window. If
# there is a realized measure, a second column has that measure, rescaled to the
# level of those squares.
ensemble_outcomes <- function(x, about) {
  y <- about$series$y
  if (about$target == "measure") {
    return(cbind(y))
  }
  origins <- seq_along(y)[-length(y)]
  squares <- c(
    y[1L]^2, actual_values(about, origins, 1L, x$plan[c("scheme", "window")])
  )
  measure <- role_series(x, "measure")
  if (is.null(measure)) {
    return(cbind(squares))
  }
  measure <- list(index = as.double(measure$index), values = measure$y)
  levels <- window_levels(about, about$series$index, x$plan, measure)
  ratio <- previous(levels$outcome / levels$proxy)
  cbind(squares, ratio * proxy_of(about, measure))
}

# One member's forecasts on the scale of the ensemble's `outcome`, with their
# `cells` in the ensemble's run and whether they are `flagged`.
member_cells <- function(model, about, outcome, plan) {
  count <- length(plan$horizon)
  cells <- cells_of(model$run) - 1L
  origin <- cells %/% count + 1L
  place <- cells - (origin - 1L) * count + 1L
  index <- as.double(model$series$index)
  rows <- list(
    forecast = model$run$forecast, excess = model$run$columns$excess %||% 0
  )
  forecast <- forecast_variances(rows, model, plan$horizon[place], plan)
  if (model$target != about$target || model$series$name != about$series$name) {
    if (forecasts_volatility(model)) model$series$y <- model$series$y^2
    levels <- window_levels(model, index, plan, list(
      index = as.double(about$series$index), values = outcome
    ))
    forecast <- forecast * (levels$proxy / levels$outcome)[origin]
  }
  at <- (places_in(index, about$series$index)[origin] - 1L) * count + place
  flagged <- replace(logical(length(at)), model$run$flagged, TRUE)
  kept <- which(!is.na(at) & is.finite(forecast) & forecast > 0)
  list(cells = at[kept], forecast = forecast[kept], flagged = flagged[kept])
}

# For each horizon a matrix of `forecasts` by row and member, and each cell's
# `status`. A flagged forecast is used only where there is no other.
member_table <- function(members, rows, count) {
  sound <- logical(rows * count)
  for (member in members) sound[member$cells[!member$flagged]] <- TRUE
  values <- vapply(members, function(member) {
    used <- !member$flagged | !sound[member$cells]
    replace(
      rep(NA_real_, rows * count), member$cells[used], member$forecast[used]
    )
  }, double(rows * count))
  list(
    forecasts = lapply(seq_len(count), function(k) {
      values[seq.int(k, by = count, length.out = rows), , drop = FALSE]
    }),
    status = c("every member is flagged", "ok")[sound + 1L]
  )
}

# Removes the models whose names are needed for new models with these `labels`.
# There are two cases. A script for an earlier release may use a name that a
# race gives to one of its own models. And a model that subset() left out may
# still be stored, hidden, only because an ensemble uses it.
with_names_freed <- function(x, labels) {
  ensembles <- stages_of_kind(x, "ensemble")
  early <- Filter(function(spec) spec$early, x$specs)
  taken <- intersect(labels, names(c(early, ensembles)))
  if (length(taken) > 0L) {
    inform(
      "race", "The race's own ", listed(quoted(taken)), " is left out, since ",
      "your model takes that name. Choose another name to keep both."
    )
  }
  others <- x$stages[!names(x$stages) %in% names(ensembles)]
  unread <- setdiff(x$hidden, unlist(lapply(others, `[[`, "members")))
  if (length(ensembles) > 0L) taken <- c(taken, intersect(labels, unread))
  if (length(taken) == 0L) {
    return(x)
  }
  with_ensemble_members(remade(
    new_backtest, x, specs = x$specs[!names(x$specs) %in% taken],
    stages = x$stages[!names(x$stages) %in% taken],
    hidden = setdiff(x$hidden, taken)
  ))
}
