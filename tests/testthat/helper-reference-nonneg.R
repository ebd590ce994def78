# Section 3.2 of Preve, Eriksson and Yu, with its T by T table.

reference_nonneg <- function(y, lambda) {
  n <- length(y)
  u <- y^lambda
  phi <- min(u[-1] / u[-n])
  residuals <- pmax(u[-1] - phi * u[-n], 0)
  list(
    phi = phi, residuals = residuals,
    forecasts = rowMeans(outer(phi * u, residuals, "+")^(1 / lambda))
  )
}

reference_nonneg_loss <- function(y, lambda, power = 2) {
  errors <- y[-1] - reference_nonneg(y, lambda)$forecasts[-length(y)]
  sum(abs(errors)^power) / sum(y[-1]^power)
}

reference_fractional <- function(z, d) {
  weights <- cumprod(c(1, (seq_along(z) - 1 - d) / seq_along(z)))
  vapply(seq_along(z), function(t) sum(weights[seq_len(t)] * z[t:1]), 0)
}

reference_monthly <- function(prices) {
  months <- split(log(prices$close), substr(prices$date, 1, 7))
  unname(vapply(months, function(p) sqrt(sum(diff(p)^2) / length(p)), 0))
}
