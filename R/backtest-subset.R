# The backtest with the models of these `labels` alone. The models that they are
# made from stay, hidden, so that an update can carry them on.
model_subset <- function(x, labels) {
  needed <- labels
  for (name in rev(names(x$stages))) {
    if (name %in% needed) needed <- union(needed, x$stages[[name]]$members)
  }
  for (spec in x$specs[intersect(names(x$specs), needed)]) {
    needed <- union(needed, spec$how$given)
  }
  pooled <- any(names(stages_of_kind(x, "pool")) %in% needed)
  kept <- c(needed, if (pooled) "(closes)", names(answer_stages()))
  specs <- x$specs[names(x$specs) %in% kept]
  lineup <- names(Filter(function(spec) spec$lineup, specs))
  if (length(lineup) > 0L) x$plan$models <- lineup
  x$market$assets <- lapply(x$market$assets, function(asset) {
    remade(new_asset, asset, fits = asset$fits[names(asset$fits) %in% kept])
  })
  remade(
    new_backtest, x, specs = specs, stages = x$stages[names(x$stages) %in% kept],
    hidden = setdiff(needed, labels)
  )
}
