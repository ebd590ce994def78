# Scores the pretrained model and the ensemble on assets and years outside the
# training, and prints the tables of vignette("accuracy").
#
#   Rscript inst/training/train.R <data folder> held.rds 2
#   Rscript inst/bench/accuracy-ensemble.R <data folder> held.rds 2
#
# The first line trains weights without the assets of fold 2, and the second
# races those assets with them. Both use the installed npvol.

library(npvol)
options(npvol.threads = 1L)
arguments <- commandArgs(TRUE)
if (length(arguments) != 3L) {
  stop("Pass the data's folder, the weights, and the fold that they left out.")
}
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(here, "..", "training", "assets.R"))
source(file.path(here, "ensemble-scores.R"))
use_weights(readRDS(arguments[2L]))
each <- function(items, f, ...) {
  cores <- if (.Platform$OS.type == "unix") 2L else 1L
  parallel::mclapply(items, f, ..., mc.cores = cores)
}
closes_of <- function(table) {
  table[!names(table) %in% c("open", "high", "low", "rv")]
}
line <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
# One day on which a peg breaks would move a plain mean by a third.
typical <- function(values) apply(values, 2L, mean, trim = 0.02)
figures <- function(values) sprintf("%.3f", values)
share <- function(value, digits = 2L) sprintf("%.*f%%", digits, 100 * value)

assets <- training_tables(arguments[1L])
groups <- vapply(assets, `[[`, "", "group")
tables <- lapply(assets, function(asset) {
  asset$table[asset$table$date >= as.Date("2008-06-01"), ]
})
held <- asset_folds(assets) == arguments[3L] & vapply(tables, nrow, 0L) >= 1300L
kinds <- c(
  us_stocks = "US stocks, ranges", panel = "US stocks, ranges",
  us_funds = "Funds, ranges", korea_funds = "Funds, ranges",
  markets = "Realized measures"
)[groups]
kinds[is.na(kinds)] <- "Others, ranges"
full <- held & groups != "currencies"
kinds <- c(kinds[full], rep("Closes alone", sum(held)))
scores <- each(
  c(tables[full], lapply(tables[held], closes_of)), score_asset,
  as.Date("2012-12-31")
)
part <- function(name, kind = kinds) {
  do.call(rbind, lapply(scores[kinds %in% kind], `[[`, name))
}

cat("\nLoss less the combination's: pretrained, then ensemble, at 1, 5, 22\n")
for (kind in unique(kinds)) {
  line(kind, sum(kinds == kind), figures(typical(part("variance", kind))))
}
cat("\nQLIKE of ensemble_measure over HAR's, then over path's\n")
for (kind in setdiff(kinds, "Closes alone")) {
  line(kind, figures(exp(colMeans(part("measure", kind)))))
}
cat("\nThe 99% value at risk at 1 and 10 days: exceeded, and the loss\n")
for (kind in c(as.list(unique(kinds)), list(kinds))) {
  sums <- colMeans(part("risk", kind))
  line(
    if (length(kind) > 1L) "All" else kind,
    share(sums[c(1L, 4L)] / sums[c(2L, 5L)]), figures(sums[c(3L, 6L)])
  )
}
cat("\nAfter a large move: days, falls, least and median growth, next ratio\n")
shocks <- part("shocks")
for (size in split(shocks, cut(shocks$z, c(-Inf, -6, -3, 6, Inf)))) {
  line(
    paste(round(range(size$z)), collapse = " to "), nrow(size),
    colSums(size[c("day", "month", "var")] < 1, na.rm = TRUE),
    sprintf(
      "%.2f",
      c(
        sqrt(range(size$day)[1L]), sqrt(stats::median(size$day)),
        mean(pmin(size$ratio, 100))
      )
    )
  )
}
cat("\nOn closes alone, one day's return cannot judge its interval.")
cat("\nNew listings: median loss less EWMA's, exceeded, coverage at 1, 5, 22\n")
listings <- lapply(assets[groups == "us_listings"], `[[`, "table")
for (read in list(identity, closes_of)) {
  found <- do.call(rbind, each(lapply(listings, read), score_listing))
  line(
    figures(stats::median(found[, 1L])),
    share(sum(found[, 2L]) / sum(found[, 3L])),
    share(colMeans(found[, 4:6]), 0L)
  )
}
