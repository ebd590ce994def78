# Panels in base graphics. The size of the text follows the size of the figure.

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
  dash <- 1L + layer$dashed
  usual <- stroke_scale() * if (length(layer$y) > 500L) 1 else 2
  switch(
    layer$type,
    line = graphics::lines(
      layer$x, layer$y, col = layer$colour, lty = dash,
      lwd = width %||% usual
    ),
    points = graphics::points(
      layer$x, replace(layer$y, graphics::par("ylog") & layer$y <= 0, NA),
      col = layer$colour, pch = 16L,
      cex = if (length(layer$y) > 500L) 0.4 else 0.8
    ),
    band = draw_band(layer),
    bars = graphics::rect(
      layer$x, 0, layer$upper, layer$y, col = layer$colour, border = "white",
      lwd = 0.5 * stroke_scale()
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

# Lays out category names along an axis of length `room`. Returns the text size
# `cex` at which no names overlap, and the `lines` of margin that they need. The
# names take up at most 40% of `across`, the other dimension of the figure. With
# `may_lie`, they are set parallel to the axis if they fit.
fitted_names <- function(names, room, across, may_lie = FALSE) {
  if (is.null(names)) {
    return(list(lines = 1.7))
  }
  text <- shortened(names, 28L)
  width <- max(graphics::strwidth(text, "inches"))
  if (may_lie && 1.2 * width * length(names) < room) {
    return(list(text = text, cex = 0.9, lines = 1.7, las = 0L))
  }
  cex <- min(
    0.9, 1.15 * room / length(names) / line_height(), 0.4 * across / width
  )
  lines <- 0.8 + cex * width / line_height()
  list(text = text, cex = cex, lines = lines, las = 2L)
}

draw_names <- function(names, side) {
  if (!is.null(names$text)) {
    graphics::axis(
      side, seq_along(names$text), names$text, FALSE, las = names$las,
      gap.axis = -1, cex.axis = names$cex
    )
  }
}

# Lays out the title, key and labels around a panel's frame, and computes the
# margins `mar` that they need.
panel_texts <- function(panel, entries, settings) {
  size <- graphics::par("fin")
  line <- line_height()
  cex <- settings[["cex.lab"]] %||% 1
  title <- fitted_title(panel$main, size[1L])
  key <- fitted_key(entries, 0.96 * size[1L])
  top <- head_lines(title, key)
  rows <- fitted_names(panel$rows, size[2L] - (top + 3.3) * line, size[1L])
  # Upright numbers need more room than numbers along the axis.
  if (is.null(panel$rows) && isTRUE(settings[["las"]] %in% 1:2)) {
    numbers <- format(pretty(panel_limits(panel)$y))
    rows$lines <- 1 + max(graphics::strwidth(numbers, "inches")) / line
  }
  across <- size[1L] - (rows$lines + 2.3) * line
  columns <- fitted_names(panel$columns, across, size[2L], TRUE)
  xlab <- fitted_text(panel$xlab, across + 1.6 * line, cex)
  bottom <- columns$lines + xlab$lines + 0.4 + 1.2 * !is.null(settings[["sub"]])
  ylab <- fitted_text(
    panel$ylab, size[2L] - (abs(top - bottom) + 1) * line, cex
  )
  mar <- c(bottom, rows$lines + ylab$lines + 0.4, top, 0.9)
  # Whatever the text, some of the figure is left for the frame.
  needed <- line * c(mar[2L] + mar[4L], mar[1L] + mar[3L])
  list(
    title = title, key = key, rows = rows, columns = columns, xlab = xlab,
    ylab = ylab, mar = mar * min(1, 0.85 * size / needed)
  )
}

draw_frame <- function(panel, settings) {
  limits <- panel_limits(panel)
  # An axis of dates takes its ticks from among the points.
  across <- limits$x[1L] + diff(as.double(limits$x)) * (0:400) / 400
  yearly <- has_year_axis(panel) && is.null(settings[["xaxt"]])
  frame <- list(
    x = across, y = rep_len(limits$y, 401L), type = "n", xlab = "", ylab = "",
    log = panel$log, bty = "l", cex.axis = 0.9,
    xaxt = if (is.null(panel$columns) && !yearly) "s" else "n",
    yaxt = if (is.null(panel$rows)) "s" else "n"
  )
  passed <- settings[
    setdiff(names(settings), c(names(panel), "col", "lwd", "sub"))
  ]
  frame <- utils::modifyList(frame, passed)
  do.call(graphics::plot, frame, quote = TRUE)
  if (yearly && !isFALSE(frame[["axes"]])) {
    ticks <- year_ticks(sort(graphics::par("usr")[1:2]))
    graphics::axis(1L, ticks, names(ticks), cex.axis = frame$cex.axis)
  }
}

draw_panel <- function(panel, entries, settings) {
  replaced <- intersect(names(settings), c("log", "ylim"))
  panel[replaced] <- settings[replaced]
  texts <- panel_texts(panel, entries, settings)
  graphics::par(mar = texts$mar)
  draw_frame(panel, settings)
  draw_names(texts$columns, 1L)
  draw_names(texts$rows, 2L)
  draw_axis_label(texts$xlab, 1L, texts$columns$lines + 0.1, settings)
  draw_axis_label(texts$ylab, 2L, texts$rows$lines + 0.2, settings)
  graphics::title(sub = settings[["sub"]], line = texts$mar[1L] - 1.2)
  for (layer in panel$layers) draw_layer(layer, settings$lwd)
  draw_head(
    texts$title, texts$key, graphics::grconvertY(1, "npc", "inches"),
    graphics::grconvertX(0.5, "npc", "inches"),
    graphics::grconvertX(0:1, "nfc", "inches")
  )
}

# Replaces the k-th colour of the palette with the k-th of the user's colours.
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

most_panels <- 20L

# The rows and columns of a page.
panel_grid <- function(count) {
  if (count <= 9L) {
    grDevices::n2mfrow(count)
  } else {
    c(as.integer(ceiling(min(count, most_panels) / 4)), 4L)
  }
}

# The factor by which to shrink the text, so that a figure of this `size` is at
# least `lines` lines of text wide and high. The text stays at 5.5 points or
# more.
text_scale <- function(size, lines) {
  least <- 5.5 / (graphics::par("ps") * graphics::par("cex"))
  min(1, max(min(size / lines) / line_height(), least))
}

# The panels of a page share one key if no label or symbol has two meanings. If
# some panels have no key, at least two panels must also need the whole shared
# key. Otherwise the result has no rows.
shared_key <- function(panels) {
  entries <- key_entries(panels)
  counts <- vapply(panels, function(panel) nrow(key_entries(list(panel))), 0L)
  plain <- !anyDuplicated(entries$label) && !anyDuplicated(entries[-1L])
  alike <- all(counts > 0L) || sum(counts == nrow(entries)) > 1L
  if (plain && alike) entries else entries[0L, ]
}

# What the panels have in common is drawn once, in the outer margins.
draw_page <- function(panels, heading, grid, settings) {
  size <- graphics::par("din")
  graphics::par(mfrow = grid, cex = 0.9)
  graphics::par(cex = 0.9 * text_scale(size / rev(grid), c(14, 13)))
  entries <- shared_key(panels)
  title <- fitted_title(heading, size[1L])
  key <- fitted_key(entries, 0.96 * size[1L])
  cex <- settings[["cex.lab"]] %||% 1
  xlab <- fitted_text(common_label(panels, "xlab"), 0.9 * size[1L], cex)
  ylab <- fitted_text(common_label(panels, "ylab"), 0.8 * size[2L], cex)
  top <- head_lines(title, key) - 0.3
  graphics::par(oma = c(xlab$lines + 0.2, ylab$lines + 0.2, top, 0))
  for (panel in panels) {
    if (xlab$lines > 0) panel$xlab <- ""
    if (ylab$lines > 0) panel$ylab <- ""
    own <- key_entries(if (key$lines == 0) list(panel))
    draw_panel(panel, own, settings)
  }
  draw_axis_label(xlab, 1L, -0.1, settings, outer = TRUE)
  draw_axis_label(ylab, 2L, 0, settings, outer = TRUE)
  draw_head(
    title, key, size[2L] - top * line_height(), size[1L] / 2, c(0, size[1L])
  )
}

draw_panels <- function(panels, settings) {
  panels <- relabelled(lapply(panels, recolour, settings$col), settings)
  plain_numbers <- options(scipen = 2L)
  on.exit(options(plain_numbers))
  alone <- length(panels) == 1L
  # Setting `mfrow` resets `cex`, so it is put back first.
  old <- graphics::par(
    c(if (!alone) c("mfrow", "oma"), "cex", "mar", "mgp", "tcl", "family")
  )
  on.exit(graphics::par(old), add = TRUE)
  graphics::par(
    mgp = c(2, 0.5, 0), tcl = -0.3,
    family = settings[["family"]] %||% old$family
  )
  if (alone) {
    graphics::par(cex = old$cex * text_scale(graphics::par("fin"), c(26, 21)))
    draw_panel(panels[[1L]], key_entries(panels), settings)
  } else {
    pages <- split(panels, (seq_along(panels) - 1L) %/% most_panels)
    grid <- panel_grid(length(panels))
    for (page in pages) draw_page(page, attr(panels, "heading"), grid, settings)
  }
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
  panels <- do.call(chart, c(list(x), arguments[taken]), quote = TRUE)
  check_labels_and_limits(arguments[!taken], length(panels))
  list(panels = panels, settings = arguments[!taken])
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
