# Infers the role of each column from its name. A role is what the column holds,
# such as the close, the returns or the realized measure.

# In order of preference. A price may carry a ticker before or after its name.
role_patterns <- function() {
  plain <- function(words, field) {
    abroad <- paste(price_words[[field]], collapse = "|")
    c(
      paste0("^(", words, ")$"),
      paste0("^(px_)?(", words, ")(_?price|_last)?$"),
      paste0("^(", abroad, ")(_.+)?$")
    )
  }
  tickered <- function(words) {
    paste0(c("^.+_(", "^(", "^(bid|ask)("), words, c(")$", ")_.+$", ")$"))
  }
  price <- function(words, field) c(plain(words, field), tickered(words))
  list(
    adjusted = price(price_fields[["adjusted"]], "adjusted"),
    open = price("open|opening", "open"), high = price("high", "high"),
    low = price("low", "low"),
    close = c(
      plain("close|closing", "close"), plain("settle(ment)?|sett", "settle"),
      plain("last", "last"), tickered("close"), tickered("settle"),
      tickered("last"), plain("price|prc|px|nav|mid", "price"),
      "^(price_?(usd|eur)|nav_.+)$"
    ),
    returns = c(
      "^(log_?|simple_)?ret(urn)?s?$", "^r$",
      "^(daily_|log_)?ret(urn)?s?_.+$", "^.+_ret(urn)?s?$"
    ),
    measure = c(
      "^rv$", "^reali[sz]ed_?(var(iance)?|measure)$", "^rv_?5(min)?$",
      "^rv_?[0-9]+", "^rk(_.+)?$", "^(bv|bpv|medrv)$",
      "^reali[sz]ed_?vol(atility)?$"
    ),
    implied = c("^vix(cls|_close)?$", "^(iv|implied(_vol(atility)?)?)$")
  )
}

price_fields <- c(
  adjusted = "adj_?close|adjusted_?close|close_adj|adjusted",
  others = "open|high|low|close|settle|last|volume|ret(urn)?s?|dividends?"
)

# For each role that is there, the columns among `labels` that fit it best.
role_candidates <- function(labels) {
  plain <- clean_names(labels)
  patterns <- role_patterns()
  # Adjusted opens, highs and lows are made from the adjusted close.
  qualified <- grepl("^adj|_adj$|^(prev|pre_|prior)", plain)
  of_vix <- grepl("^vix(cls)?(_|$)", plain)
  found <- list()
  for (role in union(c("implied", "returns"), names(patterns))) {
    free <- !labels %in% unlist(found) & (!of_vix | role == "implied") &
      (!qualified | role == "adjusted")
    hits <- lapply(patterns[[role]], function(pattern) {
      labels[free & grepl(pattern, plain, ignore.case = TRUE, perl = TRUE)]
    })
    found[[role]] <- Find(length, hits)
  }
  found
}

# For each role that is there, the name of its column.
find_roles <- function(table, labels = undated_labels(table)) {
  found <- role_candidates(labels)
  for (role in intersect(c("adjusted", "close", "returns"), names(found))) {
    if (length(found[[role]]) > 1L) {
      abort(
        "input", "`data` has several columns that could be its ",
        sub("adjusted", "adjusted close", role), ": ",
        listed(backquoted(found[[role]])), ".",
        remedy = c(
          "Keep one asset's columns, or in vol_race() pass `",
          if (role == "returns") "returns" else "price", " = ",
          quoted(found[[role]][1L]), "`."
        )
      )
    }
  }
  lapply(found, `[`, 1L)
}

# "SPY" for SPY.Close or close_SPY, and NA for a name without a ticker.
ticker_of <- function(labels) {
  field <- gsub("_", "[._ ]", paste(price_fields, collapse = "|"), fixed = TRUE)
  pattern <- paste0("^(", field, ")([._ ]|$)|[._ ](", field, ")$")
  tickers <- sub(pattern, "", labels, ignore.case = TRUE, perl = TRUE)
  replace(tickers, tickers == labels | tickers %in% c("", "price"), NA)
}

names_quantities <- function(labels) {
  grepl(
    paste0(
      "volume|turnover|amount|trades|outstanding|dividend|(market|mkt)_?cap|",
      "(^|_)(shares|count|interest|cap|vol|oi|aum|assets)$|^vol_|",
      "^(qty|year|month)$|\u6210\u4ea4|\u51fa\u6765\u9ad8|\uac70\ub798"
    ),
    clean_names(labels)
  )
}

names_rates <- function(labels) {
  plain <- clean_names(labels)
  pattern <- paste0(
    "(^|_)(rate|yield|pct|spread|vix(cls)?)($|_)|^(dgs|dtb)[0-9]|^dff$|",
    "fedfunds|sofr|libor|euribor"
  )
  grepl(pattern, plain) & !grepl("exchange|fx", plain)
}

# An index that counts payouts is a price, though it is named for returns.
names_index <- function(label) {
  grepl("(total|gross|net|price|excess)_ret|index", clean_names(label))
}
