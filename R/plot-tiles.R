# A matrix of correlations as a panel of tiles.

tile_panel <- function(values, labels, main) {
  size <- nrow(values)
  apart <- row(values) != col(values)
  breaks <- pretty(c(values[apart], if (size < 3L) 0:1), 6L)
  band <- findInterval(values, breaks, all.inside = TRUE)
  middles <- (breaks[-1L] + utils::head(breaks, -1L)) / 2
  palette <- grDevices::hcl.colors(201L, "RdBu")
  # The sign of a correlation sets the hue. The shades are spread over the range
  # of absolute correlations in the matrix.
  sizes <- abs(middles)
  depths <- 0.2 + 0.75 * (sizes - min(sizes)) / max(diff(range(sizes)), 1e-9)
  layers <- lapply(sort(unique(band[apart])), function(k) {
    at <- which(band == k & apart)
    layer(
      "tiles", col(values)[at], size + 1L - row(values)[at],
      label = paste(breaks[k], "to", breaks[k + 1L]),
      colour = palette[101L + round(100 * sign(middles[k]) * depths[k])]
    )
  })
  diagonal <- layer("tiles", seq_len(size), size:1L, colour = "grey85")
  named <- size <= 50L
  panel(
    c(layers, list(diagonal)), main, if (named) "" else "Asset",
    if (named) "" else "Asset", ylim = c(0.5, size + 0.5),
    rows = if (named) rev(labels), columns = if (named) labels
  )
}
