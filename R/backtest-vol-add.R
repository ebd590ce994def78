#' Add models to a race
#'
#' Use this function to compare more models with those of an existing race or
#' backtest. The new models are run on the same data and the same windows. The
#' existing models are not run again. The new models then appear in the league,
#' the printed forecasts, the risk tests and the report, and
#' [update()][update.vol_backtest] updates them with the others. The section
#' "Terms" of [npvol][npvol-package] defines race, league and window.
#'
#' A model may be any of these:
#'
#' * your own functions, wrapped by [vol_spec()];
#' * forecasts that were made elsewhere, wrapped by [vol_forecasts()];
#' * a model fitted by this package, such as a result of [vol_garch()].
#'
#' In a race, and in a backtest with `by`, only the formula and the settings of
#' a fitted model are used. They are applied to the data of each asset. In any
#' other backtest, a fitted model is run on the data that it was fitted to.
#'
#' In a race, the formula may name any column of the data. The names `ret` and
#' `rv` stand for the returns and the realized measure, unless the data have
#' other columns with those names. A model that was fitted to one series without
#' a formula is applied to `ret` or `rv`.
#'
#' The new models join the race's [ensemble][npvol-ensemble], where they gain
#' weight if they forecast well. The ensemble's past forecasts are therefore
#' computed again.
#'
#' Existing combinations keep their members. To make a combination that includes
#' the new models, use [vol_combine()].
#'
#' @param x A race, a backtest or a portfolio.
#' @param ... The models, as named arguments or as one named list. Each name
#'   must differ from the names of the models in `x`.
#' @return An object of the same class as `x`, with the new models.
#' @examples
#' dax <- EuStockMarkets[1:800, "DAX"]
#' race <- vol_race(dax, 500, models = "gjr")
#' race <- vol_add(
#'   race,
#'   egarch = vol_garch(diff(log(dax)), type = "egarch"),
#'   last_month = vol_spec(NULL, function(fit, data, horizon) {
#'     rep(mean(tail(data$ret, 22)^2), horizon)
#'   })
#' )
#' vol_compare(race)
#' @export
vol_add <- function(x, ...) {
  x <- as_backtest(x)
  x <- with_names_freed(x, names(check_added(list(...), NULL)))
  models <- check_added(list(...), c(names(x$specs), names(x$stages)))
  first <- x$market$assets[[1L]]
  template <- !is.null(first$data) && x$market$reading$kind != "fits"
  specs <- Map(added_spec, models, names(models), list(x), template)
  if (!template) {
    fits <- Filter(function(model) inherits(model, "vol_model"), models)
    x$market$assets[[1L]]$fits <- c(first$fits, lapply(fits, zoned_fit))
  }
  after <- with_parts(
    with_ensemble_members(x, names(specs)), specs, env = parent.frame(),
    progress = interactive()
  )
  check_joined(after, names(specs), x)
  for (note in series_notes(after, names(specs))) inform("race", note)
  warn_about_models(after, names(specs))
  after
}

check_added <- function(models, taken) {
  if (length(models) == 1L && is.null(names(models)) &&
        identical(class(models[[1L]]), "list")) {
    models <- models[[1L]]
  }
  labels <- names(models) %||% ""
  if (!all(nzchar(labels) & !is.na(labels))) {
    abort(
      "argument", "vol_add() needs one or more models, each with a name.",
      remedy = "Write vol_add(race, mine = vol_spec(my_fit, my_forecast))."
    )
  }
  clash <- labels[labels %in% taken | duplicated(labels)]
  if (length(clash) > 0L) {
    abort(
      "argument", "There is a model named ", quoted(clash[1L]), " already.",
      remedy = c(
        "Give the new model another name. To replace a model, first leave it ",
        "out with subset(), along with any combination that it is a member of."
      )
    )
  }
  models
}

# Among several assets, one that cannot take the model goes on without it.
added_spec <- function(model, label, x, template) {
  if (!inherits(model, c("vol_spec", "vol_model"))) {
    abort_argument(
      label, "a fit, or the result of vol_spec() or vol_forecasts()", model,
      "Pass functions through vol_spec(), and a table through vol_forecasts()."
    )
  }
  if (inherits(model, "vol_model")) {
    series <- model$series
    if (is_race(x) && is.null(series$source$formula) && ncol(series$x) == 0L) {
      name <- if (contract_of(model)$target == "variance") "ret" else "rv"
      model$series$source$formula <- paste(name, "~ 1")
      inform(
        "race", quoted(label), " has no formula, so its settings are applied ",
        "to the race's own ", backquoted(name), "."
      )
    }
    model <- fit_spec(model, label, template)
  }
  assets <- names(x$forecasts)
  if (model$kind == "outside" && is_across_assets(x)) {
    model <- with_matched_assets(model, x$market)
    given <- unique(model$how$table$asset)
    asset_forecasts(model$how$table, label, assets[1L], assets)
    tell_assets(
      setdiff(given, c(assets, "")),
      c(quoted(label), " has unused forecasts of other assets: "), x$market
    )
  }
  current_spec(model, optional = length(assets) > 1L)
}

# The new models must have run, and must leave a race its answer.
check_joined <- function(after, labels, before) {
  absent <- setdiff(labels, unlist(lapply(after$forecasts, names)))
  if (length(absent) > 0L) {
    abort(
      "input", "No asset could take ", quoted(absent[1L]), ".",
      remedy = "The message above gives the reason."
    )
  }
  reason <- stage_state(after, "(answer)")$reason
  if (!is.null(reason) && is.null(stage_state(before, "(answer)")$reason)) {
    abort(
      "input", "With ", listed(quoted(labels)), ", the models cannot be ",
      "compared: ", sub("\n.*", "", reason),
      remedy = c(
        "Forecast the race's own `ret` or `rv`, on dates that the other ",
        "models have."
      )
    )
  }
}
