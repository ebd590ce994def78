dow <- read_data("dow")
squares <- ((dow$ret - mean(dow$ret))^2)[-1L]
vix <- dow$vix[-nrow(dow)]

plain_search <- function() {
  score <- function(h) reference_kernel_score(dow$ret, dow$vix, h)
  stats::optimize(score, c(0.1, 10))
}
np_search <- function() {
  np::npregbw(xdat = vix, ydat = squares, regtype = "lc", bwmethod = "cv.ls")
}
versus(
  "vol_kernel() with cross-validation on dow.csv",
  function() vol_kernel(ret ~ vix, data = dow),
  if (has_peer("np")) np_search else plain_search,
  if (has_peer("np")) "np::npregbw" else "plain R",
  goal = 1000
)
if (has_peer("FKSUM")) {
  versus(
    "The same against FKSUM, whose kernel is not Gaussian",
    function() vol_kernel(ret ~ vix, data = dow),
    function() FKSUM::fk_regression(vix, squares, h = "cv", type = "NW"),
    "FKSUM::fk_regression", goal = 1
  )
}

growth("vol_kernel() with cross-validation", function(n) {
  sim <- sim_near_integrated(n, root = 0.99)
  function() vol_kernel(y ~ x, data = sim)
}, 1e5)

growth("The same with two covariates", function(n) {
  sim <- sim_near_integrated(n, root = 0.99)
  function() suppressWarnings(vol_kernel(y ~ x + y, data = sim))
}, 5e3, limit = 20)
