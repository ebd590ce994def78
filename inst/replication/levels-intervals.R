# How often forecast intervals cover, on a folder of markets.
#
#   Rscript inst/replication/levels-intervals.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

folder <- c(script_arguments, Sys.getenv("NPVOL_DATA"))[1L]
markets <- lapply(
  sub("[.]csv$", "", list.files(file.path(folder, "markets"), "[.]csv$")),
  function(name) cbind(market = name, read_data(file.path("markets", name)))
)
silently <- function(code) suppressMessages(quietly(code))
models <- list(
  path = function(d) vol_path(rv ~ 1, d, returns = "ret"),
  path_variance = function(d) {
    vol_path(rv ~ 1, d, returns = "ret", target = "variance")
  },
  har = function(d) vol_har(rv ~ 1, d),
  nonneg = function(d) vol_nonneg(rv ~ 1, d),
  gjr = function(d) vol_garch(ret ~ 1, d, asymmetric = TRUE)
)

heading(
  "90% forecast intervals from every 50th window of 1,000: percent covered"
)
steps <- c(1, 5, 22)
covers <- function(fit, d, origin, returns) {
  window <- d[origin - 999:0, ]
  limits <- silently(predict(fit(window), 22, level = 0.9))[steps, ]
  later <- d[origin + steps, ]
  actual <- if (returns) (later$ret - mean(window$ret))^2 else later$rv
  limits$lower <= actual & actual <= limits$upper
}
show_table(t(sapply(names(models), function(name) {
  found <- lapply(markets, function(d) {
    vapply(
      seq(1000, nrow(d) - 22, by = 50), covers, logical(3L),
      fit = models[[name]],
      d = d, returns = name %in% c("path_variance", "gjr")
    )
  })
  stats::setNames(100 * rowMeans(do.call(cbind, found)), steps)
})))
