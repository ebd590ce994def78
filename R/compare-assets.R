# A result of vol_compare() or vol_risk() for many assets has the class
# vol_assets. Its element `assets` holds the result for each single asset.

results_of <- function(x) {
  check_format(x)
  x[["assets"]] %||% stats::setNames(list(x), lone_asset)
}

# Applies `f` to the result of each asset, and stacks the tables that it
# returns.
by_asset <- function(x, f) stack_assets(lapply(results_of(x), f), x)

pick_asset <- function(x, asset = NULL) {
  results <- results_of(x)
  results[[check_asset(x, asset, names(results))]]
}
