# The weights of the pretrained model that come with the package. Each version
# is one file in inst/weights, made by inst/training/train.R. A file is never
# changed, so that saved objects keep giving the same results. It holds
#   trained_to  the last date of the training data of each set of networks
#   networks    for "returns", "both" and "measure", a list of those sets
#   shape       see model-pretrained-shape.R

pretrained_version <- "1"

loaded_weights <- new.env()

pretrained_weights <- function(version = pretrained_version) {
  if (is.null(loaded_weights[[version]])) {
    file <- system.file(
      "weights", paste0("pretrained-", version, ".rds"), package = "npvol"
    )
    if (file == "") {
      abort(
        "format", "This object needs version ", quoted(version), " of the ",
        "pretrained weights, which this release of npvol does not have.",
        remedy = "Update npvol, or make the object again."
      )
    }
    loaded_weights[[version]] <- unpacked_weights(readRDS(file))
  }
  loaded_weights[[version]]
}

# The file stores each weight as a whole multiple of this step, because whole
# numbers compress well.
weight_step <- 2^-10

unpacked_weights <- function(weights) {
  weights$networks <- lapply(weights$networks, lapply, function(set) {
    list(ranges = set$ranges, weights = set$weights * weight_step)
  })
  weights
}

# The reason why rows with this `index` differ from the daily training data, or
# NULL if they do not. Rows without dates are assumed to be days, unless
# `per_year` says otherwise.
unlike_training <- function(index, per_year) {
  if (is.object(index)) {
    days <- utils::head(index_days(index), 250L)
    gap <- stats::median(diff(days))
    if (gap < 1) {
      "several rows share a day"
    } else if (gap > 2) {
      paste("the rows are typically", format_count(round(gap)), "days apart")
    }
  } else if (isTRUE(per_year < 200 || per_year > 370)) {
    paste("a year has", counted(per_year, "row"))
  }
}

# How many of the first rows come before any weights can be used.
rows_before_weights <- function(index, version) {
  if (!is.object(index)) {
    return(0L)
  }
  first <- pretrained_weights(version)$trained_to[1L]
  sum(index_days(index) <= as.double(first))
}

undated_weights_words <- paste(
  "The data have no dates, so the pretrained model uses its latest weights on",
  "every row. The weights may have been trained on this same period, so the",
  "model's results here may flatter it."
)
