# Trains the weights of the pretrained model.
#
#   Rscript inst/training/train.R <data folder> <file.rds> [fold]
#
# It uses the installed package. With a `fold` from 0 to 3, a quarter of the
# assets are left out, so that inst/bench/accuracy-ensemble.R can score the
# model on them. Shipped weights are never made again: new weights get a new
# version.

arguments <- commandArgs(TRUE)
if (!length(arguments) %in% 2:3) {
  stop("Pass the data's folder, the file to write, and perhaps a fold.")
}
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
for (name in c("assets.R", "histories.R", "shape.R")) {
  source(file.path(here, name))
}

assets <- training_tables(arguments[1L])
assets <- assets[!asset_folds(assets) %in% arguments[3L]]
for (name in names(assets)) {
  assets[[name]]$series <- read_asset(assets[[name]]$table)
}
end <- max(do.call(c, lapply(assets, function(asset) asset$table$date)))
trained_to <- c(as.Date(c("2003-12-31", "2012-12-31", "2019-12-31")), end)

# The strong decay keeps the networks from learning the dates of crises, which
# all the assets share.
plan <- list(
  networks = 4L, passes = 3, rate = 2e-3, decay = 0.8, seed = 1L,
  emphasis = rep(c(2, 0.5, 0.3, 1, 0.3, 0.5, 0.1, 0.03), 2L)
)

train_set <- function(last, sources) {
  set.seed(plan$seed)
  forms <- training_forms(assets, sources, last)
  found <- npvol:::cpp_pretrained_train(
    lapply(forms, `[[`, "series"), vapply(forms, `[[`, 0, "repeats"), plan, 2L
  )
  message("Trained on ", sources, " up to ", format(last), ".")
  found$weights <- as.integer(round(found$weights / npvol:::weight_step))
  found
}

sources <- stats::setNames(nm = c("returns", "both", "measure"))
weights <- list(
  trained_to = trained_to,
  networks = lapply(sources, function(one) lapply(trained_to, train_set, one))
)

# The shape is learnt from the first set's forecasts of its own training data.
first <- weights
first$trained_to[1L] <- as.Date("1900-01-01")
use_weights(first)
weights$shape <- learn_shape(assets, trained_to[1L])
saveRDS(weights, arguments[2L], compress = "xz", version = 3L)
