# Panels as ggplot2 objects.

columns_as_aesthetics <- function(...) {
  do.call(ggplot2::aes, lapply(list(...), as.name))
}

filled_types <- c("band", "bars", "tiles")

layer_as_geom <- function(layer, facet, limits, logged) {
  # Facets cannot have limits of their own. So a band that runs off its facet is
  # made infinite there, which draws it to the very edge and gives it no false
  # end.
  cut <- function(values) {
    values[which(values > limits[2L])] <- Inf
    lowest <- if (logged) limits[1L] else -Inf
    replace(values, which(values < limits[1L]), lowest)
  }
  if (!is.null(limits) && layer$type != "band") {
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
  dash <- if (layer$dashed) 2L else 1L
  geom <- switch(
    layer$type,
    line = list(ggplot2::geom_line, list(x = "x", y = "y"), linetype = dash),
    points = list(
      ggplot2::geom_point, list(x = "x", y = "y"),
      size = if (nrow(data) > 500L) 0.4 else 1.2
    ),
    band = list(
      ggplot2::geom_ribbon, list(x = "x", ymin = "y", ymax = "upper"),
      alpha = 0.22
    ),
    bars = list(
      ggplot2::geom_rect,
      list(xmin = "x", xmax = "upper", ymin = "zero", ymax = "y"),
      colour = "white"
    ),
    tiles = list(
      ggplot2::geom_tile, list(x = "x", y = "y"), width = 1, height = 1
    ),
    rug = list(ggplot2::geom_rug, list(x = "x"), alpha = 0.3),
    level = list(ggplot2::geom_hline, list(yintercept = "y"), linetype = dash)
  )
  mapping <- geom[[2L]]
  fixed <- geom[-(1:2)]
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

# `xlim` and `ylim` are the user's, for every panel.
panels_as_ggplot <- function(panels, xlim = NULL, ylim = NULL) {
  if (length(panels) == 1L) ylim <- ylim %||% panels[[1L]]$ylim
  field <- function(name) vapply(panels, `[[`, "", name)
  common <- function(name) {
    if (length(unique(field(name))) == 1L) field(name)[1L]
  }
  titles <- if (is.null(common("xlab"))) {
    paste0(field("main"), ": ", field("xlab"))
  } else {
    field("main")
  }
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
    panels, facets
  )
  keyed <- Filter(
    function(layer) !is.null(layer$label),
    do.call(c, lapply(panels, `[[`, "layers"))
  )
  colours <- stats::setNames(
    vapply(keyed, `[[`, "", "colour"), vapply(keyed, `[[`, "", "label")
  )
  filled <- vapply(keyed, `[[`, "", "type") %in% filled_types
  key <- function(scale, values) {
    if (length(values) > 0L) {
      scale(
        NULL, values = values[!duplicated(names(values))],
        breaks = unique(names(values))
      )
    }
  }
  named <- function(scale, names, ...) {
    if (!is.null(names)) scale(breaks = seq_along(names), labels = names, ...)
  }
  ggplot2::ggplot() + list(
    unlist(geoms), key(ggplot2::scale_colour_manual, colours[!filled]),
    key(ggplot2::scale_fill_manual, colours[filled]),
    if (all(grepl("y", field("log")))) ggplot2::scale_y_log10(),
    if (all(grepl("x", field("log")))) ggplot2::scale_x_log10(),
    named(ggplot2::scale_y_continuous, panels[[1L]]$rows),
    named(
      ggplot2::scale_x_continuous, panels[[1L]]$columns,
      guide = ggplot2::guide_axis(angle = 90)
    ),
    if (length(panels) > 1L) {
      ggplot2::facet_wrap(
        "facet", scales = "free",
        labeller = ggplot2::as_labeller(stats::setNames(titles, facets))
      )
    },
    if (length(c(xlim, ylim)) > 0L) ggplot2::coord_cartesian(xlim, ylim),
    ggplot2::labs(
      title = if (length(panels) == 1L) titles, x = common("xlab"),
      y = common("ylab")
    ),
    ggplot2::theme_minimal(), ggplot2::theme(legend.position = "top")
  )
}
