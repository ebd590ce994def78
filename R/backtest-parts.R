# The structure of a backtest. It has a plan (the windows and horizons), a
# market (the data of the assets), specifications (the models to run), stages
# (later steps that use the models' forecasts), and the resulting forecasts.

#   specs      the specifications, by the names of their models
#   stages     the stages by name, in the order in which they run
#   forecasts  for each asset, the forecasts of each model
#   hidden     models that a stage or an update needs, and no result shows
new_backtest <- function(plan, market, specs, stages = list(),
                         forecasts = list(), hidden = character()) {
  labels <- c(names(specs), names(stages))
  forecasts <- lapply(forecasts, function(models) {
    models[intersect(labels, names(models))]
  })
  fields <- checked_part(
    "list of models", c(list(format = saved_format), mget(names(formals()))),
    anyDuplicated(labels) == 0L, vapply(specs, inherits, NA, "vol_spec")
  )
  structure(
    fields, class = c("vol_backtest", if (!is.null(market$by)) "vol_assets")
  )
}

# The plan of a backtest. A race adds these fields:
#   models      the names of the models that the user asked for, or NULL
#   slow_every  the number of origins between refits of the slow models, or NULL
#   weights     the version of the pretrained weights. A race saved in an
#               earlier format has none, and so has no pretrained model and no
#               learnt tails
#   begin       for a short history, the row at which the estimated models
#               start. Their window then grows until it has `window` rows
as_plan <- function(window, horizon, scheme = "rolling", refit_every = 1,
                    reselect_every = Inf, cumulative = FALSE) {
  check_every <- function(value, name) {
    if (identical(value, Inf)) Inf else check_count(value, name)
  }
  list(
    window = check_count(window, "window"),
    horizon = check_counts(horizon, "horizon", highest = 1e5),
    scheme = check_choice(scheme, "scheme", c("rolling", "expanding")),
    refit_every = check_every(refit_every, "refit_every"),
    reselect_every = check_every(reselect_every, "reselect_every"),
    cumulative = check_flag(cumulative, "cumulative")
  )
}

# A stage is a step that runs after the models, such as a combination.
#   kind     selects the function advance_*() that runs and updates the stage
#   members  the names of the models whose forecasts the stage uses. NULL means
#            every model, and such a stage runs last
#   state    what the stage keeps between runs; NULL until it has run
# If a stage does not produce a model, its name is in parentheses.
new_stage <- function(kind, members, settings = list(), state = NULL) {
  checked_part(
    "stage", mget(names(formals())), is_string(kind), is.list(settings),
    is.character(members %||% "")
  )
}

stage_state <- function(x, name) x$stages[[name]]$state

stages_of_kind <- function(x, kind) {
  Filter(function(stage) stage$kind %in% kind, x$stages)
}

# A race is a backtest that ends with these stages.
answer_stages <- function() {
  list(
    `(tails)` = new_stage("tails", NULL), `(answer)` = new_stage("answer", NULL)
  )
}

is_race <- function(x) !is.null(x$stages[["(answer)"]])

# Whether a backtest, a comparison or a risk names the asset in its tables.
is_across_assets <- function(x) inherits(x, "vol_assets")

# A view collects everything about one asset of a backtest. It has the asset's
# part of the market, its `name`, the `plan` and the forecasts of its `models`.
# Where they exist, it also has the shapes of the asset's `tails`, the effects
# of its `events`, and a portfolio's `record`.
asset_view <- function(name, x) {
  models <- x$forecasts[[name]]
  c(x$market$assets[[name]], list(
    name = name, plan = x$plan, models = models[!names(models) %in% x$hidden],
    tails = stage_state(x, "(tails)")[[name]],
    events = stage_state(x, "(events)")[[name]],
    record = x$market$portfolio$record,
    # A portfolio of an earlier format does not say, and so may be staggered.
    staggered = !is.null(x$market$portfolio) &&
      !isFALSE(x$market$portfolio$record$staggered)
  ))
}

# The views of the first `most` assets.
views_of <- function(x, most = Inf) {
  labels <- utils::head(names(x$market$assets), most)
  lapply(stats::setNames(nm = labels), asset_view, x)
}

unhidden <- function(x) replace(x, "hidden", list(character()))

history_rows <- function(models) {
  max(0L, vapply(models, function(model) length(model$series$y), 0L))
}

# Whether an asset of a race, which has these `models`, has a history that is
# too short to test an estimated model.
is_young <- function(models, plan) {
  !is.null(plan$weights) &&
    history_rows(models) < joining_row(plan) + max(plan$horizon)
}

young_assets <- function(x) {
  names(x$forecasts)[vapply(x$forecasts, is_young, NA, x$plan)]
}

# The assets that are not young. If all are, those that have at least half the
# rows of the longest.
grown_assets <- function(x) {
  grown <- setdiff(names(x$forecasts), young_assets(x))
  if (length(grown) > 0L) {
    return(grown)
  }
  rows <- vapply(x$forecasts, history_rows, 0L)
  names(rows)[rows >= max(rows) / 2]
}

# A view that has all the models of model_labels().
grown_view <- function(x) asset_view(grown_assets(x)[1L], x)

# The backtest with these assets alone, and its stages as they are.
with_assets <- function(x, assets) {
  x$market$assets <- x$market$assets[assets]
  x$forecasts <- x$forecasts[assets]
  x
}

# The assets that have all these models.
assets_with <- function(x, labels) {
  names(Filter(function(models) all(labels %in% names(models)), x$forecasts))
}

# The models that every asset has, young assets apart.
model_labels <- function(x) {
  each <- lapply(x$forecasts[grown_assets(x)], names)
  setdiff(Reduce(intersect, each), x$hidden)
}

# The models that any asset has.
all_model_labels <- function(x) {
  setdiff(unlist(lapply(x$forecasts, names)), x$hidden)
}

# The name of the `asset` that the user picked, or else of the first.
check_asset <- function(x, asset, labels = names(x$market$assets)) {
  if (!is.null(asset) && !is_across_assets(x)) {
    abort_ignored("asset", "without `by`", "Leave it out.")
  }
  asset <- matched_assets(asset, x[["market"]] %||% x, labels)
  check_choice(asset %||% labels[1L], "asset", labels)
}

view_of <- function(x, asset = NULL) asset_view(check_asset(x, asset), x)

# Calls f(view, series, ...) for each asset, with that asset's part of `series`
# and its entry of each further argument.
over_assets <- function(x, series, f, ...) {
  views <- views_of(x)
  settled <- each_asset(views, x$market, function(view, asset, ...) {
    f(view, asset_part(series, x$market, asset), ...)
  }, names(views), ...)
  settled$failed <- stack_tables(list(x$market$failed, settled$failed))
  settled
}

# One table from a named list of each asset's, as the result `x` shows them.
stack_assets <- function(tables, x) {
  asset <- rep(names(tables), vapply(tables, nrow, 0L))
  list2DF(c(if (is_across_assets(x)) list(asset = asset), join_parts(tables)))
}

# The table f(view, label, ...) of every asset and model.
by_model <- function(x, f, ...) {
  stack_assets(lapply(views_of(x), function(view) {
    stack_tables(lapply(names(view$models), function(label) {
      f(view, label, ...)
    }))
  }), x)
}
