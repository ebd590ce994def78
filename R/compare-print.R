# The printout of a comparison: a league table per horizon, and its verdict.

loss_label <- function(name) {
  if (name %in% names(loss_functions)) toupper(name) else name
}

league_columns <- function(score) {
  table <- score$table[order(score$table$loss), ]
  columns <- list(
    Model = table$model, Loss = format_numbers(table$loss),
    Ratio = format_fixed(table[["ratio"]], 3L),
    Wins = as.character(table[["wins"]]),
    DMW = format_fixed(table$dmw), `DMW p` = format_p(table$dmw_p),
    `CPA p` = format_p(table$cpa_p), `MCS p` = format_p(table$mcs_p)
  )
  names(columns)[2L] <- loss_label(score$criterion)
  filled_columns(columns)
}

# Values with their ranks, one column per loss.
rank_columns <- function(scores) {
  columns <- lapply(scores, function(score) {
    loss <- score$table$loss
    paste0(format_numbers(loss), " (", rank(loss, ties.method = "min"), ")")
  })
  names(columns) <- vapply(
    scores, function(score) loss_label(score$criterion), ""
  )
  c(list(Model = scores[[1L]]$table$model), columns)
}

case_columns <- function(scores) {
  if (length(scores) == 1L) {
    league_columns(scores[[1L]])
  } else {
    rank_columns(scores)
  }
}

verdict <- function(score) {
  table <- score$table
  best <- ranked_models(score)[1L]
  if (nrow(table) == 1L) {
    return(character())
  }
  clear <- table$dmw_p < 0.05
  group <- function(members, words) {
    if (any(members, na.rm = TRUE)) {
      others <- listed(table$model[which(members)], most = 10L)
      paste0(score$benchmark, " is ", words, " ", others, ".")
    }
  }
  findings <- c(
    group(clear & table$dmw > 0, "significantly better than"),
    group(clear & table$dmw < 0, "significantly worse than"),
    group(!clear, "not significantly different from")
  )
  paste0(
    best, " has the lowest ", loss_label(score$criterion), ". ",
    if (!anyNA(table[["mcs_p"]] %||% NA)) paste0(set_words(table, best), " "),
    if (length(findings) == 0L) {
      score$reason %||% "There are too few targets for a test."
    } else {
      paste(
        "By the DMW test of each pair at 5%,", paste(findings, collapse = " ")
      )
    }
  )
}

# Describes the model confidence set. The printouts of a race and of a league
# both report this test first.
set_words <- function(table, best) {
  close <- setdiff(table$model[which(table$mcs_p > 0.1)], best)
  paste0(
    "The 90% model confidence set, which allows for the number of models, ",
    if (length(close) == 0L) {
      "holds no other model."
    } else {
      paste0("also holds ", listed(close, most = 12L), ".")
    }
  )
}

comparison_title <- function(x) {
  paste(
    if (x$in_sample) "In-sample fit" else "Out-of-sample forecasts",
    "scored against", x$against
  )
}

case_heading <- function(case, in_sample) {
  paste0(
    if (!in_sample) {
      words <- if (isTRUE(case$summed)) "Sum of steps 1 to " else "Horizon "
      paste0(words, case$horizon, ": ")
    },
    if (!is.null(case$assets)) paste0(counted(case$assets, "asset"), ", "),
    counted(length(case$index), "target"), ", ",
    describe_span(case$index),
    if (case$unshared > 0L) {
      paste0(
        " (", format_count(case$unshared), " left out: some model has no value)"
      )
    }
  )
}

case_scores <- function(x, case) {
  Filter(function(score) score$horizon == case$horizon, x$scores)
}

comparison_key <- function(x) {
  if (length(x$scores) > length(x$cases)) {
    return(
      "Ranks are in brackets. as.data.frame() has the tests under each loss."
    )
  }
  table <- x$league %||% x$table
  if (!all(is.na(table$dmw))) {
    paste0(
      if (is_across_assets(x)) {
        paste(
          "Losses and ratios are geometric means over the assets. Wins counts",
          "the assets for which a model was best. The tests compare the same",
          "geometric means, using daily losses. "
        )
      },
      "DMW (Diebold-Mariano-West) tests each model against ",
      if (x$named_benchmark) x$scores[[1L]]$benchmark else "the winner",
      ". A positive DMW means that the model in that row did worse.",
      if (!all(is.na(table$cpa_p))) {
        paste(
          " CPA (conditional predictive ability) tests whether past loss",
          "differences predict later ones."
        )
      },
      if (!all(is.na(table$mcs_p))) {
        paste(
          " A model is in the 90% model confidence set (MCS) if its MCS p is",
          "above 0.1."
        )
      }
    )
  }
}

#' @export
print.vol_comparison <- function(x, ...) {
  check_format(x)
  cat_wrapped(comparison_title(x))
  for (case in x$cases) {
    scores <- case_scores(x, case)
    cat_notes(case_heading(case, x$in_sample))
    cat_table(case_columns(scores))
    cat_notes(unlist(lapply(scores, verdict)))
  }
  cat_notes(x$notes)
  cat_notes(comparison_key(x))
  for (block in period_blocks(x)) {
    cat_notes(block$heading)
    cat_table(block$columns)
  }
  cat_notes(period_key(x))
  invisible(x)
}

# For each horizon and loss, a `heading` and the `columns` of its periods.
period_blocks <- function(x) {
  lapply(seq_along(x$scores)[!is.null(x[["periods"]])], function(k) {
    models <- ranked_models(x$scores[[k]])
    scores <- period_scores(x, k)
    columns <- lapply(scores, function(score) {
      table <- score$table
      cells <- paste0(
        ifelse((table$mcs_p > 0.1) %in% TRUE, "*", ""),
        format_numbers(table$loss), " (",
        rank(table$loss, ties.method = "min"), ")"
      )
      c(cells[match(models, table$model)], score_extent(score))
    })
    list(
      heading = paste(score_heading(x, k), "by period"),
      columns = c(
        list(Model = c(models, names(score_extent(scores[[1L]])))), columns
      )
    )
  })
}

# "QLIKE, horizon 5" for the k-th score.
score_heading <- function(x, k) {
  score <- x$scores[[k]]
  paste0(
    loss_label(score$criterion),
    if (!x$in_sample) paste0(", ", horizon_words(x, score$horizon))
  )
}

horizon_words <- function(x, horizon) {
  case <- Find(function(case) case$horizon == horizon, x$cases)
  paste(if (isTRUE(case$summed)) "sum of steps 1 to" else "horizon", horizon)
}

score_extent <- function(score) {
  ends <- format_dates(
    score$index[c(1L, length(score$index))], rows_a_year(score$index)
  )
  c(
    From = ends[1L], To = ends[2L], Targets = format_count(length(score$index)),
    Assets = if (!is.null(score$table[["assets"]])) {
      format_count(score$table$assets[1L])
    }
  )
}

period_key <- function(x) {
  if (is.null(x[["periods"]])) {
    return(NULL)
  }
  untested <- vapply(x$periods, function(period) {
    any(vapply(period$scores, function(score) !is.null(score$reason), NA))
  }, NA)
  paste0(
    "Ranks are in brackets. A star marks the models in a period's 90% model ",
    "confidence set. as.data.frame() has the other tests of each period.",
    if (any(untested)) {
      paste0(
        " There are too few targets for some tests in ",
        listed(names(x$periods)[untested]), "."
      )
    }
  )
}

regression_heading <-
  "Mincer-Zarnowitz regressions: actual = intercept + slope * forecast"

regression_key <- paste(
  "An unbiased forecast has intercept 0 and slope 1, and p tests both. By",
  "default the test divides each error by its forecast, as the weighted slope",
  "does. A few outliers can determine the plain slope, so read p together with",
  "the weighted slope. If the number of targets is under 50 times the horizon,",
  "this test and the CPA test are only approximate; vignette(\"levels\") gives",
  "their sizes."
)

regression_columns <- function(table) {
  with_se <- function(estimate, se) {
    error <- ifelse(is.na(se), "", paste0(" (", format_numbers(se, 2L), ")"))
    ifelse(is.na(estimate), "", paste0(format_numbers(estimate, 3L), error))
  }
  weighted <- if (!all(is.na(table[["weighted_slope"]]))) {
    list(
      `Weighted slope` = with_se(table$weighted_slope, table$weighted_slope_se)
    )
  }
  c(list(
    Model = table$model, Horizon = as.character(table$horizon),
    `Intercept (se)` = with_se(table$intercept, table$intercept_se),
    `Slope (se)` = with_se(table$slope, table$slope_se),
    `R-squared` = format_fixed(table$r_squared, 3L)
  ), weighted, list(p = format_p(table$p_value)))
}

ratio_heading <- function(score) {
  paste0(
    loss_label(score$criterion), " over that of ", score$benchmark,
    ", horizon ", score$horizon
  )
}

ratio_columns <- function(score) {
  ratios <- score$ratios[, score$table$model != score$benchmark, drop = FALSE]
  c(
    list(Asset = as.character(rownames(ratios))),
    lapply(as.data.frame(ratios), format_fixed, 3L)
  )
}

decision_heading <- "Share of targets on which the CPA rule picks each model"

# NULL where no rule could be estimated.
decision_columns <- function(table) {
  if (all(is.na(table$share))) {
    return(NULL)
  }
  table <- table[!is.na(table$share), ]
  list(
    Model = table$model, Horizon = as.character(table$horizon),
    Loss = vapply(table$criterion, loss_label, "", USE.NAMES = FALSE),
    Picked = percent(table$share, 0L), Against = table$benchmark,
    `Picked instead` = percent(table$benchmark_share, 0L)
  )
}

#' @export
print.summary.vol_comparison <- function(x, ...) {
  print(x$comparison)
  if (is_across_assets(x$comparison)) {
    for (score in x$comparison$scores) {
      cat_notes(ratio_heading(score))
      cat_table(ratio_columns(score))
    }
    return(invisible(x))
  }
  cat_notes(regression_heading)
  cat_table(regression_columns(x$mincer_zarnowitz))
  cat_notes(regression_key)
  decisions <- decision_columns(x$decisions)
  if (!is.null(decisions)) {
    cat_notes(decision_heading)
    cat_table(decisions)
  }
  invisible(x)
}
