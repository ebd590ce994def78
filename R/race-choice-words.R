# The sentences that say which model an answer comes from, why that model was
# chosen, and whether the history is short.

# `others` has the best model at each later horizon, named by the horizon.
believe_words <- function(score, others, in_sample = FALSE) {
  table <- score$table[match(ranked_models(score), score$table$model), ]
  best <- table$model[1L]
  if (nrow(table) == 1L) {
    return(paste0(best, " is the only model here."))
  }
  others <- others[others != best]
  paste0(
    "Believe ", best, ". Of ", nrow(table), " models it has the lowest ",
    loss_label(score$criterion), " loss",
    if (in_sample) {
      " in sample, which is weaker evidence than a backtest. "
    } else {
      paste0(" at horizon ", score$horizon, ", out of sample. ")
    },
    if (anyNA(table$mcs_p)) {
      "There are too few targets to tell whether that is luck."
    } else {
      set_words(table, best)
    },
    paste(vapply(unique(others), function(model) {
      at <- names(others)[others == model]
      paste0(" At horizon ", listed(at), ", ", model, " does best.")
    }, ""), collapse = "")
  )
}

# The sentences that say why the answer uses its model.
choice_words <- function(answer, brief = FALSE) {
  model <- answer$model
  score <- answer$score
  if (!is.null(answer$members)) {
    return(paste(c(
      ensemble_words(model, answer$members),
      if (!brief || isFALSE(is_in_set(score, answer$ranked_as))) {
        standing_words(answer)
      }
    ), collapse = " "))
  }
  if (answer$alone) {
    return(paste0(model, " is the only model here."))
  }
  if (identical(model, ranked_models(score)[1L])) {
    return(believe_words(score, answer$others))
  }
  paste(c(
    paste0("These figures are of ", model, if (answer$picked) {
      ", as you asked."
    } else if (is.null(score)) {
      "."
    } else {
      ", the best model that has forecasts for every span from the last date."
    }),
    place_words(score, model)
  ), collapse = " ")
}

# `members` are the latest weights, with the largest first.
ensemble_words <- function(model, members) {
  largest <- utils::head(members, 3L)
  paste0(
    "Believe ", model, ". ",
    if (length(members) == 1L) {
      paste0("So far its only member is ", names(members), ".")
    } else {
      paste0(
        "It is a weighted mean of ", length(members), " models, and the ",
        if (length(members) > 3L) "largest ", "weights are ",
        listed(paste(percent(largest, 0L), "for", names(largest))), "."
      )
    }
  )
}

# With a realized measure, the league scores forecasts of the measure. The rank
# that is reported is then the rank of the ensemble of the measure.
standing_words <- function(answer) {
  words <- if (length(answer$members) > 1L) {
    place_words(answer$score, answer$ranked_as)
  }
  if (!is.null(words) && answer$ranked_as != answer$model) {
    words <- paste0(
      "The models are ranked by their forecasts of the realized measure. The ",
      "ensemble of those forecasts is ", answer$ranked_as, ". ", words
    )
  }
  words
}

# Whether a model is in the 90% model confidence set. It may be NA or empty.
is_in_set <- function(score, model) {
  score$table$mcs_p[match(model, score$table$model)] > 0.1
}

# Where a model stands in the league of a `score`, which may be NULL.
place_words <- function(score, model) {
  ranked <- ranked_models(score)
  if (length(ranked) < 2L) {
    return(NULL)
  }
  place <- match(model, ranked)
  inside <- is_in_set(score, model)
  paste0(
    "Of ", length(ranked), " models, ", ranked[1L], " has the lowest ",
    loss_label(score$criterion), " loss at horizon ", score$horizon,
    ", out of sample.",
    if (isTRUE(place > 1L)) {
      paste0(
        " ", model, " is number ", place,
        if (isTRUE(inside)) ", and is in the 90% model confidence set",
        if (isFALSE(inside)) ", and is outside the 90% model confidence set",
        "."
      )
    }
  )
}

# A caution for the assets whose history is short.
short_history_words <- function(x) {
  young <- young_assets(x)
  rows <- vapply(x$market$assets[young], asset_rows, 0L)
  rows <- rows[rows < joining_row(x$plan)]
  if (length(rows) == 0L) {
    return(NULL)
  }
  paste0(
    if (is_across_assets(x)) {
      paste0("Some histories are short: ", listed(paste(
        quoted(shown_names(names(rows), x$market)), "has", format_count(rows),
        "usable rows"
      )), ". Their figures are")
    } else {
      paste0(
        "This answer rests on only ", counted(rows, "usable row"), ", so it is"
      )
    },
    " rough. The interval and the value at risk start from distributions ",
    "learnt from other assets. The models that must be estimated join at ",
    format_count(joining_row(x$plan)), " rows."
  )
}
