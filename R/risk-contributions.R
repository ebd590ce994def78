# A portfolio's risk, split among its holdings.

# The parts of the portfolio `x` that the result of vol_risk() stores, or NULL
# if `x` is not a portfolio. For each model and horizon, `covariance` has the
# fraction of the last forecast that comes from the covariance matrix.
portfolio_of_risk <- function(x, labels) {
  portfolio <- x$market$portfolio
  if (!is.null(portfolio)) {
    c(portfolio[c("weights", "shares", "today")], list(
      cautions = data_cautions(x),
      covariance = new_table(
        model = rep(labels, each = length(x$plan$horizon)),
        horizon = x$plan$horizon,
        part = unlist(lapply(labels, covariance_part, unhidden(x)))
      )
    ))
  }
}

# The fraction of a model's last forecasts that comes from the covariance
# matrix. For a combination or an ensemble, it is the mean of the members'
# fractions, weighted by what each member contributes to the forecast.
covariance_part <- function(label, x) {
  stage <- x$stages[[label]]
  none <- double(length(x$plan$horizon))
  if (is.null(stage) || stage$kind == "covariance") {
    return(none + !is.null(stage))
  }
  view <- replace(view_of(x), "scale", list(NULL))
  weights <- stats::setNames(rep(1, length(stage$members)), stage$members)
  if (stage$kind == "ensemble") {
    weights <- last_row(stage$state[[1L]]$weights)[1L, ]
  }
  members <- intersect(names(weights), names(view$models))
  last <- function(member) {
    rows <- rows_beyond(view, member)
    values <- rows$forecast[match(x$plan$horizon, rows$horizon)]
    replace(values, is.na(values), 0)
  }
  # The ensemble clips each member at about three times its own forecast.
  most <- if (stage$kind == "ensemble") 3 * last(label) else Inf
  added <- lapply(members, function(one) weights[[one]] * pmin(last(one), most))
  parts <- Map(`*`, added, lapply(members, covariance_part, x))
  part <- Reduce(`+`, parts, none) / Reduce(`+`, added, none)
  replace(part, !is.finite(part), 0)
}

check_portfolio_risk <- function(x, what) {
  x[["portfolio"]] %||% abort(
    "unavailable", "These figures are not of a portfolio, so they have no ",
    what, ".",
    remedy = "Pass the result of vol_portfolio() to vol_risk()."
  )
}

# For each of the `rows`, a weighted mean of `covariance` and `past`. The weight
# of `covariance` is the fraction that covariance_part() gives for the row's
# model.
mixed_by_model <- function(portfolio, rows, covariance, past) {
  if (is.null(past)) {
    return(covariance)
  }
  parts <- portfolio$covariance
  part <- parts$part[
    match(paste(rows$horizon, rows$model), paste(parts$horizon, parts$model))
  ]
  part * covariance + (1 - part) * past
}

# Each figure beyond the data times each holding's share, or each group's.
risk_contributions <- function(x, groups = NULL) {
  portfolio <- check_portfolio_risk(x, "contributions")
  shares <- portfolio$shares
  shares <- shares[order(match(shares$asset, names(portfolio$weights))), ]
  shares$weight <- portfolio$weights[shares$asset]
  if (!is.null(groups)) shares <- grouped_shares(shares, groups, x)
  places <- split(seq_len(nrow(shares)), shares$horizon)
  places <- places[as.character(x$beyond$horizon)]
  rows <- take_table_rows(x$beyond, rep(seq_along(places), lengths(places)))
  shares <- shares[unlist(places, use.names = FALSE), ]
  share <- mixed_by_model(portfolio, rows, shares$share, shares[["past"]])
  figures <- setdiff(names(rows), c("model", "horizon", "level"))
  table_of(c(
    rows[c("model", "horizon", "level")],
    shares[c(names(shares)[1L], "weight")],
    list(share = share),
    lapply(rows[figures], function(values) values * share + 0)
  ))
}

grouped_shares <- function(shares, groups, x) {
  lines <- unique(shares$asset)
  labels <- check_groups(groups, lines, x)[match(shares$asset, lines)]
  key <- paste(shares$horizon, labels)
  first <- !duplicated(key)
  summed <- setdiff(names(shares), c("asset", "horizon"))
  table_of(c(
    list(group = labels[first], horizon = shares$horizon[first]),
    lapply(shares[summed], function(values) c(rowsum(values, key, FALSE)))
  ))
}

# The group of each of the `lines`. The list may name assets that are not held.
check_groups <- function(groups, lines, x) {
  if (is.factor(groups)) {
    groups <- stats::setNames(as.character(groups), names(groups))
  }
  if (!is.character(groups) || is.null(names(groups)) || anyNA(names(groups))) {
    abort_argument(
      "groups", "strings named by the holdings", groups,
      "Write c(AAA = \"Banks\", BBB = \"Energy\")."
    )
  }
  names(groups) <- matched_assets(names(groups), x, lines)
  check_named_once(names(groups), "groups")
  labels <- unname(groups[match(lines, names(groups))])
  alone <- is.na(labels) & lines %in% c("cash", x$portfolio$today$currencies)
  labels[alone] <- shown_names(lines[alone], x)
  if (anyNA(labels)) {
    abort(
      "argument", "`groups` has no group for ",
      listed(quoted(shown_names(lines[is.na(labels)], x)), most = 12L), ".",
      remedy = "Give each holding a group, such as \"Other\"."
    )
  }
  labels
}
