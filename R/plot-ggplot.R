# Panels as ggplot2 objects. A ggplot does not know the size at which it will be
# drawn, so its text is laid out to fit a journal's column of 3.5 inches.

columns_as_aesthetics <- function(...) {
  do.call(ggplot2::aes, lapply(list(...), as.name))
}

has_ggplot <- function(version) utils::packageVersion("ggplot2") >= version

layer_as_geom <- function(layer, facet, limits, logged) {
  # Facets cannot have limits of their own. So a band that runs off its facet is
  # made infinite there, which draws it to the very edge and gives it no false
  # end.
  cut <- function(values) {
    values[which(values > limits[2L])] <- Inf
    lowest <- if (logged) limits[1L] else -Inf
    replace(values, which(values < limits[1L]), lowest)
  }
  if (!is.null(limits) && !layer$type %in% c("band", "rug")) {
    layer$y[which(layer$y != cut(layer$y))] <- NA
  }
  data <- new_table(
    x = layer$x %||% NA, y = layer$y %||% NA, upper = layer$upper %||% NA,
    zero = 0, facet = facet, key = layer$label %||% ""
  )
  if (layer$type == "band") {
    data[c("y", "upper")] <- lapply(data[c("y", "upper")], cut)
  }
  paint <- if (layer$type %in% filled_types) "fill" else "colour"
  dash <- 1L + layer$dashed
  geom <- switch(
    layer$type,
    line = list(ggplot2::geom_path, list(x = "x", y = "y"), linetype = dash),
    points = list(
      ggplot2::geom_point, list(x = "x", y = "y"),
      size = if (nrow(data) > 500L) 0.2 else 0.9
    ),
    band = list(
      ggplot2::geom_ribbon, list(x = "x", ymin = "y", ymax = "upper"),
      alpha = 0.22
    ),
    bars = list(
      ggplot2::geom_rect,
      list(xmin = "x", xmax = "upper", ymin = "zero", ymax = "y"),
      colour = if (nrow(data) <= 40L) "white" else NA
    ),
    tiles = list(
      ggplot2::geom_tile, list(x = "x", y = "y"), width = 1, height = 1
    ),
    rug = list(ggplot2::geom_rug, list(x = "x"), alpha = 0.3),
    level = list(ggplot2::geom_hline, list(yintercept = "y"), linetype = dash)
  )
  mapping <- geom[[2L]]
  fixed <- c(geom[-(1:2)], show.legend = isTRUE(layer$in_key))
  if (layer$type == "line" && nrow(data) > 500L) {
    fixed[[if (has_ggplot("3.4.0")) "linewidth" else "size"]] <- 0.3
  }
  if (!is.null(layer$label)) {
    mapping[[paint]] <- "key"
  } else {
    if (layer$type != "rug") fixed[[paint]] <- layer$colour
  }
  do.call(
    geom[[1L]],
    c(
      list(
        mapping = do.call(columns_as_aesthetics, mapping), data = data,
        na.rm = TRUE
      ),
      fixed
    )
  )
}

# The number of characters of a title that fit in a journal's column.
column_characters <- 44L

# Breaks a string into lines of even length. An expression stays as it is.
on_lines <- function(text, width) {
  if (!is.character(text) || nchar(text) <= width || grepl("\n", text)) {
    return(text)
  }
  even <- nchar(text) / ceiling(nchar(text) / width)
  paste(strwrap(text, min(even + 6, width + 1)), collapse = "\n")
}

# ggplot2 draws every layer into every entry of a legend, which would darken a
# band's. So only the first labelled layer of each type is marked `in_key`.
with_key_layers <- function(panels) {
  seen <- character()
  lapply(panels, function(panel) {
    panel$layers <- lapply(panel$layers, function(layer) {
      layer$in_key <- !is.null(layer$label) && !layer$type %in% seen
      if (layer$in_key) seen <<- c(seen, layer$type)
      layer
    })
    panel
  })
}

# The scales for a single legend, in which each entry shows only its own symbol.
key_scales <- function(entries) {
  entries <- entries[!duplicated(entries$label), ]
  count <- nrow(entries)
  if (count == 0L) {
    return(NULL)
  }
  filled <- entries$type %in% filled_types
  dots <- entries$type == "points"
  # A symbol is as wide as seven characters.
  fits <- function(rows) {
    column <- (seq_len(count) - 1L) %% ceiling(count / rows)
    sum(tapply(nchar(entries$label) + 7, column, max)) <= 62
  }
  columns <- ceiling(count / (Find(fits, seq_len(count)) %||% count))
  symbols <- list(
    linetype = ifelse(filled | dots, 0L, entries$dash),
    shape = ifelse(dots, 16L, NA), size = 1.5,
    fill = ifelse(filled, entries$colour, NA)
  )
  scales <- list(
    ggplot2::scale_colour_manual, ggplot2::scale_fill_manual
  )[c(!all(filled), any(filled))]
  lapply(seq_along(scales), function(k) {
    scales[[k]](
      NULL, values = stats::setNames(entries$colour, entries$label),
      limits = entries$label,
      guide = ggplot2::guide_legend(
        ncol = columns, byrow = TRUE,
        override.aes = if (k == 1L) symbols else list()
      )
    )
  })
}

# An axis whose labels do not overlap. `names` stand for 1, 2, and so on.
axis_scale <- function(side, panels, names) {
  across <- side == "x"
  dated <- is.object(panel_limits(panels[[1L]])$x)
  upright <- length(names) * max(nchar(names), 0) > 36 ||
    dated && facet_columns(panels) > 2L
  guide <- ggplot2::guide_axis(
    check.overlap = is.null(names),
    angle = if (across && upright) 90
  )
  logged <- all(grepl(side, vapply(panels, `[[`, "", "log")))
  continuous <- if (across) {
    ggplot2::scale_x_continuous
  } else {
    ggplot2::scale_y_continuous
  }
  list(
    if (!is.null(names)) {
      continuous(
        breaks = seq_along(names), labels = shortened(names, 28L),
        minor_breaks = NULL
      )
    } else if (logged) {
      continuous(trans = "log10")
    } else if (across && all(vapply(panels, has_year_axis, NA))) {
      continuous(breaks = year_ticks, minor_breaks = NULL)
    },
    do.call(ggplot2::guides, stats::setNames(list(guide), side))
  )
}

# Facets with named rows stand side by side, and share those names.
facet_columns <- function(panels) {
  if (!is.null(panels[[1L]]$rows)) {
    min(length(panels), 4L)
  } else {
    panel_grid(length(panels))[2L] + (length(panels) > most_panels)
  }
}

# The label of an axis. The strips of many facets have no room for their own
# labels, so the axis lists them.
facet_label <- function(panels, name) {
  common_label(panels, name) %||% if (length(panels) > 6L) {
    paste(unique(unlist(lapply(panels, `[[`, name))), collapse = "; or ")
  }
}

# The text of each facet's strip: those of the panel's labels that are not shown
# in the title or on an axis.
facet_strips <- function(panels, columns) {
  titled <- is.null(common_label(panels, "main")) ||
    !is.null(attr(panels, "heading"))
  own <- Filter(
    function(name) is.null(facet_label(panels, name)), c("xlab", "ylab")
  )
  vapply(panels, function(panel) {
    labels <- vapply(panel[own], as.character, "")
    shown <- nzchar(labels) & labels != as.character(panel$main)
    lines <- c(
      if (titled) as.character(panel$main),
      paste0(substr(own, 1L, 1L), " axis: ", labels)[shown]
    )
    width <- if (columns > 2L) 19 else 52 / columns
    paste(vapply(lines, on_lines, "", width), collapse = "\n")
  }, "")
}

# Facets with the same limits share an axis, which leaves more room for each.
panel_facets <- function(panels, facets) {
  limits <- lapply(panels, panel_limits)
  free <- function(side) length(unique(lapply(limits, `[[`, side))) > 1L
  columns <- facet_columns(panels)
  strips <- stats::setNames(facet_strips(panels, columns), facets)
  scales <- c("fixed", "free_x", "free_y", "free")
  ggplot2::facet_wrap(
    "facet", ncol = columns, labeller = ggplot2::as_labeller(strips),
    scales = scales[1L + free("x") + 2L * free("y")]
  )
}

column_theme <- function(panels) {
  text <- function(size) ggplot2::element_text(size = ggplot2::rel(size))
  points <- function(size) ggplot2::unit(size, "pt")
  crowded <- length(panels) > 6L || facet_columns(panels) > 2L
  names <- function(values) text(max(min(1, 16 / length(values)), 0.45))
  ggplot2::theme_minimal(10) + ggplot2::theme(
    plot.title = text(1), plot.title.position = "plot", axis.title = text(0.9),
    axis.text = text(if (crowded) 0.6 else 0.8),
    axis.text.x = names(panels[[1L]]$columns),
    axis.text.y = names(panels[[1L]]$rows),
    strip.text = ggplot2::element_text(
      size = ggplot2::rel(if (crowded) 0.6 else 0.8),
      margin = ggplot2::margin(1, 0, 2, 0)
    ),
    panel.spacing.x = points(10), panel.spacing.y = points(4),
    panel.grid.minor = ggplot2::element_blank(),
    plot.margin = ggplot2::margin(4, 10, 4, 4),
    legend.position = "top", legend.justification = "right",
    legend.text = text(0.75), legend.key.height = points(8),
    legend.key.width = points(15), legend.spacing.x = points(3),
    legend.spacing.y = points(1), legend.margin = ggplot2::margin(),
    legend.box.spacing = points(4)
  ) + if (has_ggplot("3.4.0")) ggplot2::theme(strip.clip = "off")
}

# `xlim` and `ylim` are the user's, for every panel.
panels_as_ggplot <- function(panels, xlim = NULL, ylim = NULL) {
  alone <- length(panels) == 1L
  shared <- unique(lapply(panels, `[[`, "ylim"))
  if (length(shared) == 1L) ylim <- ylim %||% shared[[1L]]
  facets <- factor(seq_along(panels))
  geoms <- Map(
    function(panel, facet) {
      limits <- if (is.null(ylim)) panel$ylim
      c(
        lapply(
          panel$layers, layer_as_geom, facet, limits, grepl("y", panel$log)
        ),
        if (!is.null(limits)) {
          list(ggplot2::geom_blank(
            columns_as_aesthetics(y = "y"), new_table(y = limits, facet = facet)
          ))
        }
      )
    },
    with_key_layers(panels), facets
  )
  label <- function(text, width) if (!is_blank(text)) on_lines(text, width)
  title <- attr(panels, "heading") %||% common_label(panels, "main")
  ggplot2::ggplot() + list(
    unlist(geoms), key_scales(key_entries(panels)),
    axis_scale("x", panels, panels[[1L]]$columns),
    axis_scale("y", panels, panels[[1L]]$rows),
    if (!alone) panel_facets(panels, facets),
    if (length(c(xlim, ylim)) > 0L) ggplot2::coord_cartesian(xlim, ylim),
    ggplot2::labs(
      title = label(title, column_characters),
      x = label(facet_label(panels, "xlab"), column_characters - 8L),
      y = label(facet_label(panels, "ylab"), 32L)
    ),
    column_theme(panels)
  )
}
