rows <- 1e6
close <- 100 * exp(cumsum(stats::rnorm(rows, sd = 3e-4)))
price <- function() round(close * exp(stats::rnorm(rows, sd = 2e-4)), 4L)
file <- tempfile(fileext = ".csv")
data.table::fwrite(
  list(
    Date = format(.POSIXct(1.5e9 + 60 * seq_len(rows), "UTC")), Open = price(),
    High = price(), Low = price(), Close = price(),
    Volume = stats::rpois(rows, 5000)
  ),
  file
)

# Each reader gets a fresh R, whose strings and peak memory are its own.
in_fresh_r <- function(call) {
  code <- sprintf(
    paste(
      "source(%s); options(npvol.threads = 1L); file <- %s;",
      "peak <- peak_memory(function() took <<- system.time(%s)[[3L]]);",
      "cat(took, peak)"
    ),
    deparse(file.path(here, "harness.R")), deparse(file), call
  )
  runs <- replicate(3L, scan(quiet = TRUE, text = system2(
    file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)), stdout = TRUE
  )))
  apply(runs, 1L, stats::median)
}

ours <- in_fresh_r("npvol::read_series(file)")
base <- in_fresh_r("utils::read.csv(file)")
fread <- in_fresh_r("data.table::fread(file, nThread = 1L)")
report(
  "read_series() on a million rows of six columns",
  sprintf(
    paste(
      "%s, peak %.0f MB; read.csv %s, %.0f MB: %.2f times faster (goal 1) in",
      "%.2f times the memory (limit 2); fread %s"
    ),
    format_time(ours[1L]), ours[2L], format_time(base[1L]), base[2L],
    base[1L] / ours[1L], ours[2L] / base[2L], format_time(fread[1L])
  ),
  ours[1L] < base[1L] && ours[2L] <= 2 * base[2L]
)
