#' Add a combination of forecasts to a backtest
#'
#' `"equal"` averages the models' forecasts. `"performance"` weights each model
#' by the inverse of its mean loss over the forecasts of that horizon whose
#' targets had been seen by the origin, so it looks at nothing later. Until
#' there are 10 of those, the weights are equal.
#'
#' A target gets a combination when every model forecast it from the same
#' origin. Where one of those forecasts is `NA`, so is the combination, with a
#' status that names the model.
#'
#' @param x A backtest from [vol_backtest()].
#' @param method `"equal"` or `"performance"`.
#' @param models The names of the models to combine; by default all that are not
#'   themselves combinations.
#' @param name A string: the name of the new model.
#' @param proxy,loss For `"performance"`, what the past forecasts are scored
#'   against and how, as in [vol_compare()]. The loss must not be negative.
#' @return The backtest with one more model.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' race <- vol_backtest(
#'   list(garch = vol_garch(dax), arch = vol_garch(dax, beta = FALSE)), 1500
#' )
#' vol_compare(vol_combine(vol_combine(race), "performance"))
#' @export
vol_combine <- function(x, method = "equal", models = NULL, name = method,
                        proxy = NULL, loss = "qlike") {
  if (!inherits(x, "vol_backtest")) {
    abort_argument("x", "a backtest from vol_backtest()", x)
  }
  check_format(x)
  method <- check_choice(method, "method", c("equal", "performance"))
  models <- combined_models(x, models, name)
  if (method == "equal" && !(is.null(proxy) && missing(loss))) {
    abort_ignored(
      if (is.null(proxy)) "loss" else "proxy", "with equal weights",
      "Use `method = \"performance\"`."
    )
  }
  if (!is.function(loss)) check_choice(loss, "loss", names(loss_functions))
  if (!is.null(proxy)) proxy <- locate_proxy(proxy, x$models[models])
  if (method == "performance" && is.null(proxy)) {
    check_same_target(x$models[models])
  }
  rows <- lapply(
    x$plan$horizon,
    function(horizon) {
      combine_horizon(
        x$forecasts, models, horizon, if (method == "performance") loss, proxy
      )
    }
  )
  rows <- stack_tables(rows)
  rows$model <- rep(name, nrow(rows))
  x$forecasts <- stack_tables(
    list(x$forecasts, rows[order(rows$origin, rows$horizon), ])
  )
  # Models of different series leave it no actual value of its own, and a
  # comparison then asks for a proxy.
  x$models[[name]] <- utils::modifyList(
    x$models[[models[1L]]],
    list(title = paste("Combination of", length(models)), combined = TRUE)
  )
  x
}

combined_models <- function(x, models, name) {
  labels <- names(x$models)
  models <- models %||% labels[
    !vapply(x$models, function(model) isTRUE(model$combined), NA)
  ]
  if (!is.character(models) || length(unique(models)) < 2L ||
        !all(models %in% labels)) {
    abort_argument(
      "models", paste("two or more of", listed(quoted(labels), most = 12L)),
      models
    )
  }
  if (!is_string(name) || name %in% c("", labels)) {
    abort_argument("name", "a string that no model has yet", name)
  }
  unique(models)
}

# `loss` is NULL for equal weights.
combine_horizon <- function(forecasts, models, horizon, loss, proxy) {
  own <- lapply(
    models,
    function(model) {
      forecasts[forecasts$model == model & forecasts$horizon == horizon, ]
    }
  )
  places <- lapply(own, function(rows) {
    at <- match(unclass(own[[1L]]$target), unclass(rows$target))
    ifelse(rows$origin[at] == own[[1L]]$origin, at, NA)
  })
  shared <- !is.na(Reduce(`+`, places))
  rows <- own[[1L]][shared, ]
  if (nrow(rows) == 0L) {
    abort(
      "input", "The `models` share no origin and target at horizon ", horizon,
      ".", remedy = "Backtest them on the same rows."
    )
  }
  values <- do.call(
    cbind, Map(function(rows, at) rows$forecast[at[shared]], own, places)
  )
  weights <- if (is.null(loss)) {
    1 + 0 * values
  } else {
    performance_weights(rows, values, loss, proxy)
  }
  rows$forecast <- rowSums(weights * values) / rowSums(weights)
  rows$status <- ifelse(
    is.na(rows$forecast),
    paste("no forecast from", models[max.col(is.na(values), "first")]), "ok"
  )
  rows
}

performance_weights <- function(rows, values, loss, proxy) {
  actual <- if (is.null(proxy)) {
    rows$actual
  } else {
    proxy$values[match(unclass(rows$target), proxy$index)]
  }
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
        remedy = "Use a loss that is zero at best."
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
