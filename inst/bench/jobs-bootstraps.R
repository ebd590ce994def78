# Each bootstrap at its defaults, on 3,000 rows.
spx <- read_data("spx")[1:3000, ]
fits <- suppressWarnings(list(
  kernel = vol_kernel(ret ~ vix, data = spx),
  tilted = vol_tilted(ret ~ 1, data = spx),
  semi = vol_semiarch(ret ~ rv, data = spx), har = vol_har(rv ~ 1, spx),
  tvc = vol_tvc_har(rv ~ 1, spx), nonneg = vol_nonneg(rv ~ 1, spx)
))
jobs <- alist(
  shape_test(kernel, "power"), shape_test(semi, "gjr"),
  vol_bands(kernel, type = "simultaneous"),
  vol_bands(tilted, type = "simultaneous"),
  subsample_test(har, c("2004-01-01", "2008-01-01")),
  constancy_test(tvc, parm = "daily"),
  confint(tvc), confint(nonneg)
)
for (job in jobs) {
  times <- vapply(1:2, function(threads) {
    options(npvol.threads = threads)
    seconds(function() eval(job, fits))
  }, 0)
  report(deparse(job), sprintf(
    "one thread %s, two %s (limit 10 s)",
    format_time(times[1L]), format_time(times[2L])
  ), min(times) < 10)
}
options(npvol.threads = 1L)
