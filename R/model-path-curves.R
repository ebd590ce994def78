# The functions of the path model, as curves and as charts.

# Each input's name, the label of its axis, and the title of its panel.
path_terms <- function(series) {
  family <- function(prefix, lives, axis, last, mean) {
    new_table(
      term = paste0(prefix, lives), axis = axis,
      title = c(last, paste0(mean, ", half-life ", lives[-1L]))
    )
  }
  lagged <- setdiff(covariate_places(series), which(is_known(series)))
  covariates <- rep(colnames(series$x)[lagged], each = 2L)
  terms <- stack_tables(c(
    list(family(
      "measure_", c(0, 1.5, 4, 16, 128), "log, about its mean",
      paste("Last", series$name), "Mean"
    )),
    if (has_returns(series)) {
      list(family(
        "trend_", c(0, 2, 6, 32, 128), "standard deviations", "Last return",
        "Trend"
      ))
    },
    if (length(lagged) > 0L) {
      list(new_table(
        term = paste0(covariates, c("", "_change")), axis = covariates,
        title = paste0(c("", "Change in "), covariates)
      ))
    }
  ))
  terms$term <- make.unique(terms$term)
  terms
}

# The regressors of input `j` at `values` in the core's units.
path_basis <- function(functions, j, values) {
  cpp_path_basis(functions$returns, functions$covariates, j, values)
}

# The parts of a fit that the curves need. For each input, `means` has the means
# of its regressors, `slopes` has the weights that give its mean slope, and
# `spread` has up to 301 quantiles of its values.
path_functions <- function(found, series) {
  terms <- path_terms(series)
  terms[c("centre", "scale")] <- found$inputs[c("centres", "scales")]
  functions <- c(found[c("penalised", "free")], list(
    terms = terms, returns = has_returns(series),
    covariates = (nrow(terms) - 5L * (1L + has_returns(series))) %/% 2L
  ))
  values <- found$inputs$values
  rows <- lapply(seq_len(nrow(terms)), function(j) {
    basis <- path_basis(functions, j, values[, j])
    centred <- values[, j] - mean(values[, j])
    list(
      means = colMeans(basis),
      slopes = drop(centred %*% basis) / (sum(centred^2) * terms$scale[j])
    )
  })
  for (part in c("means", "slopes")) {
    functions[[part]] <- do.call(rbind, lapply(rows, `[[`, part))
  }
  places <- unique(round(seq(1, nrow(values), length.out = 301L)))
  spread <- apply(values, 2L, function(column) sort(column)[places])
  functions$spread <- t(t(spread) * terms$scale + terms$centre)
  functions
}

# The points at which to evaluate each requested term, in the term's own units.
path_points <- function(functions, at) {
  labels <- functions$terms$term
  if (is.null(at) || identical(at, supported_range)) {
    across <- if (is.null(at)) points_across else points_within
    points <- lapply(seq_along(labels), function(j) {
      spread <- functions$spread[, j]
      ends <- range(across(spread, 2L))
      seq(ends[1L], ends[2L], length.out = 101L)
    })
  } else if (identical(colnames(at), "at")) {
    points <- rep(list(at[, 1L]), length(labels))
  } else {
    labels <- vapply(colnames(at), check_choice, "", "The names in at", labels)
    points <- lapply(seq_along(labels), function(j) at[, j])
  }
  stats::setNames(points, labels)
}

path_curve <- function(fit, at, level, corrected) {
  functions <- fit$functions
  points <- path_points(functions, at)
  stack_tables(Map(function(term, x) {
    j <- match(term, functions$terms$term)
    standardised <- (x - functions$terms$centre[j]) / functions$terms$scale[j]
    basis <- sweep(
      path_basis(functions, j, standardised), 2L, functions$means[j, ]
    )
    curve_of <- function(spline) {
      factor_table(
        list(term = term, x = x), drop(basis %*% spline$coefficients),
        sqrt(pmax(rowSums((basis %*% spline$covariance) * basis), 0)), level
      )
    }
    curve <- curve_of(functions$penalised)
    ends <- range(functions$spread[, j])
    curve$status[x < ends[1L] | x > ends[2L]] <- "beyond the data"
    if (corrected) with_limits(curve, curve_of(functions$free)) else curve
  }, names(points), points))
}

# The panels share one vertical axis, so that the reader can see which inputs
# matter most.
chart_path <- function(fit, level = 0.95, at = NULL) {
  curves <- chosen_band(fit, at %||% supported_range, level)$terms
  terms <- fit$functions$terms
  limits <- range(unlist(lapply(curves, `[[`, "estimate")), 0.8, 1.25)^1.25
  lapply(curves, function(rows) {
    j <- match(rows$term[1L], terms$term)
    layers <- list(
      band_layer(rows, NULL), layer("level", y = 1, colour = data_colour),
      layer("line", rows$x, rows$estimate),
      layer("rug", fit$functions$spread[c(TRUE, logical(4L)), j])
    )
    layers[[4L]]$x <- intersect(
      layers[[4L]]$x, pmin(pmax(layers[[4L]]$x, min(rows$x)), max(rows$x))
    )
    panel(
      layers, term_in_words(terms$title[j]), axis_label(terms$axis[j]),
      "Factor", "y", limits
    )
  })
}

chart_events <- function(fit) {
  if (all(fit$events == 0)) {
    abort(
      "unavailable", "This fit has no calendar and no known() term.",
      remedy = "Fit it to data with daily dates."
    )
  }
  rows <- utils::tail(seq_along(fit$events), 500L)
  index <- fit$series$index[rows]
  list(panel(
    list(
      layer("level", y = 1, colour = data_colour),
      layer("points", index, exp(fit$events[rows]))
    ),
    "What the calendar and known events add", index_label(index),
    paste("Factor on", term_in_words(fit$series$name)), log = "y"
  ))
}
