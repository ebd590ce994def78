# The same numbers from np, tvReg and rugarch, which are installed as the
# benchmark installs them.
#
#   Rscript inst/replication/peers.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(here, "..", "scripts", "setup.R"))
source(file.path(here, "..", "bench", "peers.R"))
prepare_library()
use_peers(c("np", "tvReg", "rugarch"))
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
