# A specification says how to fit a model and forecast from it. It has no data.
# Binding a specification to an asset gives an entrant, which is never saved. An
# entrant is a list of the model's `contract`, its `spec`, the `series`, the
# `outcome` that is forecast, the outcome's `name`, and a `title`. An entrant
# that does not run in the C++ core also has a function `roll`.

# The fields of a specification:
#   kind         selects the function bind_*() that makes the entrant
#   how          the settings that this function needs
#   refit_every  a number of origins, or NULL to follow the plan
#   carries      NULL, or the name of another model whose forecasts are
#                computed in the same run as this model's
#   lineup       TRUE if a race chose the model, and FALSE if the user did
#   optional     whether an asset that cannot run the model continues without it
#   early        whether the model starts as soon as it has the minimum number
#                of rows, without waiting for a full window
new_spec <- function(kind, title, how = list(), refit_every = NULL,
                     carries = NULL, lineup = FALSE, optional = FALSE,
                     early = FALSE) {
  fields <- checked_part(
    "specification", mget(names(formals())), is_string(title), is.list(how),
    kind %in% c("model", "user", "outside", "function", "saved")
  )
  structure(fields, class = "vol_spec")
}

# A specification that an earlier release saved has no `early`.
current_spec <- function(spec, ...) {
  remade(new_spec, spec, early = isTRUE(spec[["early"]]), ...)
}

# A list with a distinct name for each model.
name_models <- function(models, argument) {
  if (inherits(models, c("vol_model", "vol_spec")) || is.function(models)) {
    models <- list(models)
  }
  if (!is.list(models) || is.object(models) || length(models) == 0L) {
    abort_argument(
      argument, "a list of fits", models,
      "Write list(garch = fit1, kernel = fit2)."
    )
  }
  labels <- names(models) %||% character(length(models))
  unnamed <- is.na(labels) | labels == ""
  repeated <- labels[!unnamed][duplicated(labels[!unnamed])]
  if (length(repeated) > 0L) {
    abort(
      "argument", backquoted(argument), " has two models named ",
      quoted(repeated[1L]), ".",
      remedy = "Give each model its own name."
    )
  }
  labels[unnamed] <- vapply(
    models[unnamed], function(model) sub("^vol_", "", class(model)[1L]), ""
  )
  labels[order(unnamed)] <- make.unique(labels[order(unnamed)], "_")
  stats::setNames(models, labels)
}

check_new_name <- function(name, labels) {
  if (!is_string(name) || name %in% c("", labels)) {
    abort_argument("name", "a string that no model has yet", name)
  }
}

# The entrants of the `specs` on an asset. The `context` has the `plan`, all the
# `specs` and the names of the `assets`, the `env` in which formulas are
# evaluated, and whether this is their `first` run.
bind_specs <- function(specs, asset, context) {
  plan <- context$plan
  # A model of a race's line-up joins once the asset has enough rows.
  waiting <- vapply(specs, function(spec) spec$lineup && !spec$early, NA)
  waiting <- waiting & (any(waiting) && is_too_short(asset, plan))
  entrants <- Map(function(spec, label) {
    tryCatch(
      {
        entrant <- method_for("bind", spec)(spec, label, asset, context)
        entrant <- c(
          entrant, spec[c("refit_every", "carries", "lineup", "optional")],
          first = first_row(entrant, spec, plan)
        )
        check_entrant(entrant, label, plan)
        entrant
      },
      npvol_error = function(e) if (spec$optional) e else stop(e)
    )
  }, specs[!waiting], names(specs)[!waiting])
  errors <- Filter(function(entrant) inherits(entrant, "error"), entrants)
  if (length(asset$models) == 0L) {
    check_some_entrant(specs[!waiting], errors, any(waiting), asset, plan)
  }
  # An update does not repeat why the pretrained models are out.
  told <- !context$first & vapply(specs[names(errors)], `[[`, NA, "early")
  reasons <- sub("\n.*", "", vapply(errors[!told], conditionMessage, ""))
  for (reason in unique(reasons)) {
    labels <- names(errors)[!told][reasons == reason]
    inform("race", "Left out ", listed(quoted(labels)), ": ", reason)
  }
  entrants <- entrants[!names(entrants) %in% names(errors)]
  entrants <- Filter(function(one) one$first <= length(one$outcome), entrants)
  check_comparable(c(asset$models, entrants))
  lapply(entrants, function(entrant) {
    if (!isTRUE(entrant$carries %in% names(entrants))) entrant$carries <- NULL
    entrant
  })
}

asset_rows <- function(asset) {
  columns <- as_table(asset$inputs, "data")$columns[asset$labels]
  max(vapply(columns, function(column) sum(!is.na(column)), 0L))
}

is_too_short <- function(asset, plan) {
  !is.null(plan$weights) && asset_rows(asset) < joining_row(plan)
}

# Stops if no model can run. Also stops if every estimated model rejects an
# argument. That is the user's mistake, even if a model that estimates nothing
# could still run.
check_some_entrant <- function(specs, errors, waiting, asset, plan) {
  if (length(errors) == length(specs)) {
    if (waiting) abort_no_model_yet(asset, plan, errors)
    stop(errors[[1L]])
  }
  estimated <- names(Filter(function(spec) !spec$early, specs))
  refused <- names(Filter(function(error) {
    inherits(error, "npvol_error_argument")
  }, errors))
  if (length(estimated) > 0L && all(estimated %in% refused)) {
    stop(errors[[estimated[1L]]])
  }
}

abort_no_model_yet <- function(asset, plan, errors) {
  rows <- asset_rows(asset)
  if (rows < fewest_rows) abort_too_short(rows)
  abort(
    "input", "`data` has ", counted(rows, "usable row"),
    ", and a race of models that are estimated needs ",
    format_count(joining_row(plan)), ".",
    if (length(errors) > 0L) {
      c(" ", sub("\n.*", "", conditionMessage(errors[[1L]])))
    },
    remedy = c(
      "Pass a longer history or a shorter `window`.",
      if (length(errors) == 0L) {
        " Or leave out `models`: the pretrained model needs only 20 daily rows."
      }
    )
  )
}

abort_too_short <- function(rows) {
  abort(
    "input", "`data` has ", counted(rows, "usable row"), ", and a race needs ",
    fewest_rows, " rows of daily prices or returns.",
    remedy = "Download a longer history."
  )
}

# The row of an entrant's first forecast.
first_row <- function(entrant, spec, plan) {
  contract <- entrant$contract
  max(
    if (spec$early) fewest_rows_of(entrant$series) else joining_row(plan),
    if (!is.null(contract$first_origin)) {
      contract$first_origin(entrant$spec, entrant$series)
    }
  )
}

check_entrant <- function(entrant, label, plan) {
  check_looks_ahead(entrant$contract, entrant$series, quoted(label))
  if (is.null(entrant$roll)) warn_if_looks_ahead(entrant$series, label)
  n <- length(entrant$series$y)
  needed <- entrant$contract$min_rows(entrant$spec, entrant$series)
  rows <- joining_row(plan)
  # A race's own models may join before any of their forecasts can be scored.
  joins <- entrant$lineup && !is.null(plan$weights)
  if (!joins && rows + max(plan$horizon) > n) {
    abort(
      "argument", "`window` is too long for the data of ", quoted(label), ": ",
      counted(rows, "row"), " and a `horizon` of ",
      format_count(max(plan$horizon)),
      " need more than its ", counted(n, "row"), ".",
      remedy = c(
        "Keep `window` plus `horizon` at or below ", format_count(n), "."
      )
    )
  }
  if (entrant$first < needed) {
    abort(
      "argument", "`window` has too few rows for ", quoted(label),
      ", which needs ", format_count(needed), ".",
      remedy = c(
        "Use a longer `window`, of at least ", format_count(needed), "."
      )
    )
  }
}

# Models share their targets only if they have one kind of index.
check_comparable <- function(models) {
  kinds <- vapply(models, function(model) date_kind(model$series$index), "")
  odd <- match(TRUE, kinds != kinds[1L])
  if (!is.na(odd)) {
    abort(
      "input", "The model ", quoted(names(kinds)[1L]), " is indexed by ",
      kinds[1L], " but ",
      quoted(names(kinds)[odd]), " by ", kinds[odd], ".",
      remedy = c(
        "Fit them all to data with the same kind of dates, or all to undated ",
        "data."
      )
    )
  }
}

# What a comparison needs to know of a model, as plain data.
describe_entrant <- function(entrant) {
  list(
    title = entrant$title, target = entrant$contract$target,
    refit_every = entrant$refit_every,
    series = c(
      list(y = entrant$outcome),
      unclass(entrant$series)[c("index", "row", "n_input")], entrant["name"]
    ),
    returns = if (has_returns(entrant$series)) returns_series(entrant$series)$y,
    meaning = entrant$series$meaning, given = entrant[["given"]],
    weights = entrant$spec[["version"]]
  )
}
