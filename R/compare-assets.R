# A comparison or a risk of many assets has the class vol_assets, and holds each
# asset's own result in `assets`.

results_of <- function(x) {
  check_format(x)
  x[["assets"]] %||% stats::setNames(list(x), lone_asset)
}

# The table f(result) of every asset.
by_asset <- function(x, f) stack_assets(lapply(results_of(x), f), x)

pick_asset <- function(x, asset = NULL) {
  results <- results_of(x)
  results[[check_asset(x, asset, names(results))]]
}
