# Messages about the problems in a backtest's windows.

# The models whose numbers come from the user.
own_models <- function(x) {
  own <- vapply(x$specs, function(spec) {
    spec$kind %in% c("user", "outside", "function")
  }, NA)
  setdiff(names(x$specs)[own], x$hidden)
}

# One sentence for each of these models that has a status other than "ok", from
# each asset's origin `from` on.
status_notes <- function(x, labels = NULL, from = NULL) {
  # For a user's model, problems at the last origin are reported too, because
  # that is the forecast that the user wants most.
  waited <- names(Filter(function(spec) {
    spec$kind %in% c("user", "outside")
  }, x$specs))
  flagged <- by_model(x, function(view, label) {
    rows <- model_rows(
      view, label, beyond = label %in% waited, bare = TRUE,
      from = as.list(from)[[view$name]] %||% -Inf
    )
    take_table_rows(rows, which(rows$status != "ok"))
  })
  vapply(intersect(flagged$model, labels %||% flagged$model), function(label) {
    of_model <- flagged[flagged$model == label, ]
    paste0(
      quoted(label), " has ", counted(nrow(of_model), "flagged forecast"), ", ",
      format_count(sum(is.na(of_model$forecast))), " of them NA, ",
      if (is_across_assets(x)) {
        paste("in", listed(shown_names(unique(of_model$asset), x$market)))
      } else {
        paste("from origin", format_dates(of_model$origin[1L]), "on")
      },
      ": ", describe_statuses(of_model$status), "."
    )
  }, "", USE.NAMES = FALSE)
}

# One sentence for each of the user's models that is evidently in other units.
scale_notes <- function(x, labels = NULL) {
  labels <- intersect(own_models(x), labels %||% names(x$specs))
  unlist(lapply(labels, function(label) {
    ratios <- vapply(views_of(x), scale_ratio, 0, label)
    apart <- which(abs(log10(ratios)) > 1)
    if (length(apart) > 0L) {
      model <- x$forecasts[[apart[1L]]][[label]]
      paste0(
        "The forecasts of ", quoted(label), " seem to be on another scale",
        if (is_across_assets(x)) {
          paste(" in", listed(shown_names(names(apart), x$market)))
        },
        ": they are typically ", format_count(signif(ratios[[apart[1L]]], 2L)),
        " times the ", if (model$target == "variance") "variance" else "mean",
        " of ", backquoted(model$series$name), ". Give the variance of one ",
        "row in the units of the data, not a volatility or an annual figure."
      )
    }
  }))
}

scale_ratio <- function(view, label) {
  model <- view$models[[label]]
  if (is.null(model) || is_signed(model)) {
    return(NA_real_)
  }
  rows <- model_rows(view, label, bare = TRUE)
  by_row <- rows$forecast / summed_steps(view, rows$horizon)
  # The outcomes are those of the forecasts' own period.
  made <- as.double(rows$target[!is.na(by_row)])
  outcomes <- model_outcome(model)[as.double(model$series$index) %in% made]
  if (length(outcomes) < 20L) outcomes <- model_outcome(model)
  stats::median(by_row, na.rm = TRUE) / capped_mean(outcomes)
}

warn_about_models <- function(x, labels = NULL, from = NULL) {
  flagged <- status_notes(x, labels, from)
  notes <- c(flagged, if (is.null(from)) scale_notes(x, labels))
  if (length(notes) > 0L) {
    warn(
      c("windows", if (length(notes) > length(flagged)) "scale"),
      paste(notes, collapse = "\n"),
      remedy = if (length(flagged) > 0L) {
        "See the `status` column of as.data.frame()."
      }
    )
  }
}

# One sentence for each fit that was added to a race and models another series.
series_notes <- function(x, labels = model_labels(x)) {
  view <- grown_view(x)
  labels <- intersect(intersect(labels, names(x$specs)), names(view$models))
  names <- vapply(view$models[labels], function(model) model$series$name, "")
  other <- which(!names %in% view$labels & !is.null(view$inputs))
  sprintf(
    paste(
      "%s models %s, which is not the race's returns or measure. Its",
      "volatility is of that series, and its risk is rescaled to the returns."
    ),
    quoted(labels[other]), backquoted(names[other])
  )
}

# What there is to know about a backtest's pretrained model.
pretrained_notes <- function(x) {
  if (!any(vapply(x$specs, function(spec) {
    identical(spec$how$model, "vol_pretrained")
  }, NA))) {
    return(NULL)
  }
  view <- grown_view(unhidden(x))
  index <- view$models[[1L]]$series$index
  if (any(lengths(lapply(view$models, `[[`, "weights")) > 0L)) {
    return(if (!is.object(index)) undated_weights_words)
  }
  unlike <- unlike_training(index, view$meaning$per_year)
  paste0(
    "The pretrained model is not in this race. ",
    if (!is.null(unlike)) {
      paste0("It was trained on daily rows, and here ", unlike, ".")
    } else if (rows_before_weights(index, x$plan$weights) == length(index)) {
      "The data end before its first weights can be used, in 2004."
    }
  )
}
