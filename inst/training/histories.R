# The histories that one set of networks is trained on.

# How often a row of each group is drawn. US stocks would otherwise be two
# thirds of all rows, and realized measures hardly any.
group_repeats <- c(
  us_stocks = 0.6, panel = 0.6, us_listings = 1, history = 1, us_funds = 1.5,
  france_stocks = 1.5, japan_stocks = 2, korea_funds = 2, india_indices = 2,
  crypto = 2, currencies = 2, ohlc = 2, markets = 4
)

some_rows <- function(series, rows) {
  lapply(series, function(values) values[rows[length(values) > 0L]])
}

# One asset's `series` in several forms, each with its `repeats`.
asset_forms <- function(series, listed) {
  rows <- length(series$day)
  form <- function(series, repeats) list(series = series, repeats = repeats)
  piece <- function(first, last, repeats) {
    form(some_rows(series, first:min(last, rows)), repeats)
  }
  starts <- function(count, room) {
    if (rows > room + 100L) sample(rows - room, count)
  }
  forms <- c(
    list(
      form(series, 0.8),
      # An inverse fund rises when others fall.
      form(replace(series, "ret", list(-series$ret)), 0.25),
      form(replace(series, "day", list(double())), 0.1)
    ),
    # Late starts keep the number of rows from telling the date.
    lapply(starts(3L, 500L), piece, rows, 0.15),
    lapply(starts(ceiling(rows / 300), 300L), function(first) {
      piece(first, first + 299L, 0.15)
    }),
    if (listed) list(piece(1L, 330L, 6))
  )
  if (length(series$ret) > 0L && length(series$rv) > 0L) {
    # Among many assets, one without a measure gets this stand-in.
    series$rv <- npvol:::filled_measure(NA * series$rv, series$ret)$fitted
    forms <- c(
      forms, list(piece(max(which(is.na(series$rv))) + 1L, rows, 0.03))
    )
  }
  forms
}

# Whether a history begins at a new listing, and not where its file begins.
is_new_listing <- function(asset) {
  asset$group == "us_listings" ||
    asset$group == "us_stocks" && asset$table$date[1L] > as.Date("2000-02-01")
}

# The forms of all the assets that have these `sources`, up to the date `last`.
training_forms <- function(assets, sources, last) {
  do.call(c, lapply(unname(assets), function(asset) {
    series <- some_rows(
      asset$series, which(asset$series$day <= as.double(last))
    )
    lacking <- sources != "returns" && length(series$rv) == 0L
    if (lacking || length(series$day) < 60L) {
      return(NULL)
    }
    if (sources == "returns") series$rv <- double()
    if (sources == "measure") series$ret <- double()
    lapply(asset_forms(series, is_new_listing(asset)), function(form) {
      form$repeats <- form$repeats * group_repeats[[asset$group]]
      form
    })
  }))
}
