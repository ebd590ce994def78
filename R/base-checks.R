# Checks of single arguments. Each returns the value in its plain form.

# Give a `remedy` only if it says more than the cause does.
abort_argument <- function(name, wanted, value, remedy = NULL) {
  abort(
    "argument", backquoted(name), " must be ", wanted, ", not ",
    describe_value(value), ".",
    remedy = remedy
  )
}

is_number <- function(value) {
  is.numeric(value) && length(value) == 1L && !is.na(value)
}

is_string <- function(value) {
  is.character(value) && length(value) == 1L && !is.na(value)
}

check_flag <- function(value, name) {
  if (!is.logical(value) || length(value) != 1L || is.na(value)) {
    abort_argument(name, "TRUE or FALSE", value)
  }
  value[[1L]]
}

check_choice <- function(value, name, choices) {
  if (!is_string(value) || !value %in% choices) {
    abort_argument(name, listed(quoted(choices), "or", most = 12L), value)
  }
  as.vector(value)
}

are_counts <- function(value, lowest, highest) {
  is.numeric(value) && length(value) > 0L && !anyNA(value) &&
    all(value == round(value) & value >= lowest & value <= highest)
}

check_count <- function(value, name, lowest = 1, highest = 1e9) {
  if (!is_number(value) || value < lowest || value > highest ||
        value != trunc(value)) {
    wanted <- paste(
      "a whole number from", format_count(lowest), "to", format_count(highest)
    )
    abort_argument(name, wanted, value)
  }
  as.integer(value)
}

# Distinct whole numbers, returned in ascending order.
check_counts <- function(value, name, lowest = 1, highest = 1e9) {
  if (!are_counts(value, lowest, highest) || anyDuplicated(value) > 0L) {
    wanted <- paste(
      "distinct whole numbers from", format_count(lowest), "to",
      format_count(highest)
    )
    abort_argument(name, wanted, value)
  }
  sort(as.integer(value))
}

# A finite number strictly between the limits.
check_number <- function(value, name, above = -Inf, below = Inf) {
  if (!is_number(value) || value <= above || value >= below) {
    limits <- c(
      if (is.finite(above)) paste("above", above),
      if (is.finite(below)) paste("below", below)
    )
    abort_argument(
      name, trimws(paste("a finite number", listed(limits))), value
    )
  }
  as.double(value)
}

check_level <- function(level) check_number(level, "level", 0, 1)

# One of the `rules`, or positive numbers: one, or one per covariate.
check_bandwidth <- function(value, rules = character(), covariates = 1L,
                            name = "bandwidth") {
  if (is_string(value) && value %in% rules) {
    return(as.vector(value))
  }
  if (!is.numeric(value) || !length(value) %in% c(1L, covariates) ||
        !all(is.finite(value) & value > 0)) {
    wanted <- c(
      quoted(rules), "a positive number",
      if (covariates > 1L) paste(covariates, "positive numbers")
    )
    abort_argument(
      name, listed(wanted, "or", most = 8L), value,
      remedy = "A bandwidth is a width above zero, in its variable's units."
    )
  }
  rep_len(as.double(value), covariates)
}

check_kernel <- function(kernel) {
  check_choice(kernel, "kernel", c("gaussian", "epanechnikov", "triweight"))
}

check_no_dots <- function(...) {
  if (...length() > 0L) {
    labels <- ...names() %||% character(...length())
    labels <- ifelse(
      is.na(labels) | labels == "", "one with no name", backquoted(labels)
    )
    abort(
      "argument", "These arguments would be ignored: ", listed(labels), ".",
      remedy = "Remove them, or check their spelling against the help page."
    )
  }
}

abort_ignored <- function(name, when, remedy) {
  abort(
    "argument", backquoted(name), " would be ignored ", when, ".",
    remedy = remedy
  )
}

# Refuses a request whose result would hold more numbers than `most`.
check_size <- function(cells, name, most = 2e8) {
  if (cells > most) {
    abort(
      "limit", backquoted(name), " asks for ", format_count(cells),
      " numbers, and the limit is ", format_count(most), ".",
      remedy = c("Make ", backquoted(name), " smaller, or split the job.")
    )
  }
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(
      "dependency", "The package ", package, " is needed ", purpose, ".",
      remedy = c("Run install.packages(\"", package, "\").")
    )
  }
}

thread_count <- function() {
  check_count(getOption("npvol.threads", 2L), "options(npvol.threads)", 1, 1024)
}

# Validates a part of a race. Returns its `fields` if all the conditions in
# `...` are TRUE, and otherwise stops with an error.
checked_part <- function(name, fields, ...) {
  if (!isTRUE(all(...))) {
    abort(
      "format", "The ", name, " of this backtest is damaged.",
      remedy = "Run the backtest again."
    )
  }
  fields
}

# Finds the function named <job>_<kind>. For example, the job "bind" and a part
# of the kind "model" give bind_model().
method_for <- function(job, part) get(paste0(job, "_", part$kind), topenv())
