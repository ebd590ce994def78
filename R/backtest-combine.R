#' Add a combination of forecasts to a backtest
#'
#' An average of several forecasts is often more accurate than its members. This
#' function adds such an average to a backtest or a race as one more model,
#' which [vol_compare()] then scores like the others. The section "Terms" of
#' [npvol][npvol-package] defines origin, target, horizon and proxy.
#'
#' With `method = "equal"`, the models have equal weights. With
#' `method = "performance"`, each model's weight is in proportion to the inverse
#' of its mean past loss at the same horizon. Only forecasts whose targets had
#' been observed by the origin are counted, so there is no look-ahead bias. The
#' weights are equal until there are 10 such forecasts.
#'
#' The combination has a forecast for a target only if every model forecast that
#' target from the same origin. If one model's forecast is `NA`, the combined
#' forecast is also `NA`, and its status names that model. If a model's forecast
#' is flagged (its status is not `"ok"`), the combined forecast gets the same
#' flag, with the model's name.
#'
#' Models that forecast different series are first put on one scale, as in
#' [vol_compare()]. That is the scale of `proxy`. Without a proxy, it is the
#' scale of the series that the first of `models` forecasts. The combination is
#' then a forecast of that series.
#'
#' @param x A backtest from [vol_backtest()], or a race.
#' @param method A string: `"equal"` or `"performance"`.
#' @param models A character vector: the names of the models to combine. `NULL`
#'   takes all the models that are not themselves combinations or ensembles.
#' @param name A string: the name of the new model.
#' @param proxy,loss The series that past forecasts are scored against, and the
#'   loss function, in the forms that [vol_compare()] takes. They determine the
#'   `"performance"` weights. The loss must never be negative. With equal
#'   weights, `proxy` only sets the scale.
#' @param rescale `TRUE` to put the forecasts on one scale, or `FALSE` to leave
#'   them as they are. `NULL` rescales them if the models forecast different
#'   series.
#' @return The backtest with one more model.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' backtest <- vol_backtest(
#'   list(garch = vol_garch(dax), arch = vol_garch(dax, beta = FALSE)), 1500
#' )
#' vol_compare(vol_combine(vol_combine(backtest), "performance"))
#' @export
vol_combine <- function(x, method = "equal", models = NULL, name = method,
                        proxy = NULL, loss = "qlike", rescale = NULL) {
  x <- as_backtest(x, "a backtest from vol_backtest()")
  method <- check_choice(method, "method", c("equal", "performance"))
  if (is_string(name)) x <- with_names_freed(x, name[!name %in% models])
  models <- combined_models(x, models, name)
  rescale <- wants_rescaling(rescale, grown_view(x)$models[models])
  if (method == "equal") check_equal_weights(proxy, missing(loss), rescale)
  if (!is.function(loss)) check_choice(loss, "loss", names(loss_functions))
  stage <- combination_stage(models, method, loss, rescale, proxy)
  with_parts(x, stages = stats::setNames(list(stage), name))
}

# A `proxy` that was passed as a series, and not as a column's name, gets no new
# rows in an update. The stage is then marked to run only `once`.
combination_stage <- function(models, method = "equal", loss = "qlike",
                              rescale = FALSE, proxy = NULL) {
  new_stage("combination", models, list(
    method = method, loss = loss, rescale = rescale, proxy = proxy,
    once = !is.null(proxy) && !is_string(proxy)
  ))
}

advance_combination <- function(x, stage, name, earlier, from) {
  # Equal weights do not depend on the past, so an update can keep the forecasts
  # from earlier origins. That does not hold if a member comes from another
  # stage, because a revision of any asset may change that member's forecasts.
  kept <- stage$settings$method == "equal" &&
    all(stage$members %in% names(x$specs))
  x <- with_assets(x, assets_with(x, stage$members))
  if (length(x$forecasts) == 0L) {
    return(list())
  }
  over_assets(x, stage$settings$proxy, function(view, proxy, asset) {
    settings <- c(list(models = stage$members, proxy = proxy), stage$settings)
    combined_forecasts(
      replace(view, "scale", list(NULL)), settings,
      if (kept) earlier[[asset]][[name]], as.list(from)[[asset]] %||% Inf
    )
  }, names(x$forecasts))
}

# The `settings` are the arguments of vol_combine(). The origins whose targets
# all come before the date `from` are taken from the `earlier` forecasts.
combined_forecasts <- function(x, settings, earlier, from) {
  members <- x$models[settings$models]
  proxy <- combination_proxy(x, settings)
  from <- open_origin(earlier, from, x$plan)
  all <- lapply(stats::setNames(nm = settings$models), function(label) {
    model_rows(x, label, beyond = TRUE, from = from)
  })
  all <- shared_origins(all)
  if (settings$rescale) all <- rescale_rows(all, members, x$plan, proxy)
  loss <- if (settings$method != "equal") settings$loss
  rows <- stack_tables(lapply(x$plan$horizon, function(horizon) {
    combine_horizon(x, all, horizon, loss, proxy)
  }))
  # If the members forecast different series and are not rescaled, the
  # combination has no actual value of its own. A comparison then asks for a
  # proxy.
  model <- members[[1L]][c("target", "series", "meaning")]
  if (settings$rescale && !is.null(proxy)) {
    model$target <- "measure"
    model$series[c("y", "name")] <- list(proxy_of(model, proxy), "proxy")
    model$meaning$measure <- measure_part(model$series$y, "proxy")
    model$meaning$measure[c("kind", "per_row")] <- list("variance", TRUE)
    model$meaning <- restate(model$meaning)
    rows$actual <- rows$common <- proxy_actuals(x, rows, model, proxy)
  }
  model$title <- paste("Combination of", length(members))
  new_forecasts(model, spliced_run(
    earlier$run, run_of_rows(rows, model, x$plan), rows_before(model, from),
    model, x$plan
  ))
}

combination_proxy <- function(x, settings) {
  members <- x$models[settings$models]
  scored <- settings$method == "performance"
  proxy <- kept_series(x, settings$proxy %||% if (scored) x[["proxy"]], "proxy")
  if (!is.null(proxy)) proxy <- locate_proxy(proxy, members)
  check_member_powers(members, proxy, settings$rescale)
  if (scored && is.null(proxy)) check_same_target(members)
  proxy
}

# The first origin of a model whose targets may reach the date `from`.
open_origin <- function(model, from, plan) {
  row <- if (!is.null(model)) rows_before(model, from) - max(plan$horizon)
  if (isTRUE(row > 0L)) as.double(model$series$index[row]) else -Inf
}

# Keeps each member's rows for the origins that all the members have. The
# members may start on different days.
shared_origins <- function(tables) {
  origins <- lapply(tables, function(rows) as.double(rows$origin))
  shared <- Reduce(intersect, origins)
  Map(function(rows, own) {
    take_table_rows(rows, which(own %in% shared))
  }, tables, origins)
}

# Without a proxy, the others are rescaled to the first member.
check_member_powers <- function(models, proxy, rescale) {
  first <- models[[1L]]
  if (!is.null(proxy)) {
    check_proxy_power(models, proxy)
  } else if (rescale && !is_signed(first)) {
    check_proxy_power(
      models[-1L],
      list(index = unclass(first$series$index), values = model_outcome(first)),
      paste("what", quoted(names(models)[1L]), "forecasts")
    )
  }
}

proxy_actuals <- function(x, rows, model, proxy) {
  actual <- rows$actual
  for (horizon in x$plan$horizon) {
    at <- rows$horizon == horizon
    actual[at] <- proxy_at(
      proxy, rows$target[at], model, summed_steps(x, horizon)
    )
  }
  actual
}

check_equal_weights <- function(proxy, no_loss, rescale) {
  unused <- c(if (!is.null(proxy) && !rescale) "proxy", if (!no_loss) "loss")
  if (length(unused) > 0L) {
    abort_ignored(
      unused[1L], "with equal weights", "Use `method = \"performance\"`."
    )
  }
}

combined_models <- function(x, models, name) {
  labels <- model_labels(x)
  combined <- names(stages_of_kind(x, c("combination", "ensemble")))
  models <- models %||% setdiff(labels, combined)
  if (!is.character(models) || length(unique(models)) < 2L ||
        !all(models %in% labels)) {
    abort_argument(
      "models", paste("two or more of", listed(quoted(labels), most = 12L)),
      models
    )
  }
  check_new_name(name, c(names(x$specs), names(x$stages)))
  unique(models)
}

# `loss` is NULL for equal weights. A row beyond the data has no target.
combine_horizon <- function(x, all, horizon, loss, proxy) {
  models <- names(all)
  tables <- lapply(unname(all), at_horizon, horizon)
  places <- lapply(tables, function(rows) {
    at <- places_in(tables[[1L]]$origin, rows$origin)
    targets <- cbind(unclass(tables[[1L]]$target), unclass(rows$target)[at])
    same <- targets[, 1L] == targets[, 2L] | rowSums(is.na(targets)) == 2L
    replace(at, !same %in% TRUE, NA)
  })
  shared <- !is.na(Reduce(`+`, places))
  rows <- take_table_rows(tables[[1L]], which(shared))
  scored <- vapply(tables, function(own) !all(is.na(own$target)), NA)
  if (all(is.na(rows$target)) && all(scored)) {
    abort(
      "input", "The `models` share no origin and target at horizon ", horizon,
      ".", remedy = "Backtest them on the same rows."
    )
  }
  members <- function(part) {
    columns <- Map(function(rows, at) rows[[part]][at[shared]], tables, places)
    do.call(cbind, columns)
  }
  values <- members("forecast")
  excess <- members("excess")
  weights <- if (is.null(loss)) {
    1 + 0 * values
  } else if (is.null(proxy)) {
    performance_weights(rows, rows$common, values + excess, loss)
  } else {
    first <- x$models[[models[1L]]]
    actual <- proxy_at(proxy, rows$target, first, summed_steps(x, horizon))
    performance_weights(rows, actual, values, loss)
  }
  rows$forecast <- rowSums(weights * values) / rowSums(weights)
  rows$excess <- rowSums(weights * excess) / rowSums(weights)
  rows$actual <- rows$common
  status <- members("status")
  flagged <- max.col(status != "ok", "first")
  flag <- status[cbind(seq_along(flagged), flagged)]
  at <- which(flag != "ok")
  flag[at] <- sprintf("%s: %s", models[flagged[at]], flag[at])
  at <- which(is.na(rows$forecast))
  lacking <- models[max.col(is.na(values), "first")[at]]
  rows$status <- replace(flag, at, sprintf("no forecast from %s", lacking))
  rows
}

performance_weights <- function(rows, actual, values, loss) {
  scored <- which(
    !is.na(actual + rowSums(values)) &
      (actual > 0 | !needs_positive_actual(loss))
  )
  totals <- matrix(0, nrow(values) + 1L, ncol(values))
  for (j in seq_len(ncol(values))) {
    losses <- compute_loss(
      actual[scored], values[scored, j], loss,
      c("the actual value", "a forecast"),
      function(i) describe_targets(rows$target[scored][i])
    )
    if (any(losses < -1e-12)) {
      abort(
        "argument", "`loss` is negative, so it cannot give weights.",
        remedy = "Use a loss that is never negative, such as \"qlike\"."
      )
    }
    totals[seq_along(scored) + 1L, j] <- cumsum(losses)
  }
  seen <- findInterval(as.double(rows$origin), as.double(rows$target[scored]))
  past <- pmax(totals[seen + 1L, , drop = FALSE], .Machine$double.xmin)
  weights <- apply(past, 1L, min) / past
  weights[seen < 10L, ] <- 1
  weights
}
