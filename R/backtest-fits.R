# The market of a backtest of fitted models, each of which holds its own series.

# `data` is for the other models, which are of these `kinds`.
fits_market <- function(fits, kinds, data) {
  check_fits_data(fits, kinds, data)
  data <- with_zone(data)
  tabled <- any(kinds %in% c("user", "outside"))
  serial <- "function" %in% kinds && !(tabled && length(fits) > 0L)
  series <- if (serial && !is.null(data)) {
    as_column(data, "data")
    as_series(data)
  }
  asset <- new_asset(
    if (tabled && !is.null(data)) as_tabular(data),
    fits = lapply(fits, zoned_fit), series = series
  )
  new_market(stats::setNames(list(asset), lone_asset), list(kind = "fits"))
}

check_fits_data <- function(fits, kinds, data) {
  if (all(kinds == "model") && !is.null(data)) {
    abort_ignored(
      "data", "when every model is a fit",
      "Leave it out: each fit already holds its data."
    )
  }
  if (length(fits) == 0L && is.null(data)) {
    abort(
      "argument", "`models` holds no fit, so there is no series to forecast.",
      remedy = "Pass the series as `data`, or add a fit to `models`."
    )
  }
}

zoned_fit <- function(fit) {
  fit$series$index <- with_zone(fit$series$index)
  fit
}

extend_fits <- function(x, data, changes, env) {
  old <- x$market$assets[[1L]]
  index <- view_of(x)$models[[1L]]$series$index
  data <- on_stored_clock(data, with_zone(index))
  fits <- relayed_values(lapply(old$fits, function(fit) {
    captured(carried_fit(fit, data, env))
  }))
  series <- if (!is.null(old$series)) extend_series(old$series, data, env)
  merged <- if (!is.null(old$data)) {
    do.call(merge_rows, c(list(old$data, data), table_uses(x)(old)))
  }
  new <- remade(
    new_asset, old, fits = fits, series = series, data = merged$data
  )
  all_series <- function(asset) {
    Filter(length, c(lapply(asset$fits, `[[`, "series"), list(asset$series)))
  }
  from <- min(merged$from, unlist(relayed_values(Map(function(...) {
    captured(first_change(...))
  }, all_series(old), all_series(new)))))
  x$market$assets[[1L]] <- new
  if (from == Inf) {
    return(NULL)
  }
  later <- c(all_series(new), list(list(index = merged$added)))[[1L]]$index
  changes <- list(list(
    added = later[later > max(index)], revised = merged$revised
  ))
  tell_update(changes, NULL)
  list(x = x, from = stats::setNames(from, lone_asset))
}

# Raises once each condition that several results share.
relayed_values <- function(results) {
  for (result in results) if (!is.null(result$error)) stop(result$error)
  raised <- do.call(c, unname(lapply(results, `[[`, "raised")))
  for (condition in raised[!duplicated(vapply(raised, conditionMessage, ""))]) {
    raise(condition)
  }
  lapply(results, `[[`, "value")
}

# A fit with the later rows. If `data` revises its own, it is fitted again.
carried_fit <- function(fit, data, env) {
  quiet <- function(code) {
    suppressWarnings(
      suppressMessages(code, "npvol_message_filter"), "npvol_warning_forecast"
    )
  }
  tryCatch(
    quiet(do.call(vol_filter, list(fit, data), quote = TRUE, envir = env)),
    npvol_error_revised = function(error) {
      again <- if (!is.null(fit$series$source$formula)) {
        captured(do.call(update, list(fit, data = data), TRUE, env))$value
      }
      if (!isTRUE(again$series$index[1L] <= fit$series$index[1L])) stop(error)
      again
    }
  )
}

# The first date on which a series is not as it was `before`, as a number.
first_change <- function(before, series) {
  numbers <- function(one) {
    slow <- if (!is.null(one[["slow"]])) slow_lags(one)$values
    cbind(as.double(one$index), one$y, one$x, slow)
  }
  old <- numbers(before)
  new <- numbers(series)
  shared <- seq_len(min(nrow(old), nrow(new)))
  apart <- has_changed(old[shared, ], new[shared, ], 1e-9)
  apart[, 1L] <- old[shared, 1L] != new[shared, 1L]
  # The last row of a known() covariate is filled in only when the next row
  # arrives, so a change there is not a revision.
  if (has_known(series)) apart[nrow(old), -(1:2)] <- FALSE
  revised <- which(rowSums(apart) > 0L)
  tell_changes(NULL, before$index[revised])
  first <- c(revised, length(shared) + 1L)[1L]
  min(old[, 1L][first], new[, 1L][first], Inf, na.rm = TRUE)
}

reads_any_column <- function(x) {
  any(vapply(x$specs, function(spec) {
    spec$kind == "user" || spec$kind == "model" && is_race(x) && !spec$lineup
  }, NA))
}

# A function that gives what the models of `x` use of an asset's plain table.
table_uses <- function(x) {
  named <- c(
    named_columns(x$specs),
    unlist(lapply(view_of(x)$fits, function(fit) fit$series$name))
  )
  function(asset) {
    labels <- number_labels(as_table(asset$data, "data"))
    list(
      used = if (any(labels %in% named)) intersect(labels, named) else labels,
      watched = reads_any_column(x)
    )
  }
}
