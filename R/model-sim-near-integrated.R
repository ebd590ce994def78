#' Simulate returns driven by a near-integrated covariate
#'
#' Use this function to make test data for [vol_kernel()]. It follows the design
#' of Han and Zhang (2012, section 4). The returns are
#' \eqn{y_t = \sigma_t \varepsilon_t}, with \eqn{\sigma_t^2 = m(x_{t-1})}. The
#' covariate is \eqn{x_t = \rho x_{t-1} + v_t}, and starts from \eqn{x_1 = 0}.
#' The shocks \eqn{\varepsilon_t} are standard normal, and \eqn{v_t} has
#' standard deviation 0.1.
#'
#' To reproduce the paper's Table 1 at `n = 2000`, set `root = 1 - 1/500`. The
#' value `1 - 1/n`, which the paper's text gives, does not reproduce the table.
#'
#' @param n A whole number of rows.
#' @param dependent `TRUE` for \eqn{v_{t+1} = 0.1 \varepsilon_t}; `FALSE` for a
#'   covariate that is independent of the returns.
#' @param root The number \eqn{\rho}, from -1 to 1.
#' @param m A vectorised function that gives the variance.
#' @return A data frame of `y`, `x` and the true `variance` of `y`.
#' @examples
#' set.seed(1)
#' head(sim_near_integrated(500))
#' @export
sim_near_integrated <- function(n, dependent = TRUE, root = 1 - 1 / n,
                                m = function(x) 0.01 + 0.1 * x^2) {
  n <- check_count(n, "n", 2, 5e7)
  dependent <- check_flag(dependent, "dependent")
  if (!is_number(root) || abs(root) > 1) {
    abort_argument("root", "a number from -1 to 1", root)
  }
  shocks <- stats::rnorm(n)
  steps <- 0.1 * if (dependent) shocks[-n] else stats::rnorm(n - 1L)
  x <- as.double(stats::filter(c(0, steps), root, method = "recursive"))
  variance <- call_variance_function(m, c(0, x[-n]))
  new_table(y = sqrt(variance) * shocks, x = x, variance = variance)
}
