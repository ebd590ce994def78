# Tests of a value at risk that another program made. The usual names and sign
# conventions of such programs are accepted.

# The returns on the sorted rows of the table: by date where both have dates.
returns_beside <- function(table, returns) {
  rows <- NROW(table$columns[[1L]])
  series <- list(
    index = table$dates %||% table$row, row = table$row, n_input = rows,
    name = "x"
  )
  values <- match_proxy(as_column(returns, "returns"), series, "returns")
  if (all(is.na(values))) {
    abort(
      "input", "`returns` has no value on any date of `x`.",
      remedy = "Check its dates."
    )
  }
  tell_days(table, is.na(values), "dropped", "there is no return to test")
  values
}

given_patterns <- c(
  var = "^(var|value_at_risk)(_?[0-9].*)?$",
  es = "^(es|cvar|etl|(expected_)?shortfall)(_?[0-9].*)?$",
  actual = "^(actual|reali[sz]ed|pnl|p_l)$", loss = "^loss(es)?$"
)

# The name of the column of a table that holds `what`, or NULL.
given_column <- function(table, what) {
  labels <- undated_labels(table)
  found <- labels[grepl(given_patterns[[what]], clean_names(labels))]
  if (length(found) > 1L && !what %in% found) {
    abort(
      "input", "`x` has several columns that could be its ", backquoted(what),
      ": ",
      listed(backquoted(found)), ".", remedy = "Keep the one for this `level`."
    )
  }
  if (what %in% found) what else if (length(found) == 1L) found
}

risk_of_given <- function(x, returns, request, side_given) {
  table <- dated_table(x)
  if (length(request$level) != 1L) {
    abort_argument(
      "level", "the one level of the figures in `x`", request$level,
      "For a value that should be exceeded on 5% of days, use `level = 0.95`."
    )
  }
  take <- function(name) {
    term <- as.name(name)
    evaluate_term(term, table$columns, emptyenv(), "x")
    table_values(table, name)
  }
  var <- take(given_column(table, "var") %||% "var")
  es <- given_column(table, "es")
  outcome <- given_outcomes(table, returns, take)
  sign <- usual_sign(var, "var")
  if (sign > 0 && !side_given && !outcome$losses) {
    check_is_loss(outcome$values, var, 1 - request$level)
  }
  index <- table$dates %||% table$row
  rows <- new_table(
    model = "given", origin = previous_rows(index), target = index,
    horizon = 1L,
    level = request$level, var = -sign * var,
    es = if (is.null(es)) NA_real_ else -usual_sign(take(es), es) * take(es),
    actual = side_sign(request$side) * outcome$values
  )
  check_given_sizes(rows)
  part <- returns_part(outcome$values, outcome$name)
  meaning <- new_meaning(part, NULL, index, stated = request$stated)
  # Saved results have this name for figures made elsewhere.
  new_risk(rows, "limits", request, meaning$returns)
}

previous_rows <- function(index) index[previous(seq_along(index))]

# The returns' `values` and `name`, and whether they came as `losses`.
given_outcomes <- function(table, returns, take) {
  if (!is.null(returns) && !is_string(returns)) {
    values <- returns_beside(table, returns)
    return(list(values = values, name = "returns", losses = FALSE))
  }
  name <- returns %||% role_candidates(undated_labels(table))$returns[1L] %||%
    given_column(table, "actual") %||% given_column(table, "loss") %||% "ret"
  losses <- grepl(given_patterns[["loss"]], clean_names(name))
  list(
    values = take(name) * if (losses) -1 else 1, name = name, losses = losses
  )
}

# The sign that nearly all of a column's values have.
usual_sign <- function(values, name) {
  positive <- mean(values[values != 0] > 0, na.rm = TRUE)
  if (!isTRUE(abs(positive - 0.5) >= 0.4)) {
    abort(
      "input", backquoted(name), if (is.na(positive)) {
        " has no values."
      } else {
        " takes both signs, so it may be a return or a loss."
      },
      remedy = "Give it one convention: negative returns, or positive losses."
    )
  }
  sign(positive - 0.5)
}

# A positive value at risk is read as the loss of a long position. It is an
# error if the exceedances fit the upper tail of the returns far better.
check_is_loss <- function(returns, var, share) {
  n <- sum(!is.na(returns + var))
  fits <- function(beyond) kupiec_p(sum(beyond, na.rm = TRUE), n, share)
  if (n > 0L && fits(returns < -var) < 1e-3 * fits(returns > var)) {
    abort(
      "input", "`var` is positive, so it may be a loss or an upper tail, and ",
      "it fits only the upper tail.",
      remedy = c(
        "Pass `side = \"short\"` for the upper tail, or `side = \"long\"` for ",
        "a long position's loss."
      )
    )
  }
  inform(
    "risk", "`var` is positive, so it was taken for the loss of a long ",
    "position. For the upper tail of the returns, pass `side = \"short\"`."
  )
}

check_given_sizes <- function(rows) {
  if (isTRUE(mean(rows$es > rows$var, na.rm = TRUE) > 0.5)) {
    abort(
      "input",
      "`es` is smaller than `var`, but an expected shortfall is at least as ",
      "large as its value at risk.",
      remedy = "If it is the excess beyond `var`, add `var` to it."
    )
  }
  ratio <- abs(stats::median(rows$var, na.rm = TRUE)) /
    mean(abs(rows$actual), na.rm = TRUE)
  if (nrow(rows) >= 20L && isTRUE(ratio < 0.1 || ratio > 100 && ratio < Inf)) {
    warn(
      "scale", "`var` is ", format_count(signif(ratio, 2L)),
      " times the mean size of ",
      "the returns, so they seem to be in different units.",
      remedy = "Give both in decimals, both in percent, or both in money."
    )
  }
}
