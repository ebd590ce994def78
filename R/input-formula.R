#' Formulas
#'
#' A formula has the series to model on the left. On the right it has `1`, or a
#' sum of covariates; `.` stands for every other column. Rows are put in order
#' of date before any term is computed, so `log_returns(close) ~ 1` is right
#' however the prices were sorted.
#'
#' @section Timing:
#' | Term | What acts on row \eqn{t} |
#' |---|---|
#' | `x`, or `lag(x, 1)` | \eqn{x_{t-1}} |
#' | `lag(x, k)` | \eqn{x_{t-k}} |
#' | `known(x)` | \eqn{x_t}, known in advance: a weekday, an earnings date |
#' | `I(x - lag(x, 2))` | \eqn{x_{t-1} - x_{t-2}} |
#'
#' `lag()` means this whatever packages are attached. On the left side, and in
#' [vol_tilted()], a plain `x` is \eqn{x_t}, and `lag(x, k)` is still
#' \eqn{x_{t-k}}. A forecast uses the values of `lag(x, k)` that have been seen,
#' for steps 1 to \eqn{k}.
#'
#' [vol_garch()], [vol_har()], [vol_tvc_har()] and [vol_path()] take `known()`.
#' `predict()` then needs its values as `ahead`. They are all that a backtest
#' reads after an origin. Beside `known(x)`, the lags of `x` are known too.
#'
#' @section Smoothing a covariate:
#' `smoothed(x, half_life)` is the mean of `x` up to its row, with weights that
#' halve every `half_life` rows and add to one. It passes over missing values,
#' and is lagged like any other term. One day's measure is mostly noise, so
#' `ret ~ log(smoothed(rv, 3))` forecasts far better than `ret ~ log(rv)`.
#' [vol_filter()] and `predict(newdata = )` take `x` itself, and carry the mean
#' on. Beyond one step a model treats it as it does any covariate.
#'
#' @section Terms that depend on the data:
#' In new data, a term keeps what it took from the fit's data: the centre of
#' `scale(x)`, the basis of `poly(x, 2)`, the median in `I(x > median(x))`. A
#' term that needs other rows, such as `cumsum(x)` or `rank(x)`, is computed
#' along with the fit's own.
#'
#' Such a term is computed once, on the whole sample. [vol_backtest()] warns
#' when that lets a window see later rows, unless the term only changes origin
#' and units.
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

# Without the options, which deparse1() spends most of its time on.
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

# Adds the `order` of a table's rows by date where they are not in it, and its
# columns `sorted` so.
in_order <- function(table) {
  table$sorted <- table$columns
  if (!isFALSE(is.unsorted(unclass(table$dates)))) {
    table$order <- order(unclass(table$dates))
    table$sorted <- lapply(table$columns, rows_if_whole, table$order)
  }
  table
}

# A term's `columns` on the rows as they were passed in, its `lag`, and for a
# term that is more than a name, the `recipe` that makes it again.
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

# The response `y`, the covariates `x`, the `terms` that gave them, and the
# `table` that they came from. A plain covariate is `base` rows before `y`. A
# dot leaves out the columns named in `apart`. The terms are `written` so;
# the formula's `own` number come first, and then any `more`.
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
