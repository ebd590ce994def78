# The words on a figure, and the user's replacements for them.

usual_columns <- c(ret = "return", rv = "RV", rk = "RK", vix = "VIX")

# A term of an equation as a reader would say it: "lagged VIX" for "vix[t-1]".
term_in_words <- function(term) {
  lagged <- grepl("\\[t-[0-9]+\\]$", term)
  lag <- sub(".*\\[t-([0-9]+)\\]$", "\\1", term)
  demeaned <- startsWith(term, "demeaned ")
  name <- sub("^demeaned ", "", sub("\\[t(-[0-9]+)?\\]$", "", term))
  # Drops the symbol in "shock e", the table name in "d$x", and the I() of a
  # formula.
  name <- sub("^([a-z ]+) [a-z]$", "\\1", name)
  name <- sub("^I\\((.*)\\)$", "\\1", gsub("[[:alnum:]._]+\\$", "", name))
  for (column in names(usual_columns)) {
    whole <- paste0("(?<![[:alnum:]._])", column, "(?![[:alnum:]._])")
    name <- gsub(whole, usual_columns[[column]], name, perl = TRUE)
  }
  # Code that picks a column says nothing to a reader.
  name[grepl("[[\"]", name)] <- "series"
  name[demeaned] <- "demeaned return"
  later <- paste(name, "at lag", lag)
  ifelse(lagged, ifelse(lag == "1", paste("lagged", name), later), name)
}

# A user's own name keeps its case.
axis_label <- function(term) {
  words <- term_in_words(term)
  ours <- grepl("^(lagged|demeaned|return|series)($| )", words)
  ifelse(ours, capitalised(words), words)
}

label_names <- c("main", "xlab", "ylab")

is_label <- function(value, count) {
  text <- is.character(value) && !anyNA(value) || is.expression(value)
  is.call(value) || is.name(value) || text && length(value) %in% c(1L, count)
}

check_labels_and_limits <- function(settings, count) {
  given <- names(Filter(Negate(is.null), settings))
  each <- if (count > 1L) c(", or one for each of the ", count, " panels")
  for (name in intersect(given, label_names)) {
    if (!is_label(settings[[name]], count)) {
      abort_argument(
        name, c("a string or an expression", each), settings[[name]]
      )
    }
  }
  for (name in intersect(given, c("xlim", "ylim"))) {
    value <- settings[[name]]
    if (length(value) != 2L || !is.numeric(unclass(value))) {
      abort_argument(name, "two numbers or two dates", value)
    }
  }
}

# One `main` for several panels stands above them all, and leaves each panel its
# own title. It is returned as the attribute `heading`.
relabelled <- function(panels, settings) {
  heading <- NULL
  for (name in intersect(names(settings), label_names)) {
    value <- settings[[name]] %||% ""
    if (is.call(value) || is.name(value)) value <- as.expression(value)
    if (name == "main" && length(value) < length(panels)) {
      heading <- value
      next
    }
    for (k in seq_along(panels)) {
      panels[[k]][[name]] <- value[min(k, length(value))]
    }
  }
  structure(panels, heading = heading)
}

# The label that all the panels have, or NULL.
common_label <- function(panels, name) {
  labels <- unique(lapply(panels, function(panel) unname(panel[[name]])))
  if (length(labels) == 1L) labels[[1L]]
}

is_blank <- function(label) is.null(label) || identical(label, "")

# One row for each label among the layers of these panels.
key_entries <- function(panels) {
  keyed <- Filter(
    function(layer) !is.null(layer$label),
    do.call(c, lapply(unname(panels), `[[`, "layers"))
  )
  field <- function(name) unlist(lapply(keyed, `[[`, name)) %||% character()
  unique(new_table(
    label = field("label"), type = field("type"), colour = field("colour"),
    dash = 1L + as.integer(field("dashed"))
  ))
}
