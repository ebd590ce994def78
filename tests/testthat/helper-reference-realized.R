# One day's realized measures in plain R. Times are seconds after midnight.

reference_realized <- function(seconds, price, open, step) {
  p <- log(as.vector(tapply(price, seconds, stats::median)))
  seconds <- sort(unique(seconds))
  on_grid <- function(open, step) {
    grid <- open + step * 0:ceiling((max(seconds) - open) / step)
    diff(p[pmax(findInterval(grid, seconds), 1)])
  }
  r <- if (is.null(step)) diff(p) else on_grid(open, step)

  n <- length(p) - 1
  q <- min(max(floor(120 * n / diff(range(seconds)) + 0.5), 1), n)
  noise <- mean(vapply(seq_len(q), function(start) {
    dense <- diff(p[seq(start, n + 1, by = q)])
    sum(dense^2) / (2 * max(sum(dense != 0), 1))
  }, 0))
  sparse <- mean(
    vapply(0:19, function(k) sum(on_grid(seconds[1] - 60 * k, 1200)^2), 0)
  )
  lags <- min(ceiling(3.5134 * (noise / sparse)^0.4 * n^0.6), n - 1)
  x <- seq_len(lags) / (lags + 1)
  products <- vapply(
    seq_len(lags),
    function(j) sum(utils::head(diff(p), -j) * utils::tail(diff(p), -j)), 0
  )
  c(
    rv = sum(r^2), bv = pi / 2 * sum(abs(r[-1] * r[-length(r)])),
    rs_down = sum(r[r < 0]^2), rs_up = sum(r[r > 0]^2),
    rq = length(r) / 3 * sum(r^4),
    rk = sum(diff(p)^2) + 2 * sum(
      ifelse(x <= 0.5, 1 - 6 * x^2 + 6 * x^3, 2 * (1 - x)^3) * products
    ),
    rk_lags = lags, n = length(r)
  )
}
