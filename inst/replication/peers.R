# The same numbers from np, tvReg, rugarch and mfGARCH, which are installed as
# the benchmark installs them.
#
#   Rscript inst/replication/peers.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(here, "..", "scripts", "setup.R"))
source(file.path(here, "..", "bench", "peers.R"))
prepare_library()
use_peers(c("np", "tvReg", "rugarch", "mfGARCH"))
source(file.path(here, "common.R"))

options(np.messages = FALSE)
dow <- read_data("dow")
x <- dow$vix[-nrow(dow)]
y <- dow$ret[-1L]^2
heading("np: largest relative gap in the smooth")
peer <- fitted(np::npreg(bws = 1.2, txdat = x, tydat = y))
print(max(abs(peer / local_smooth(x, y, bandwidth = 1.2) - 1)))

spx <- read_data("spx")
rv <- 1e4 * spx$rv[spx$date <= "2010-10-26"]
lags <- stats::embed(log(rv), 23L)
har <- data.frame(
  z = lags[, 1L], daily = lags[, 2L], weekly = rowMeans(lags[, 2:6]),
  monthly = rowMeans(lags[, -1L])
)
heading("tvReg: largest gap in the coefficients")
peer <- tvReg::tvLM(z ~ ., data = har, bw = 0.1862, est = "ll", tkernel = "Epa")
print(max(abs(coef(peer) - coef(vol_tvc_har(rv, bandwidth = 0.1862)))))

ret <- 100 * read_data("ftse")$ret
heading("rugarch: GJR coefficients")
peer <- rugarch::coef(rugarch::ugarchfit(rugarch_spec(), ret - mean(ret)))
ours <- coef(vol_garch(ret, asymmetric = TRUE))
show_table(rbind(npvol = ours, rugarch = peer[c(1L, 2L, 4L, 3L)]), 5L)

heading("rugarch: log-likelihoods with the term gamma, and ours less its")
for (name in c("ftse", "spx")) {
  ret <- 100 * read_data(name)$ret
  gaps <- mapply(function(type, distribution) {
    peer <- rugarch::likelihood(rugarch::ugarchfit(
      rugarch_spec(type, distribution, TRUE), ret, solver = "hybrid"
    ))
    ours <- vol_garch(
      ret, asymmetric = TRUE, mean = "estimate", type = type,
      distribution = distribution
    )
    c(rugarch = peer, gap = as.double(logLik(ours)) - peer)
  }, rival_types$type, rival_types$distribution, USE.NAMES = FALSE)
  show_table(cbind(name, rival_types, round(t(gaps), 2L)), 7L)
}

heading("rugarch: the mean, more lags and components, on spx.csv")
spx <- spx[!is.na(spx$vix), ]
ret <- 100 * spx$ret
kinds <- list(
  `AR(1)-GJR, skewed t` = list(
    arma = c(1, 0), asymmetric = TRUE, distribution = "skew-t"
  ),
  `ARMA(1,1)` = list(arma = c(1, 1)),
  `In mean, t` = list(in_mean = TRUE, distribution = "t"),
  `VIX in the mean` = list(mean_x = spx$vix),
  `GARCH(2,1)` = list(order = c(2, 1)), `GARCH(2,2)` = list(order = c(2, 2)),
  Component = list(type = "component")
)
their_names <- c(
  b = "mxreg1", delta = "archm", alpha = "alpha1", gamma = "gamma1",
  beta = "beta1", rho = "eta11", phi = "eta21", nu = "shape"
)
show_table(t(vapply(kinds, function(kind) {
  kind <- utils::modifyList(list(asymmetric = FALSE), kind)
  ours <- do.call(vol_garch, c(list(ret, mean = "estimate"), kind))
  # rugarch takes a regressor on the row that it explains.
  rows <- seq_along(ret) > !is.null(kind$mean_x)
  if (!all(rows)) kind$mean_x <- cbind(kind$mean_x[-length(ret)])
  peer <- rugarch::ugarchfit(
    do.call(rugarch_spec, c(kind, mean = TRUE)), ret[rows], solver = "hybrid"
  )
  labels <- names(coef(ours))
  labels <- ifelse(labels %in% names(their_names), their_names[labels], labels)
  gaps <- (coef(ours) - rugarch::coef(peer)[labels]) / sqrt(diag(vcov(ours)))
  round(c(
    npvol = logLik(ours), rugarch = rugarch::likelihood(peer),
    `largest gap in errors` = max(abs(gaps), na.rm = TRUE)
  ), 2L)
}, double(3L))), 7L)

heading("mfGARCH: GARCH-MIDAS on its own data")
macro <- mfGARCH::df_mfgarch
for (weekly in c(TRUE, FALSE)) {
  x <- if (weekly) "nfci" else "dhousing"
  weights <- if (weekly) "restricted" else "unrestricted"
  lags <- if (weekly) 52L else 36L
  ours <- vol_midas(
    stats::reformulate(x, "return"), data = macro, lags = lags,
    weights = weights
  )
  peer <- mfgarch_fit(
    macro, x, low.freq = if (weekly) "year_week" else "year_month", K = lags,
    weighting = paste0("beta.", weights)
  )
  terms <- peer$broom.mgarch[names(coef(ours)), ]
  show_table(round(rbind(
    npvol = c(coef(ours), loglik = logLik(ours)),
    mfGARCH = c(terms$estimate, peer$llh),
    `npvol's error` = c(sqrt(diag(vcov(ours))), NA),
    `mfGARCH's error` = c(terms$rob.std.err, NA)
  ), 4L), 7L)
}
