# Annualises variances, and describes their units to the user. Both use the
# record of meaning and its parts, which input-meaning.R defines.

# Converts values to variances. They are values of the series that `part`
# describes, or forecasts of its variance.
as_variance <- function(values, part) {
  if (is.null(part) || is.na(part$kind)) {
    NA_real_ * values
  } else if (part$kind == "volatility") {
    values^2
  } else {
    values
  }
}

# The variance of a row as a yearly standard deviation, in the same units.
annualised <- function(variance, per_year) sqrt(per_year * variance)

in_percent <- function(values, part) {
  100 * values * unname(unit_sizes[part$units %||% NA_character_])
}

# Explains why a part cannot be shown as an annual percentage, and names the
# argument that supplies the missing information. NULL if it can be shown.
unsettled_words <- function(part, per_year) {
  if (is.null(part)) {
    return(
      "The series is neither returns nor a variance, so it is not annualised."
    )
  }
  name <- backquoted(part$name)
  c(
    if (is.na(part$kind)) {
      paste(
        "The data do not show whether", name, "is a variance or a volatility;",
        "if it is either, pass `units = \"variance\"` or",
        "`units = \"volatility\"`."
      )
    } else if (!part$per_row) {
      paste0(
        "The ", part$kind, " ", name, " may be per row, per day or per ",
        "year; if it is per row, pass `units = \"", part$kind, "\"`."
      )
    } else if (is.na(part$units)) {
      paste(
        "The size of", name, "does not tell its units; pass",
        "`units = \"decimal\"` or `units = \"percent\"`, if it is in either."
      )
    },
    if (is.na(per_year)) {
      paste(
        "The data do not show how many rows make a year; pass `per_year`, as",
        "in `per_year = 252` for trading days."
      )
    }
  )
}

units_words <- function(units) {
  switch(units, decimal = "in decimals", percent = "in percent")
}

# "log returns in percent (both assumed)".
describe_part <- function(part) {
  if (is.na(part$kind)) {
    return("not settled")
  }
  kind <- c(
    log = "log returns", simple = "simple returns", variance = "a variance",
    volatility = "a volatility"
  )[[part$kind]]
  units <- if (is.na(part$units)) {
    "in decimals or percent"
  } else {
    units_words(part$units)
  }
  assumed <- c("kind", "units") %in% part$assumed & c(TRUE, !is.na(part$units))
  if (all(assumed)) {
    return(paste(kind, units, "(both assumed)"))
  }
  paste0(c(kind, units), ifelse(assumed, " (assumed)", ""), collapse = " ")
}

# The lines "Units" and "Year" of a printout. The units are those of the returns
# if there are returns, and otherwise those of the measure.
meaning_details <- function(meaning, part = NULL) {
  part <- part %||% meaning$returns %||% meaning$measure
  c(
    Units = if (!is.null(part)) describe_part(part),
    Year = if (!is.na(meaning$per_year)) counted(meaning$per_year, "row")
  )
}

# Returns as log returns, in the same units. Only those add up over time.
as_log_returns <- function(returns, part, at) {
  if (part$kind == "log") {
    return(returns)
  }
  if (is.na(part$units)) {
    abort(
      "input", backquoted(part$name),
      " holds simple returns, and their size does ",
      "not show their units.",
      remedy = c(
        "Pass `units = c(\"simple\", \"decimal\")` or ",
        "`units = c(\"simple\", \"percent\")`."
      )
    )
  }
  size <- unit_sizes[[part$units]]
  lost <- which(returns * size <= -1)
  if (length(lost) > 0L) {
    abort(
      "input", backquoted(part$name), " is a loss of 100% or more at ",
      at(lost),
      ", which has no logarithm.",
      remedy = "Set those values to NA, or check `units`."
    )
  }
  log1p(returns * size) / size
}
