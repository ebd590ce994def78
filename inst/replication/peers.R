# The same numbers from np, tvReg and rugarch, which must be installed.
#
#   Rscript inst/replication/peers.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

options(np.messages = FALSE)
dow <- read_data("dow")
x <- dow$vix[-nrow(dow)]
y <- dow$ret[-1L]^2
heading("np: largest relative gap in the smooth")
print(
  max(
    abs(
      fitted(
        np::npreg(bws = 1.2, txdat = x, tydat = y)
      ) / local_smooth(x, y, bandwidth = 1.2) - 1
    )
  )
)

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
spec <- rugarch::ugarchspec(
  list(model = "gjrGARCH"), list(armaOrder = c(0, 0), include.mean = FALSE)
)
heading("rugarch: GJR coefficients")
show_table(rbind(
  npvol = coef(vol_garch(ret, asymmetric = TRUE)),
  rugarch = rugarch::coef(
    rugarch::ugarchfit(spec, ret - mean(ret))
  )[c(1L, 2L, 4L, 3L)]
), 5L)
