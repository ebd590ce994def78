# What the printouts and the report say of a portfolio's risk `x`.

# For a portfolio of quantities.
value_words <- function(x) {
  value <- x[["portfolio"]]$today$value
  if (!is.null(value)) {
    paste0(
      "The net value is ", format_value(value[["net"]]), ". The long and the ",
      "short positions add up to a gross value of ",
      format_value(value[["gross"]]), ". Percentages are of the ",
      if (value[["base"]] == value[["net"]]) {
        "net value."
      } else {
        "gross value, because the net value is under a fifth of that."
      }
    )
  }
}

# Money in whole units, unless it is small.
format_value <- function(value) {
  format_count(round(value, if (abs(value) < 100) 2L else 0L) + 0)
}

# The contributions of one model at the shortest horizon and the highest level,
# largest first.
contribution_block <- function(x, label, groups = NULL, most = 10L) {
  if (length(x[["portfolio"]]$weights) == 0L) {
    return(NULL)
  }
  rows <- risk_contributions(x, groups)
  rows <- rows[rows$model == label & rows$horizon == min(rows$horizon), ]
  rows <- rows[rows$level == max(rows$level), ]
  rows <- rows[order(-abs(rows$share)), ]
  figures <- as.matrix(rows[-(1:4)])
  shown <- seq_len(if (nrow(rows) > most + 1L) most else nrow(rows))
  rest <- figures[-shown, , drop = FALSE]
  total <- colSums(figures)
  # A currency's weight is that of holdings which are counted already.
  total[["weight"]] <- x$portfolio$today$invested %||% total[["weight"]]
  figures <- as.data.frame(
    rbind(
      figures[shown, , drop = FALSE], if (nrow(rest) > 0L) colSums(rest), total
    )
  )
  labels <- shown_names(rows[[4L]], x)
  currency <- labels %in% shown_names(x$portfolio$today$currencies, x)
  labels[currency] <- paste(labels[currency], "(currency)")
  new_block(
    c(
      stats::setNames(
        list(c(
          labels[shown], if (nrow(rest) > 0L) counted(nrow(rest), "other"),
          "Total"
        )),
        if (is.null(groups)) "Asset" else "Group"
      ),
      list(
        Weight = percent(figures$weight, 1L), Share = percent(figures$share, 1L)
      ),
      figure_columns(figures, x$returns)
    ),
    "Contributions to the figures at ", level_label(rows$level[1L]),
    " and horizon ", rows$horizon[1L]
  )
}

# The five rows of risk_changes() for one model at the highest level, with the
# value at risk as a `loss` and as `text`; or NULL.
last_change <- function(x, label) {
  rows <- if (label %in% x[["previous"]]$model) risk_changes(x)
  rows <- rows[rows$model == label & rows$level == max(rows$level, 0), ]
  if (NROW(rows) == 0L || anyNA(rows$var)) {
    return(NULL)
  }
  rows$loss <- rows[["var_value"]] %||% (-side_sign(x$side) * rows$var)
  rows$text <- if (is.null(rows[["var_value"]])) {
    format_returns(abs(rows$loss), x$returns)
  } else {
    digits <- 2L - floor(log10(max(abs(rows$loss), 1e-9)))
    vapply(round(abs(rows$loss), digits), format_count, "")
  }
  signs <- ifelse(
    grepl("[1-9]", rows$text), ifelse(rows$loss < 0, "-", "+"), ""
  )
  rows$text[2:4] <- paste0(signs, rows$text)[2:4]
  rows
}

change_block <- function(x, label) {
  rows <- last_change(x, label)
  if (!is.null(rows)) {
    dates <- paste(
      "As of", format_origin(c(x$previous$origin[1L], x$origins[1L]))
    )
    new_block(
      list(
        Part = c(
          dates[1L], "Holdings", "Volatilities", "Correlations", dates[2L]
        ),
        `VaR, as a loss` = rows$text
      ),
      "What changed in the value at risk at ", level_label(rows$level[1L]),
      " and horizon 1"
    )
  }
}

change_words <- function(x, label) {
  rows <- last_change(x, label)
  if (!is.null(rows)) {
    paste0(
      "Since ", format_origin(x$previous$origin[1L]), " the ",
      level_label(rows$level[1L]), " VaR at horizon 1 has gone from a loss of ",
      rows$text[1L],
      " to a loss of ", rows$text[5L], ": ",
      listed(paste(rows$text[2:4], "from", rows$part[2:4])), "."
    )
  }
}
