# Before the peer is loaded: its many packages make R's garbage collector slow.
growth("vol_tvc_har() at a given bandwidth", function(n) {
  series <- sim_har(n)
  function() vol_tvc_har(series, bandwidth = 0.1862)
}, 1e5)

spx <- read_data("spx")
rv <- 1e4 * spx$rv[spx$date <= "2010-10-26"]
rows <- reference_har_rows(log(rv))
table <- data.frame(y = rows$y, rows$x[, -1L])
fit <- vol_tvc_har(rv, bandwidth = 0.1862)

plain_fit <- function(h = 0.1862, out = FALSE) {
  vapply(
    seq_along(rows$y),
    function(t) reference_tvc(rows, t, h, without = if (out) t), double(4L)
  )
}
peer <- if (has_peer("tvReg")) {
  smooth <- function() {
    tvReg::tvLM(y ~ ., data = table, bw = 0.1862, est = "ll", tkernel = "Epa")
  }
  smoothed <- smooth()
  list(
    name = "tvReg", fit = smooth,
    search = function() tvReg::bw(rows$x, rows$y, est = "ll", tkernel = "Epa"),
    draws = function() stats::confint(smoothed, runs = 20, tboot = "wild")
  )
} else {
  score <- function(h) sum((rows$y - rowSums(rows$x * t(plain_fit(h, TRUE))))^2)
  list(
    name = "plain R", fit = plain_fit,
    search = function() stats::optimize(score, c(0.02, 2)),
    draws = function() replicate(20L, plain_fit())
  )
}

versus(
  "vol_tvc_har() at a given bandwidth",
  function() vol_tvc_har(rv, bandwidth = 0.1862), peer$fit, peer$name,
  goal = 1000
)
versus(
  "vol_tvc_har() with cross-validation", function() vol_tvc_har(rv),
  peer$search, peer$name, goal = 1000
)
versus(
  "vol_bands() with 200 draws against the peer's 20, per draw",
  function() vol_bands(fit, draws = 200),
  peer$draws, peer$name, goal = 1000, units = c(200, 20)
)
