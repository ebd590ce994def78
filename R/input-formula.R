#' Formulas
#'
#' This page explains how to write a model's formula, and on which row each
#' covariate acts. The left side of a formula is the series to model. The right
#' side is a sum of covariates, or `1` for none. A `.` stands for all the other
#' columns.
#'
#' The rows are sorted by date before any term is computed. So
#' `log_returns(close) ~ 1` gives the right returns however the prices were
#' sorted. The section "Terms" of [npvol][npvol-package] defines row, origin,
#' window and realized measure.
#'
#' @section Timing:
#' The package lags each covariate by one row, unless you write `lag()` or
#' `known()`.
#'
#' | Term | The value that acts on row \eqn{t} |
#' |---|---|
#' | `x`, or `lag(x, 1)` | \eqn{x_{t-1}} |
#' | `lag(x, k)` | \eqn{x_{t-k}} |
#' | `known(x)` | \eqn{x_t}, known in advance: a weekday, an earnings date |
#' | `I(x - lag(x, 2))` | \eqn{x_{t-1} - x_{t-2}} |
#'
#' In a formula, `lag()` has this meaning whichever packages are attached. For
#' steps 1 to \eqn{k} of a forecast, the values of `lag(x, k)` have already been
#' observed, and the forecast uses them.
#'
#' In two places a plain `x` is \eqn{x_t}, while `lag(x, k)` is still
#' \eqn{x_{t-k}}. One is the left side of a formula. The other is
#' [vol_tilted()], which with covariates is a regression on the same row, as in
#' a cross-section. That regression describes the data and does not forecast
#' later rows, so it causes no look-ahead bias.
#'
#' [vol_garch()], [vol_har()], [vol_tvc_har()] and [vol_path()] accept
#' `known()`. You must then pass the future values of the covariate to
#' `predict()`, as `ahead`. These values are the only data after the forecast
#' origin that a backtest reads. If a formula has `known(x)`, the lags of `x`
#' are also treated as known in advance.
#'
#' @section Smoothing a covariate:
#' One day's realized measure is mostly noise, so `ret ~ log(smoothed(rv, 3))`
#' forecasts far better than `ret ~ log(rv)`.
#'
#' `smoothed(x, half_life)` is the exponentially weighted mean of `x` up to and
#' including each row. The weights halve every `half_life` rows, and add to one.
#' Missing values are skipped. The term is lagged like any other term.
#'
#' Pass `x` itself, not its mean, to [vol_filter()] and `predict(newdata = )`.
#' They continue the mean from the fit's data. In forecasts beyond one step, a
#' model treats the smoothed term like any other covariate.
#'
#' @section Terms that depend on the data:
#' Some terms use a statistic of the whole sample. Examples are the centre of
#' `scale(x)`, the basis of `poly(x, 2)`, and the median in `I(x > median(x))`.
#' On new data, such a term keeps the statistic from the fit's data. Other terms
#' need the values of other rows, such as `cumsum(x)` or `rank(x)`. They are
#' computed on the fit's rows and the new rows together.
#'
#' In a backtest, all these terms are computed once, on the whole sample. A
#' window may then use information from later rows, which is look-ahead bias.
#' [vol_backtest()] warns when this happens, unless the term only shifts and
#' rescales a variable, as `scale(x)` does.
#' @examples
#' set.seed(1)
#' days <- data.frame(date = as.Date("2020-01-06") + 0:1399)
#' days$monday <- format(days$date, "%u") == "1"
#' days$ret <- rnorm(1400, sd = sqrt(1 + 3 * days$monday))
#' fit <- vol_garch(ret ~ known(monday), data = days, beta = FALSE)
#' coef(fit)
#' predict(fit, ahead = data.frame(monday = c(TRUE, FALSE, FALSE)))
#' @name npvol-formulas
#' @aliases known smoothed
NULL

formula_terms <- function(side, others) {
  operator <- if (is.call(side)) term_label(side[[1L]]) else ""
  if (operator %in% c("+", "(")) {
    terms <- lapply(as.list(side)[-1L], formula_terms, others)
    return(unique(do.call(c, terms)))
  }
  if (identical(side, 1) || identical(side, 1L)) {
    return(list())
  }
  if (identical(side, quote(.))) {
    return(lapply(others, as.name))
  }
  if (!is.language(side) ||
        operator %in% c("-", "*", "/", "^", ":", "|", "offset")) {
    abort(
      "input", "The formula's term ", backquoted(term_label(side)),
      " is not a covariate.",
      remedy = c(
        "Join covariates with `+`, and wrap arithmetic in I(), as in I(x^2)."
      )
    )
  }
  list(side)
}

# Simple formulas are deparsed without options, because deparse1() spends most
# of its time on them.
formula_text <- function(formula) {
  plain <- length(formula) == 3L && is.name(formula[[2L]]) &&
    (is.name(formula[[3L]]) || identical(formula[[3L]], 1))
  if (!plain) {
    return(deparse1(formula))
  }
  deparse(formula, 500L, backtick = TRUE, control = NULL)
}

refuse_text <- function(columns) {
  text <- Filter(function(x) is.character(x) || is.factor(x), columns)
  Map(numeric_values, text, names(text), list(NULL))
}

evaluate_term <- function(term, columns, env, where = "data",
                          label = term_label(term)) {
  fail <- function(reason) {
    abort(
      "input", backquoted(label), " cannot be taken from ", backquoted(where),
      ": ",
      reason, ".",
      remedy = if (length(columns) > 0L) {
        c(
          "Its columns are ", listed(backquoted(names(columns)), most = 12L),
          "."
        )
      } else {
        c("Pass the data frame that holds it as ", backquoted(where), ".")
      }
    )
  }
  labels <- names(columns)
  if (anyDuplicated(labels) > 0L) {
    repeated <- intersect(all.vars(term), labels[duplicated(labels)])
    if (length(repeated) > 0L) {
      fail(c("two columns are named ", backquoted(repeated[1L])))
    }
  }
  value <- tryCatch(evaluate(term, columns, env), error = function(e) {
    refuse_text(columns[intersect(all.vars(term), labels)])
    if (inherits(e, "npvol_error_argument")) stop(e)
    fail(conditionMessage(e))
  })
  if (is.function(value) || is.null(value)) fail("there is no such column")
  if (inherits(value, "AsIs")) class(value) <- setdiff(class(value), "AsIs")
  value
}

formula_table <- function(data, name = "data") {
  table <- as_table(data, name)
  at <- table$date_column[1L]
  # Text dates become dates, so that weekdays(date) can be taken.
  if (length(table$date_column) == 1L && !is.numeric(table$columns[[at]]) &&
        !has_date_class(table$columns[[at]])) {
    table$columns[[at]] <- table$dates
  }
  in_order(table)
}

# Adds `sorted`, the table's columns sorted by date. If the rows were not sorted
# already, it also adds the permutation `order`.
in_order <- function(table) {
  table$sorted <- table$columns
  if (!isFALSE(is.unsorted(unclass(table$dates)))) {
    table$order <- order(unclass(table$dates))
    table$sorted <- lapply(table$columns, rows_if_whole, table$order)
  }
  table
}

# Evaluates one term of a formula. Returns its `columns`, with the rows in their
# original order, and its `lag`. A term that is more than a name also gets a
# `recipe`, which computes the term again on other data.
read_term <- function(term, table, env, base, reader) {
  label <- term_label(term)
  finish <- function(value) reader(value, label, table$dates)
  if (is.name(term)) {
    value <- evaluate_term(term, table$columns, env)
    return(list(columns = finish(value), lag = base))
  }
  gathered <- gather_inputs(term, table, env)
  timed <- take_out_lag(gathered$term, names(gathered$inputs), base, env, label)
  columns <- c(table$sorted, gathered$outside)
  value <- evaluate_term(timed$term, columns, env, label = label)
  value_dates <- series_dates(value, label)
  unsorted <- if (is.null(value_dates) && !is.null(table$order)) {
    rows_if_whole(value, order(table$order))
  }
  list(
    columns = finish(unsorted %||% value), lag = timed$lag,
    recipe = c(
      make_recipe(timed$term, gathered$inputs, value, env),
      list(label = label, timed = timed$wrapped)
    ),
    dates = value_dates
  )
}

# Evaluates a formula. A covariate without lag() or known() is lagged by `base`
# rows. A dot leaves out the columns named in `apart`. `more` holds further
# terms to evaluate. The result has
#   y, x     the response and the covariates
#   terms    the result of read_term() for the response and for each term
#   table    the table that they came from
#   written  the terms as expressions: first the formula's, and then `more`
#   own      how many of those terms are the formula's
formula_columns <- function(formula, data, base, apart = list(), more = NULL) {
  if (length(formula) != 3L) {
    abort(
      "input", "The formula has no left side.",
      remedy = "Name the series to model, as in `ret ~ vix` or `ret ~ 1`."
    )
  }
  table <- if (!is.null(data)) formula_table(data)
  env <- environment(formula) %||% globalenv()
  others <- if ("." %in% all.vars(formula[[3L]])) {
    setdiff(
      names(table$columns),
      c(
        all.vars(formula[[2L]]), names(table$columns)[table$date_column],
        unlist(Filter(is_string, apart))
      )
    )
  }
  response <- read_term(formula[[2L]], table, env, NA_integer_, as_column)
  y <- response$columns
  if (!is.null(data)) y$name <- term_label(formula[[2L]])
  own <- formula_terms(formula[[3L]], others)
  written <- unique(c(own, more))
  terms <- lapply(written, function(term) {
    found <- read_term(plain_lag(term, written), table, env, base, as_columns)
    if (length(found$columns) == 1L) {
      found$columns[[1L]]$name <- term_label(term)
    }
    if (found$lag < base) check_known(found, response, term_label(term))
    found
  })
  if (!is.null(table$dates)) {
    for (name in all.vars(formula)) {
      warn_if_reversed(name, table$sorted, came_reversed(table$order))
    }
  }
  list(
    y = y, x = do.call(c, lapply(terms, `[[`, "columns")),
    terms = c(list(response), terms), table = table, written = written,
    own = length(own)
  )
}

check_known <- function(term, response, label) {
  outcome <- response$recipe$uses %||% response$columns$name
  if (any(term$recipe$uses %in% outcome)) {
    abort(
      "input", backquoted(label), " is made from the series being modelled, ",
      "which is not known in advance.",
      remedy = "Keep known() for a weekday, a holiday or a scheduled event."
    )
  }
}
