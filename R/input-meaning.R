# The "record of meaning" says what the numbers in the data are: their kind,
# their units and their frequency. It is determined once, from the whole input.
# It is a list of
#   returns, measure  the "part" that describes this series, or NULL
#   per_year          the number of rows in a year, or NA
#   notices           the text of the messages that were given about the data
#
# A part is a list of
#   name              the name by which the user knows the series
#   kind              "log" or "simple" for returns; "variance", "volatility" or
#                     NA for a measure
#   units             "decimal", "percent" or NA
#   per_row           FALSE if a measure may refer to a period other than one
#                     row, such as a year
#   level             the mean of a measure, or the mean square of returns
#   made              TRUE if a race computed the series, so that its kind is
#                     certain
#   hint              the units that the series' name suggests, or NULL
#   assumed           which of "kind" and "units" are assumptions, because
#                     neither an argument nor a column of prices determined them

# `basis` is from return_basis(), or states how the returns were made.
returns_part <- function(returns, name, basis = NULL) {
  said <- grepl("pct|percent|%", name, ignore.case = TRUE) &&
    !grepl("change|chg|[(]", name, ignore.case = TRUE)
  simple <- grepl("simple|arith|pct_?ch", name, ignore.case = TRUE)
  list(
    name = name, kind = basis$kind %||% if (simple) "simple" else "log",
    units = basis$units %||% NA_character_, per_row = TRUE,
    level = capped_mean(returns^2), hint = if (said) "percent",
    assumed = if (is.null(basis)) c("kind", "units")
  )
}

# `returns` are of the same rows, if there are any.
measure_part <- function(measure, name, returns = NULL) {
  named <- measure_named(name)
  other <- identical(named, "other") || any(measure < 0, na.rm = TRUE)
  found <- if (!other && !is.null(returns)) measure_witnessed(measure, returns)
  kind <- if (other) NA_character_ else found$kind %||% named
  if (!other && is.na(kind) && looks_like_variance(measure)) kind <- "variance"
  # A volatility is usually quoted per day or per year, whatever the frequency
  # of the rows. The square root of a variance refers to one row.
  root <- any(startsWith(name, c("sqrt(", "abs(")))
  list(
    name = name, kind = kind, units = NA_character_,
    per_row = if (is.null(found)) {
      root || identical(kind, "variance")
    } else {
      isTRUE(found$level[kind])
    },
    level = capped_mean(measure), assumed = c("kind", "units")
  )
}

# The annualised standard deviation in the part's own units. Without a year, the
# rows are taken for days.
yearly_size <- function(part, per_year) {
  variance <- if (part$per_row) as_variance(part$level, part) else NA_real_
  annualised(variance, if (is.na(per_year)) 252 else per_year)
}

# Infers the units from the annualised standard deviation. A value from 0.7 to
# 6.5 is ambiguous: it means 70% to 650% a year in decimals, or 0.7% to 6.5% in
# percent, and markets have both. A value over 1,000 is more likely to be in
# basis points or money.
units_by_size <- function(part, per_year) {
  size <- yearly_size(part, per_year)
  if (is.na(size) || size > 1000) {
    NA_character_
  } else if (size < 0.7) {
    "decimal"
  } else if (size > 6.5) {
    "percent"
  } else {
    part$hint %||% NA_character_
  }
}

# Updates the record with the arguments that the user `stated`. Any units that
# are still unknown are inferred from the size of the data.
restate <- function(meaning, stated = list()) {
  meaning$per_year <- stated$per_year %||% meaning$per_year
  for (role in c("returns", "measure")) {
    if (!is.null(meaning[[role]])) {
      meaning[[role]] <- restate_part(
        meaning[[role]], role, stated, meaning$per_year
      )
    }
  }
  meaning
}

restate_part <- function(part, role, stated, per_year) {
  if (!is.null(stated[[role]]) && !isTRUE(part$made)) {
    part[c("kind", "per_row")] <- list(stated[[role]], TRUE)
  }
  # Units that were inferred earlier are kept, unless an argument changes how
  # the size of the data is to be read.
  resized <- !is.null(stated$per_year) || !is.null(stated$measure)
  if (!is.null(stated$units)) {
    if (role == "returns") check_stated_units(part, stated$units, per_year)
    part$units <- stated$units
  } else if ("units" %in% part$assumed && (resized || is.na(part$units))) {
    part$units <- units_by_size(part, per_year)
  }
  settled <- c(kind = !is.null(stated[[role]]), units = !is.null(stated$units))
  part$assumed <- part$assumed[!settled[part$assumed]]
  part
}

check_stated_units <- function(part, units, per_year) {
  settled <- !"units" %in% part$assumed
  if (settled && units != part$units) {
    abort(
      "argument", "`units` is ", quoted(units), ", but the returns ",
      backquoted(part$name), " are known to be ", units_words(part$units), ".",
      remedy = "Leave `units` out."
    )
  }
  size <- yearly_size(part, per_year) * unit_sizes[[units]]
  if (!settled && !is.na(per_year) && isTRUE(size > 10)) {
    warn(
      "scale", "With these `units`, ", backquoted(part$name),
      " has a volatility of ",
      format_count(signif(100 * size, 2L)), "% a year.",
      remedy = "Check `units`. Turn basis points or money into returns first."
    )
  }
}

new_meaning <- function(returns, measure, index, notices = character(),
                        stated = list()) {
  meaning <- list(
    returns = returns, measure = measure, per_year = rows_per_year(index),
    notices = notices
  )
  restate(meaning, stated)
}

# Builds the record for a model of the series `outcome` with this `target`.
# `returns` are the returns that accompany a measure. `columns` are the columns
# of the table that the series came from.
series_meaning <- function(outcome, target, returns = NULL, columns = NULL,
                           notices = character()) {
  if (any(lengths(columns) != outcome$n_input)) columns <- NULL
  if (target == "variance" && min(outcome$y) < 0) returns <- outcome
  of_returns <- if (!is.null(returns)) {
    basis <- return_basis(returns$y, columns, outcome$row)
    returns_part(returns$y, returns$name, basis)
  }
  of_measure <- if (target == "measure") {
    witness <- returns$y %||% returns_among(columns)[outcome$row]
    measure_part(outcome$y, outcome$name, witness)
  }
  new_meaning(of_returns, of_measure, outcome$index, notices)
}

returns_among <- function(columns) {
  at <- match(TRUE, tolower(names(columns)) %in% c("ret", "return", "returns"))
  if (!is.na(at) && is.double(columns[[at]])) columns[[at]]
}

# The part of the record that a model with this `target` forecasts.
forecast_part <- function(meaning, target) {
  meaning[[if (target == "variance") "returns" else "measure"]]
}
