# Titles and keys that fit their figure, in base graphics. Lengths are in
# inches.

line_height <- function() graphics::par("cin")[2L] * graphics::par("cex")

# The `text`, its size `cex` and its number of `lines`. Text that is too wide is
# set a little smaller, or else on two lines.
fitted_text <- function(text, room, cex = 1, font = 1L) {
  if (is_blank(text)) {
    return(list(text = "", cex = cex, lines = 0))
  }
  width <- function(text) {
    graphics::strwidth(text, "inches", cex = cex, font = font)
  }
  if (is.character(text) && 0.85 * width(text) > room && !grepl("\n", text)) {
    spaces <- which(strsplit(text, "")[[1L]] == " ")
    broken <- paste0(
      substring(text, 1L, spaces - 1L), "\n", substring(text, spaces + 1L)
    )[seq_along(spaces)]
    if (length(spaces) > 0L) text <- broken[which.min(width(broken))]
  }
  # A device rounds the size of a font, so each size is measured.
  least <- 0.4 * cex
  while (width(text) > room && cex > least) cex <- 0.95 * cex
  lines <- if (is.character(text)) nchar(gsub("[^\n]", "", text)) + 1 else 1.2
  list(text = text, cex = cex, lines = lines * cex, width = width(text))
}

fitted_title <- function(text, room) fitted_text(text, 0.88 * room, 1.05, 2L)

# Places the `entries` of a key in as few rows as fit the room. The text is set
# a little smaller if that saves a row.
fitted_key <- function(entries, room) {
  count <- nrow(entries)
  if (count == 0L) {
    return(list(lines = 0))
  }
  placed <- function(rows, cex) {
    # The symbol and its space take 1.6 lines of text.
    gap <- 0.7 * cex * line_height()
    widths <- graphics::strwidth(entries$label, "inches", cex = cex) +
      1.6 * cex * line_height() + gap
    columns <- ceiling(count / rows)
    column <- (seq_len(count) - 1L) %% columns + 1L
    row <- (seq_len(count) - 1L) %/% columns + 1L
    spans <- vapply(split(widths, column), max, 0)
    list(
      entries = entries, left = cumsum(c(0, spans))[column], row = row,
      cex = cex, width = sum(spans) - gap, lines = max(row) * cex + 0.4
    )
  }
  for (rows in seq_len(count)) {
    for (cex in c(0.85, 0.75, if (rows == count) c(0.65, 0.55))) {
      key <- placed(rows, cex)
      if (key$width <= room) {
        return(key)
      }
    }
  }
  key
}

user_x <- function(inches) graphics::grconvertX(inches, "inches")

user_y <- function(inches) graphics::grconvertY(inches, "inches")

draw_key <- function(key, left, top) {
  unit <- key$cex * line_height()
  x <- left + key$left
  y <- top - (key$row - 0.5) * unit
  entries <- key$entries
  filled <- entries$type %in% filled_types
  dots <- entries$type == "points"
  colour <- ifelse(
    entries$type == "band", band_colour(entries$colour), entries$colour
  )
  graphics::rect(
    user_x(x), user_y(y - 0.25 * unit), user_x(x + 1.3 * unit),
    user_y(y + 0.25 * unit), col = ifelse(filled, colour, NA), border = NA,
    xpd = NA
  )
  graphics::segments(
    user_x(x), user_y(y), user_x(x + 1.3 * unit), lty = entries$dash,
    col = ifelse(filled | dots, NA, colour), lwd = 1.6 * stroke_scale(),
    lend = "butt", xpd = NA
  )
  graphics::points(
    user_x(x + 0.9 * unit), user_y(y), col = ifelse(dots, colour, NA),
    pch = 16L, cex = key$cex, xpd = NA
  )
  graphics::text(
    user_x(x + 1.6 * unit), user_y(y), entries$label, adj = c(0, 0.4),
    cex = key$cex, xpd = NA
  )
}

# Lines are thinner where the text is smaller.
stroke_scale <- function() min(graphics::par("cex") + 0.1, 1)

# The lines that a title and a key need above a frame.
head_lines <- function(title, key) {
  0.5 + title$lines + 0.3 * (title$lines > 0) + key$lines
}

# The key is drawn between the title and the frame, where it hides no data. The
# title and the key are centred on `centre`, and shifted if necessary to stay
# between the two `ends`.
draw_head <- function(title, key, bottom, centre, ends) {
  edge <- 0.02 * diff(ends)
  left <- function(width) {
    max(min(centre - width / 2, ends[2L] - width - edge), ends[1L] + edge)
  }
  top <- bottom + key$lines * line_height()
  if (key$lines > 0) draw_key(key, left(key$width), top)
  if (title$lines > 0) {
    graphics::text(
      user_x(left(title$width) + title$width / 2),
      user_y(top + 0.4 * line_height()), title$text, adj = c(0.5, 0),
      cex = title$cex, font = 2L, xpd = NA
    )
  }
}

# The label of side 1 or 2, whose nearest edge is `line` lines out.
draw_axis_label <- function(label, side, line, settings, outer = FALSE) {
  if (label$lines > 0) {
    graphics::mtext(
      label$text, side, line + if (side == 1L) label$lines - 1 else 0, outer,
      cex = label$cex * graphics::par("cex"), las = 0L,
      col = settings[["col.lab"]] %||% graphics::par("col.lab"),
      font = settings[["font.lab"]] %||% graphics::par("font.lab")
    )
  }
}
