# The specification of one of the package's models.

#   settings  the checked arguments of the function that `model` names
#   rolling   further settings that apply only in a backtest's windows
#   formula   the formula as text, or NULL if the market holds the model's fit
#   returns   for a model of a measure that also uses returns, the name of
#             their `argument` and of their `column`
#   proxy     the name of the proxy's column
model_spec <- function(model, title, settings, formula = NULL, returns = NULL,
                       proxy = NULL, rolling = list(), ...) {
  how <- mget(
    c("model", "settings", "formula", "returns", "proxy", "rolling")
  )
  new_spec("model", title, how, ...)
}

# A `template` is applied to each asset's table. Any other fit keeps its data.
fit_spec <- function(fit, label, template, ...) {
  estimated <- check_fit(fit, label)
  series <- fit$series
  loose <- c(
    y = is.null(series$source$formula), mean = !is.null(series$offset),
    proxy = !is.null(series$proxy) && is.null(series$source$proxy),
    returns = has_returns(series) && is.null(series$returns$column),
    mean_x = !is.null(series[["mean_x"]]) && is.null(series$mean_x$formula),
    x = has_slow_apart(series)
  )
  if (template && any(loose)) {
    abort(
      "argument", quoted(label), " cannot be a template: its ",
      backquoted(names(loose)[loose][1L]), " was not given by a column's name.",
      remedy = if (loose[["x"]]) {
        "Merge the covariate into the race's data, and name it in the formula."
      } else {
        "Fit it with a formula and `data`, and name columns in quotes."
      }
    )
  }
  model_spec(
    class(fit)[1L], contract_of(fit)$describe(estimated)$title, spec_of(fit),
    if (template) series$source$formula, series[["returns"]],
    series$source$proxy, ...
  )
}

# The columns that some specifications name.
named_columns <- function(specs) {
  unlist(lapply(specs, function(spec) {
    how <- spec$how
    if (!is.null(how$formula)) {
      c(all.vars(str2lang(how$formula)), how$proxy, how$returns$column)
    }
  }))
}

# The series of a specification on an asset. In a race, `ret`, `rv` and `vix`
# are the columns that have those roles, whatever their labels. A user's formula
# may also name the user's own columns.
spec_series <- function(spec, asset, env) {
  how <- spec$how
  columns <- lapply(asset$labels, as.name)
  names(columns) <- market_aliases[names(columns)]
  data <- asset$inputs %||% asset$data
  if (!spec$lineup && !is.null(asset$inputs)) {
    own <- as_table(asset$data, "data")
    made <- as_table(asset$inputs, "data")
    others <- setdiff(undated_labels(own), c(names(made$columns), "date"))
    columns[setdiff(others, asset$choices$used)] <- NULL
    data <- like_input(
      c(made$columns[asset$labels], own$columns[others]), made$dates, data
    )
  }
  renamed <- function(term) do.call(substitute, list(term, columns))
  column <- function(name) as.character(renamed(as.name(name)))
  contract <- model_contract(how$model, how$settings)
  as_series(
    stats::as.formula(renamed(str2lang(how$formula)), env), data = data,
    proxy = if (!is.null(how$proxy)) column(how$proxy),
    lagged = contract$lagged, slow = contract$slow,
    returns = stats::setNames(
      lapply(how$returns$column, column), how$returns$argument
    )
  )
}

bind_model <- function(spec, label, asset, context) {
  how <- spec$how
  if (is.null(how$formula)) {
    return(fit_entrant(asset$fits[[label]], label, spec$title))
  }
  contract <- model_contract(how$model, how$settings)
  env <- if (spec$lineup) topenv() else context$env
  # A race has already given its messages about the data.
  told <- if (is.null(asset$inputs)) identity else suppressMessages
  if (spec$lineup) told <- silently
  series <- told(spec_series(spec, asset, env))
  if (!is.null(asset$inputs)) series$meaning <- asset$meaning["per_year"]
  series <- told(checked_series(how$model, contract, how$settings, series))
  if (contract$outcome(how$settings, series)$name %in% asset$labels) {
    series$meaning <- asset$meaning
  } else if (!is.null(asset$inputs)) {
    series$meaning <- restate(series$meaning, asset$meaning["per_year"])
  }
  new_entrant(contract, c(how$settings, how$rolling), series, spec$title)
}

fit_entrant <- function(fit, label, title = NULL) {
  estimated <- check_fit(fit, label)
  contract <- contract_of(fit)
  fit$series$meaning <- fit_meaning(fit)
  new_entrant(
    contract, spec_of(fit), fit$series,
    title %||% contract$describe(estimated)$title
  )
}

new_entrant <- function(contract, spec, series, title,
                        outcome = contract$outcome(spec, series), ...) {
  list(
    contract = contract, spec = spec, series = series, outcome = outcome$y,
    name = outcome$name, title = title, ...
  )
}
