# A league in the form of vol_table().

# NULL unless the `arguments` of vol_table() hold a league.
tabled_league <- function(arguments) {
  if (!any(vapply(arguments, inherits, NA, "vol_comparison"))) {
    return(NULL)
  }
  if (length(arguments) > 1L) {
    abort(
      "argument", "A league must be alone in `...`, but there are ",
      length(arguments), " arguments.",
      remedy = c(
        "Make one table for each league. To set periods side by side, use ",
        "`periods` in vol_compare()."
      )
    )
  }
  check_format(arguments[[1L]])
  arguments[[1L]]
}

# Lists of scores, each under its heading. The scores of a list are its columns.
league_blocks <- function(x) {
  places <- seq_along(x$scores)
  if (!is.null(x[["periods"]])) {
    headings <- vapply(places, score_heading, "", x = x)
    return(stats::setNames(lapply(places, period_scores, x = x), headings))
  }
  losses <- vapply(x$scores, function(score) loss_label(score$criterion), "")
  labels <- vapply(x$scores, function(score) {
    if (x$in_sample) "In sample" else horizon_words(x, score$horizon)
  }, "")
  split(
    stats::setNames(x$scores, capitalised(labels)),
    factor(losses, unique(losses))
  )
}

league_table <- function(x, digits, stars) {
  blocks <- league_blocks(x)
  labels <- if (is.null(x[["periods"]])) {
    names(blocks[[1L]])
  } else {
    c(names(x$periods), whole_period)
  }
  models <- unique(unlist(lapply(x$scores, function(score) score$table$model)))
  rows <- do.call(rbind, Map(function(scores, heading) {
    cells <- do.call(cbind, lapply(scores, league_cells, models, digits, stars))
    cells <- cells[rowSums(cells != "") > 0L, , drop = FALSE]
    block <- matrix(
      "", nrow(cells) + 1L, length(labels),
      dimnames = list(c(heading, rownames(cells)), labels)
    )
    block[-1L, colnames(cells)] <- cells
    block
  }, unname(blocks), names(blocks)))
  colnames(rows) <- make.unique(c("term", labels), " ")[-1L]
  list(
    rows = rows, variables = c(models, names(blocks)),
    notes = c(
      paste0(
        comparison_title(x), ". Each figure is a mean loss",
        if (is_across_assets(x)) ", averaged over the assets", ". Beneath it, ",
        "the DMW statistic against the benchmark is in brackets, and the ",
        "p-value of the model confidence set is in square brackets."
      ),
      if (stars) paste("DMW test:", stars_note), x$notes
    )
  )
}

# Two cells for each model, followed by the benchmark and the size of the scored
# sample.
league_cells <- function(score, models, digits, stars) {
  table <- take_table_rows(score$table, match(models, score$table$model))
  cells <- rbind(
    paste0(format_numbers(table$loss, digits), if (stars) starred(table$dmw_p)),
    trimws(paste(
      bracketed(format_fixed(table$dmw)),
      bracketed(format_p(table$mcs_p), "[%s]")
    ))
  )
  c(
    stats::setNames(c(cells), rbind(models, "")), Benchmark = score$benchmark,
    score_extent(score)
  )
}
