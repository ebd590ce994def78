# A plot is a list of panels, and a panel is a list of layers. Charts build them
# as plain data, which plot-base.R and plot-ggplot.R draw.

# The first seven are distinct under the common kinds of colour blindness (Okabe
# and Ito). The others are for lines that also have dashes.
line_colours <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000",
  "#882255", "#999933", "#332288", "#8C510A", "#777777"
)
data_colour <- "grey72"

filled_types <- c("band", "bars", "tiles")

# `type` is one of:
#
#   "line", "points"  Drawn at `x` and `y`.
#   "band"            A filled region from `y` up to `upper`.
#   "bars"            Bars of height `y`, each reaching across from `x` to
#                     `upper`.
#   "tiles"           Unit squares centred on `x` and `y`.
#   "rug"             Tick marks at `x`.
#   "level"           A horizontal line at `y`.
#
# A layer with a `label` appears in the key (the legend). `dashed` is TRUE or
# FALSE, or R's line type minus one.
layer <- function(type, x = NULL, y = NULL, upper = NULL, label = NULL,
                  colour = line_colours[1L], dashed = FALSE) {
  list(
    type = type, x = x, y = y, upper = upper, label = label, colour = colour,
    dashed = dashed
  )
}

# One line for each column of a matrix, labelled by its name.
line_layers <- function(x, columns, which = seq_len(ncol(columns))) {
  lapply(which, function(j) {
    layer(
      "line", x, columns[, j], label = colnames(columns)[j],
      colour = line_colours[(j - 1L) %% length(line_colours) + 1L],
      dashed = (j > 7L) * (((j - 1L) %/% length(line_colours)) %% 5L + 1L)
    )
  })
}

# `rows` gives names for the positions 1, 2, ... on the vertical axis, which are
# shown in place of numbers. `columns` does the same for the horizontal axis.
# `timed` says that the horizontal axis holds the times of a `ts`.
panel <- function(layers, main, xlab, ylab, log = "", ylim = NULL,
                  rows = NULL, columns = NULL,
                  timed = identical(xlab, "Time")) {
  list(
    layers = Filter(Negate(is.null), layers), main = main, xlab = xlab,
    ylab = ylab, log = log, ylim = ylim, rows = rows, columns = columns,
    timed = timed
  )
}

# Whether values call for a log axis.
spans_orders <- function(values) {
  values <- values[is.finite(values)]
  length(values) > 0L && min(values) > 0 && max(values) > 20 * min(values)
}

histogram_panel <- function(values, main, xlab) {
  bars <- graphics::hist(values, breaks = 30L, plot = FALSE)
  starts <- utils::head(bars$breaks, -1L)
  drawn <- layer("bars", starts, bars$counts, bars$breaks[-1L])
  panel(list(drawn), main, xlab, "Count")
}

index_label <- function(index) {
  if (is.object(index)) "" else if (is.integer(index)) "Row" else "Time"
}

# Whether a panel's horizontal axis is in calendar years with fractions.
has_year_axis <- function(panel) {
  isTRUE(panel$timed) && in_years(panel_limits(panel)$x)
}

# The ticks of such an axis between its `limits`. They fall at the start of a
# month, and their names are labels such as "Mar 1998" or "1998".
year_ticks <- function(limits) {
  months <- 12 * diff(limits)
  step <- c(1, 2, 3, 6, 12 * ceiling(diff(pretty(limits))[1L]))[
    findInterval(months, c(0, 6, 12, 18, 36))
  ]
  at <- step * floor(12 * limits[1L] / step):ceiling(12 * limits[2L] / step)
  labels <- as.character(at %/% 12)
  if (step < 12) labels <- paste(month.abb[at %% 12 + 1], labels)
  stats::setNames(at / 12, labels)
}

panel_limits <- function(panel) {
  y <- unlist(lapply(panel$layers, function(layer) {
    c(
      layer$y, if (layer$type == "band") layer$upper,
      if (layer$type == "bars") 0
    )
  }))
  y <- y[is.finite(y) & (y > 0 | !grepl("y", panel$log))]
  # c() keeps the class of its first part, so a layer with no x must not lead.
  placed <- Filter(function(layer) !is.null(layer$x), panel$layers)
  x <- do.call(c, lapply(placed, function(layer) {
    switch(
      layer$type, bars = c(layer$x, layer$upper),
      tiles = range(layer$x) + c(-0.5, 0.5), layer$x
    )
  }))
  list(
    x = range(x, na.rm = TRUE),
    y = panel$ylim %||% if (length(y) > 0L) range(y) else c(0.1, 1)
  )
}

band_colour <- function(colour) grDevices::adjustcolor(colour, 0.22)
