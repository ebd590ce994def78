# The opening of a portfolio's report, for the person who manages it. It names
# no model.

report_portfolio <- function(answer, risk, groups, figure) {
  label <- answer$model
  rows <- risk$beyond[risk$beyond$model == label, ]
  rows <- rows[rows$level == answer_levels[["risk"]], ]
  priced <- !is.null(rows[["var_value"]])
  section <- function(heading, block) {
    if (!is.null(block)) {
      # Beside money, a log return would seem to be a wrong percentage.
      if (priced) block$columns[c("VaR", "ES")] <- NULL
      c(
        md_heading(heading, 2L), md_paragraphs(block$heading),
        md_table(block$columns)
      )
    }
  }
  panels <- if_available(chart_recent_losses(risk, label))
  c(
    md_details(manager_details(answer, risk, rows)),
    md_paragraphs(answer$cautions),
    md_heading("What the portfolio could lose", 2L),
    md_table(loss_columns(answer, risk, rows)),
    md_aside(md_paragraphs(paste(
      "The value at risk (VaR) is the loss that should be exceeded once in 100",
      "periods. The expected shortfall (ES) is the mean loss when that",
      "happens.",
      if (!priced) {
        paste(
          "Both are log returns. Pass the portfolio's worth as `value` to see",
          "them in money."
        )
      },
      value_words(risk)
    ))),
    section("What changed since the date before", change_block(risk, label)),
    section("Where the risk comes from", contribution_block(risk, label)),
    if (!is.null(groups)) {
      section("The risk by group", contribution_block(risk, label, groups))
    },
    if (!is.null(panels)) {
      c(
        md_heading("How the value at risk has held", 2L),
        md_paragraphs(zone_words(risk, label)),
        figure(panels, "The recent returns against their value at risk", 3)
      )
    }
  )
}

# The first lines. `rows` are the figures at 99%.
manager_details <- function(answer, risk, rows) {
  today <- risk$portfolio$today
  value <- today$value[["net"]] %||% risk[["value"]]
  columns <- loss_columns(answer, risk, rows[1L, ])
  loss <- function(name) {
    share <- columns[[paste0(name, ", share")]]
    paste0(columns[[name]], sprintf(" (%s)", share))
  }
  span <- tolower(columns$Span[1L])
  c(
    Date = format_origin(max(answer$origins)),
    Value = if (!is.null(value)) format_value(value),
    stats::setNames(
      c(loss("VaR"), loss("ES")),
      paste0(c("Value at risk", "Expected shortfall"), " at 99%, ", span)
    ),
    Change = change_words(risk, answer$model),
    `Largest contributions` = largest_words(risk, answer$model),
    `Traffic light` = zone_line(risk, answer$model),
    `Stale prices` = if (!is.null(today)) stale_line(today$stale, risk)
  )
}

# The losses in money and as shares of the value, or else as log returns.
loss_columns <- function(answer, risk, rows) {
  at <- match(rows$horizon, answer$figures$horizon)
  ends <- answer[["ends"]][at]
  base <- risk$portfolio$today$value[["base"]] %||% risk[["value"]]
  losses <- if (is.null(base)) {
    figure_columns(rows, risk$returns)
  } else {
    list(
      VaR = format_money(rows$var_value), ES = format_money(rows$es_value),
      `VaR, share` = percent(rows$var_value / base, 1L),
      `ES, share` = percent(rows$es_value / base, 1L)
    )
  }
  filled_columns(c(
    list(
      Span = answer$figures$span[at],
      Until = if (is.object(ends)) named_days(ends)
    ),
    losses
  ))
}

largest_words <- function(risk, label) {
  columns <- contribution_block(risk, label, most = Inf)$columns
  shown <- seq_len(min(max(length(columns$Asset) - 1L, 0L), 3L))
  if (length(shown) > 0L) {
    listed(paste(columns$Asset[shown], columns$Share[shown]))
  }
}

zone_line <- function(risk, label) {
  tests <- risk$tests[risk$tests$model == label & !is.na(risk$tests$zone), ]
  if (nrow(tests) == 0L) {
    return(paste("none yet; it needs", zone_days, "past one-day figures"))
  }
  paste0(
    tests$zone, ", with ", counted(tests$recent, "exceedance"), " in the last ",
    zone_days, " days"
  )
}

stale_line <- function(stale, risk) {
  if (nrow(stale) == 0L) {
    return("none")
  }
  listed(
    paste(shown_names(stale$asset, risk), "as of", format_origin(stale$last)),
    most = 10L
  )
}

chart_recent_losses <- function(risk, label) {
  rows <- risk_rows(risk, label)
  rows <- rows[rows$horizon == min(risk$tests$horizon), ]
  risk$rows <- utils::tail(
    rows[rows$level == answer_levels[["risk"]], ], zone_days
  )
  panels <- chart_exceedances(risk, label, level = answer_levels[["risk"]])
  panels[[1L]]$main <- paste(
    "The last", format_count(nrow(risk$rows)), "returns and their 99% VaR"
  )
  panels
}
