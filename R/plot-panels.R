# A plot is a list of panels, and a panel is a list of layers. Charts build them
# as plain data, and this file draws them with base graphics.

# Distinct under the common kinds of colour blindness (Okabe and Ito).
line_colours <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
)
data_colour <- "grey72"

# `type` is "line", "points", "band" (from y to upper), "bars" (from x to upper,
# of height y), "tiles" (unit squares about x and y), "rug", or "level" for a
# horizontal line. A `label` enters the key.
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
      dashed = j > length(line_colours)
    )
  })
}

# `rows` name the heights 1, 2, ... in place of a numeric axis, and `columns`
# the places across.
panel <- function(layers, main, xlab, ylab, log = "", ylim = NULL,
                  rows = NULL, columns = NULL) {
  list(
    layers = Filter(Negate(is.null), layers), main = main, xlab = xlab,
    ylab = ylab, log = log, ylim = ylim, rows = rows, columns = columns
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
  panel(list(drawn), main, xlab, "Rows")
}

index_label <- function(index) {
  if (is.object(index)) "" else if (is.integer(index)) "Row" else "Time"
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

draw_band <- function(layer) {
  known <- is.finite(layer$y) & !is.na(layer$upper)
  top <- graphics::grconvertY(2, "npc")
  for (run in split(which(known), cumsum(!known)[known])) {
    graphics::polygon(
      c(layer$x[run], rev(layer$x[run])),
      c(layer$y[run], rev(pmin(layer$upper[run], top))),
      col = band_colour(layer$colour), border = NA
    )
  }
}

draw_layer <- function(layer, width) {
  dash <- if (layer$dashed) 2L else 1L
  switch(
    layer$type,
    line = graphics::lines(
      layer$x, layer$y, col = layer$colour, lty = dash,
      lwd = width %||% if (length(layer$y) > 500L) 1 else 2
    ),
    points = graphics::points(
      layer$x, replace(layer$y, graphics::par("ylog") & layer$y <= 0, NA),
      col = layer$colour, pch = 16L,
      cex = if (length(layer$y) > 500L) 0.4 else 0.8
    ),
    band = draw_band(layer),
    bars = graphics::rect(
      layer$x, 0, layer$upper, layer$y, col = layer$colour, border = "white"
    ),
    tiles = graphics::rect(
      layer$x - 0.5, layer$y - 0.5, layer$x + 0.5, layer$y + 0.5,
      col = layer$colour, border = NA
    ),
    rug = graphics::rug(
      layer$x, 0.02, col = grDevices::adjustcolor("black", 0.4), quiet = TRUE
    ),
    level = graphics::abline(h = layer$y, col = layer$colour, lty = dash)
  )
}

# The key stands between the title and the frame, where it hides no data.
draw_key <- function(keyed, columns) {
  field <- function(name, template) vapply(keyed, `[[`, template, name)
  type <- field("type", "")
  labels <- field("label", "")
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"),
    paste0(labels, "    "),
    col = ifelse(
      type == "band", band_colour(field("colour", "")), field("colour", "")
    ),
    lty = ifelse(type == "points", 0L, 1L + field("dashed", NA)),
    lwd = ifelse(type %in% c("band", "tiles"), 8, 2),
    pch = ifelse(type == "points", 16L, NA), ncol = columns, seg.len = 1.4,
    xjust = 0.5, yjust = 0, bty = "n", cex = 0.85, xpd = NA
  )
}

# The lines of margin that names need, up to 40% of the figure.
name_lines <- function(names) {
  width <- max(graphics::strwidth(names %||% "", "inches"))
  1.2 + min(width, min(graphics::par("fin")) / 2.5) / graphics::par("csi")
}

# Many names are set smaller, so that they do not overlap.
draw_names <- function(names, side) {
  if (!is.null(names)) {
    room <- graphics::par("pin")[side] / length(names) / graphics::par("csi")
    graphics::axis(
      side, seq_along(names), shortened(names, 28L), FALSE, las = 2L,
      gap.axis = -1,
      cex.axis = min(1.15 * room, 1)
    )
  }
}

draw_panel <- function(panel, settings) {
  replaced <- intersect(names(settings), names(panel))
  panel[replaced] <- settings[replaced]
  keyed <- Filter(function(layer) !is.null(layer$label), panel$layers)
  labels <- lapply(keyed, `[[`, "label")
  widest <- 0.5 + max(0, graphics::strwidth(labels, "inches", cex = 0.85))
  columns <- max(
    1L, min(length(keyed), floor((graphics::par("fin")[1L] - 0.9) / widest))
  )
  key_lines <- 0.9 * ceiling(length(keyed) / columns) +
    0.4 * (length(keyed) > 0L)
  graphics::par(mar = c(
    max(if (identical(panel$xlab, "")) 2.5 else 3.8, name_lines(panel$columns)),
    max(3.8, name_lines(panel$rows)), 2.3 + key_lines, 1
  ))
  limits <- panel_limits(panel)
  # An axis of dates takes its ticks from among the points.
  across <- limits$x[1L] + diff(as.double(limits$x)) * (0:400) / 400
  frame <- list(
    x = across, y = rep_len(limits$y, 401L), type = "n", xlab = panel$xlab,
    ylab = panel$ylab, log = panel$log, bty = "l",
    xaxt = if (is.null(panel$columns)) "s" else "n",
    yaxt = if (is.null(panel$rows)) "s" else "n"
  )
  passed <- settings[setdiff(names(settings), c(names(panel), "col", "lwd"))]
  do.call(graphics::plot, utils::modifyList(frame, passed), quote = TRUE)
  draw_names(panel$columns, 1L)
  draw_names(panel$rows, 2L)
  graphics::title(panel$main, line = 0.8 + key_lines, cex.main = 1.05)
  for (layer in panel$layers) draw_layer(layer, settings$lwd)
  if (length(keyed) > 0L) draw_key(keyed, columns)
}

# `col` takes the place of the palette, colour for colour.
recolour <- function(panel, colours) {
  panel$layers <- lapply(panel$layers, function(layer) {
    at <- match(layer$colour, line_colours)
    if (!is.na(at) && length(colours) > 0L) {
      layer$colour <- grDevices::adjustcolor(rep_len(colours, at)[at])
    }
    layer
  })
  panel
}

# The rows and columns of a page, which holds up to 12 panels.
panel_grid <- function(count) {
  if (count <= 9L) grDevices::n2mfrow(count) else c(3L, 4L)
}

draw_panels <- function(panels, settings) {
  count <- length(panels)
  layout <- if (count > 1L) {
    list(
      mfrow = panel_grid(count),
      cex = c(0.9, 0.75, 0.6)[findInterval(count, c(2L, 3L, 7L))]
    )
  }
  plain_numbers <- options(scipen = 2L)
  on.exit(options(plain_numbers))
  margins <- list(mar = graphics::par("mar"), mgp = c(2.4, 0.7, 0))
  old <- graphics::par(c(margins, layout))
  on.exit(graphics::par(old), add = TRUE)
  for (panel in panels) draw_panel(recolour(panel, settings$col), settings)
}

# Builds the chart named `which` from the arguments that it takes. The others
# are returned as graphical `settings`.
build_chart <- function(x, charts, which, arguments) {
  chart <-
    charts[[check_choice(which %||% names(charts)[1L], "which", names(charts))]]
  labels <- names(arguments) %||% character(length(arguments))
  taken <- labels %in% (attr(chart, "takes") %||% names(formals(chart)))[-1L]
  known <- c(
    "main", "sub", "xlab", "ylab", "xlim", "ylim", "log", "axes", "asp",
    par_names
  )
  do.call(check_no_dots, arguments[!taken & !labels %in% known], quote = TRUE)
  list(
    panels = do.call(chart, c(list(x), arguments[taken]), quote = TRUE),
    settings = arguments[!taken]
  )
}

par_names <- c(
  "bty", "cex", "cex.axis", "cex.lab", "col", "col.axis", "col.lab", "family",
  "font.axis", "font.lab", "las", "lwd", "tck", "tcl", "xaxs", "xaxt", "yaxs",
  "yaxt"
)

plot_chart <- function(x, charts, which, arguments) {
  chart <- build_chart(x, charts, which, arguments)
  draw_panels(chart$panels, chart$settings)
  invisible(x)
}
