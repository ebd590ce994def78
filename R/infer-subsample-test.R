#' Test whether a HAR has the same coefficients in each subsample
#'
#' Use this test to look for structural breaks in a HAR model at known dates. It
#' fits the regression with separate coefficients in each subsample between the
#' breaks. The null hypothesis is that all the subsamples have the same
#' coefficients. The test is valid only if you choose the breaks without looking
#' at the data.
#'
#' @section Method:
#' By default the statistic is \eqn{(RSS_0 - RSS_1) / RSS_1}. Here \eqn{RSS_0}
#' is the residual sum of squares with constant coefficients, and \eqn{RSS_1} is
#' the sum with separate coefficients. The distribution of the statistic comes
#' from a wild bootstrap. Each draw gives the residuals of the constant HAR
#' random signs, and rebuilds the series recursively from that model.
#'
#' Chen, Gao, Li and Silvapulle (2013) use a Wald test. On a persistent series
#' it rejects a true null hypothesis far too often, especially when a subsample
#' is short; see `vignette("levels")`.
#'
#' @param fit A fit from [vol_har()] without GARCH errors.
#' @param breaks A vector of dates, or of row numbers for undated data. Each
#'   break is the first row of a subsample. Do not include the start of the
#'   sample.
#' @param type A string. `"bootstrap"` gives the bootstrap test. `"newey-west"`
#'   and `"classical"` give a Wald test with that covariance matrix. Chen, Gao,
#'   Li and Silvapulle (2013) use `"classical"`.
#' @param draws A whole number of bootstrap draws. Use [set.seed()] to make them
#'   reproducible.
#' @return An object of class `htest`. Its `estimate` is a matrix of each
#'   subsample's coefficients, and its `std_error` is a matrix of their
#'   Newey-West standard errors.
#' @examples
#' set.seed(1)
#' subsample_test(vol_har(sim_har(1500)), breaks = c(500, 1000))
#' @export
subsample_test <- function(fit, breaks, type = "bootstrap", draws = 999) {
  fit <- check_fit(fit, class = "vol_har")
  if (fit$spec$garch) {
    abort(
      "argument", "`fit` has GARCH errors, which this test does not use.",
      remedy = "Pass update(fit, garch = FALSE)."
    )
  }
  type <- check_choice(type, "type", c("bootstrap", "newey-west", "classical"))
  index <- utils::tail(fit$series$index, nobs(fit))
  if (missing(breaks) || length(breaks) == 0L) {
    abort_argument("breaks", "one date or more", NULL)
  }
  starts <- sort(
    vapply(
      seq_along(breaks), function(i) check_limit(breaks[i], "breaks", index), 0
    )
  )
  part <- findInterval(index_days(index), starts) + 1L
  har <- har_data(fit$spec, fit$series)
  design <- cpp_har_design(har)
  p <- ncol(design)
  sizes <- tabulate(part, length(starts) + 1L)
  if (any(sizes < 3L * p)) {
    abort(
      "argument", "`breaks` leave subsample ", which.min(sizes), " with ",
      counted(min(sizes), "row"), ".",
      remedy = c(
        "Leave each at least ", 3L * p, " rows within ", describe_span(index),
        "."
      )
    )
  }
  test <- if (type == "bootstrap") {
    subsample_bootstrap(har, sizes, draws)
  } else {
    subsample_wald(design, har_response(har), part, type)
  }
  lines <- lapply(split(seq_along(part), part), function(rows) {
    cpp_least_squares(
      design[rows, , drop = FALSE], har_response(har)[rows],
      default_lags(length(rows))
    )
  })
  by_subsample <- function(f) {
    structure(t(vapply(lines, f, double(p))), dimnames = list(
      vapply(split(index, part), describe_span, "", USE.NAMES = FALSE),
      names(coef(fit))
    ))
  }
  structure(
    list(
      statistic = test$statistic, parameter = c(df = p * length(starts)),
      p.value = test$p,
      estimate = by_subsample(function(line) line$coefficients),
      method = test$method, data.name = fit$series$name,
      std_error = by_subsample(function(line) sqrt(diag(line$covariance)))
    ),
    class = "htest"
  )
}

check_subsample_statistic <- function(statistic) {
  if (is.na(statistic)) abort_collinear("A subsample", "Use fewer `breaks`.")
  statistic
}

subsample_bootstrap <- function(har, sizes, draws) {
  core <- cpp_subsample_test(
    har, cumsum(sizes)[-length(sizes)],
    bootstrap_settings(draws, multiplier = "rademacher"), thread_count()
  )
  statistic <- check_subsample_statistic(core$statistic)
  drawn <- core$draws[!is.na(core$draws)]
  if (length(drawn) < draws / 2) {
    abort(
      "explosive", "The HAR with constant coefficients is explosive, so the ",
      "bootstrap cannot simulate from it.",
      remedy = "Fit the log of the series, or use `type = \"newey-west\"`."
    )
  }
  list(
    statistic = c(TS = statistic),
    p = bootstrap_p(statistic, drawn),
    method = "Test of equal HAR coefficients (recursive bootstrap)"
  )
}

subsample_wald <- function(design, response, part, type) {
  # The later blocks estimate each subsample's change from the first.
  blocks <- lapply(2:max(part), function(k) design * (part == k))
  line <- cpp_least_squares(
    do.call(cbind, c(list(design), blocks)), response,
    default_lags(length(part))
  )
  changes <- -seq_len(ncol(design))
  covariance <- if (type == "classical") line$classical else line$covariance
  statistic <- check_subsample_statistic(
    cpp_wald(line$coefficients[changes], covariance[changes, changes])
  )
  list(
    statistic = c(Wald = statistic),
    p = stats::pchisq(
      statistic, ncol(design) * length(blocks), lower.tail = FALSE
    ),
    method = paste0("Wald test of equal HAR coefficients (", type, ")")
  )
}
