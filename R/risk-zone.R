# The traffic light of the Basel Committee (1996) for a one-day value at risk at
# 99%.

zone_days <- 250L

# The fewest exceedances in each zone.
zone_limits <- c(green = 0L, amber = 5L, red = 10L)

# Rows are assumed to be daily if their dates do not give the number of rows in
# a year.
are_daily <- function(index) {
  per_year <- rows_per_year(index)
  is.na(per_year) || per_year >= 200 && per_year <= 370
}

# The number of `recent` exceedances and their `zone`, where the light
# `applies`.
traffic_light <- function(exceeded, applies) {
  recent <- NA_integer_
  if (applies && length(exceeded) >= zone_days) {
    recent <- sum(utils::tail(exceeded, zone_days))
  }
  list(
    recent = recent,
    zone = names(zone_limits)[findInterval(recent, zone_limits)]
  )
}

# The light of one model of one asset's risk, or NULL if it has none.
zone_words <- function(x, label) {
  tests <- x$tests
  at <- which(tests$model == label & !is.na(tests[["zone"]] %||% NA))
  if (length(at) == 1L && x$kind != "fit") {
    paste0(
      "The Basel traffic light is ", tests$zone[at], ". The one-day 99% value ",
      "at risk was exceeded on ", tests$recent[at], " of the last ", zone_days,
      " days. Up to 4 is green, 5 to 9 is amber, and 10 or more is red."
    )
  }
}
