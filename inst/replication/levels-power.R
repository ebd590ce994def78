# The power of the default tests on real differences in real markets, and the
# size of the CPA and fluctuation tests under those markets' volatility.
#
#   Rscript inst/replication/levels-power.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

files <- sub("[.]csv$", "", list.files(file.path(data_folder(), "markets")))
markets <- lapply(stats::setNames(nm = files), function(name) {
  table <- read_data(file.path("markets", name))
  table[is.finite(table$rv) & table$rv > 0, c("date", "ret", "rv")]
})
horizons <- c(1, 5, 22)

heading("Markets of ", length(markets), " in which each test rejects at 5%")
cat("HAR against a 1,000-day mean; and the bias of the last value\n")
found <- over_designs(markets, function(table) {
  backtest <- quietly(vol_backtest(
    list(
      har = vol_har(rv ~ 1, table), flat = function(y) mean(y),
      last = function(y) y[length(y)]
    ),
    1000, horizons
  ))
  pair <- quietly(
    vol_compare(subset(backtest, c("har", "flat")), benchmark = "har")
  )
  flat <- subset(as.data.frame(pair), model == "flat")
  bias <- summary(quietly(vol_compare(backtest)))$mincer_zarnowitz
  # Where the two models change places halfway, the mean difference is small.
  changing <- vapply(pair$scores, function(score) {
    losses <- score$losses
    test <- function(f) f(losses[, 1L], losses[, 2L], score$horizon)$p.value
    steady <- test(fluctuation_test)
    later <- seq_len(nrow(losses)) > nrow(losses) / 2
    losses[later, ] <- losses[later, 2:1]
    c(steady, test(fluctuation_test), test(dmw_test))
  }, double(3L))
  c(
    flat$dmw_p, flat$cpa_p, flat$mcs_p, bias$p_value[bias$model == "last"],
    t(changing)
  ) < 0.05
})
show_table(matrix(
  colSums(found), ncol = 3L, byrow = TRUE,
  dimnames = list(
    c(
      "DMW", "CPA", "confidence set", "Mincer-Zarnowitz", "fluctuation",
      "fluctuation, places changed", "DMW, places changed"
    ),
    horizons
  )
))

# The later half of the measure is smoothed, as if its vendor had changed.
spliced <- function(table) {
  table <- utils::tail(table, 2000L)
  later <- seq_len(nrow(table)) > nrow(table) / 2
  table$rv[later] <- sqrt(table$rv * c(NA, table$rv[-nrow(table)]))[later]
  table
}
p_values <- function(x) {
  table <- as.data.frame(vol_diagnose(x))
  p <- stats::setNames(table$p_value, table$test)
  # KPSS has a critical value in place of a p-value.
  kpss <- table$test == "kpss"
  replace(p, kpss, as.double(table$statistic < table$critical)[kpss])
}
# The tests of a normal 99% value at risk, from these variances.
normal_risk <- function(ret, variance) {
  sd <- sqrt(c(NA, variance[-length(ret)]))
  figures <- data.frame(ret, var = -2.326 * sd, es = -2.665 * sd)
  summary(vol_risk(stats::na.omit(figures[-(1:250), ]), level = 0.99))
}
heading("The same for the tests of one model")
found <- over_designs(markets, function(table) {
  table <- table[is.finite(table$ret), ]
  changed <- spliced(table)
  quietly({
    arch <- p_values(vol_garch(table$ret, beta = FALSE))
    garch <- p_values(vol_garch(table$ret))
    flat <- normal_risk(table$ret, cumsum(table$ret^2) / seq_along(table$ret))
    smooth <- normal_risk(
      table$ret, 0.06 * c(stats::filter(table$ret^2, 0.94, "recursive"))
    )
    curve <- function(formula) {
      vol_kernel(formula, table, bandwidth = "silverman")
    }
    c(
      constant = shape_test(curve(ret ~ log(rv)), "constant", 199)$p.value,
      symmetric = shape_test(curve(ret ~ 1), "symmetric", 199)$p.value,
      constancy = constancy_test(
        vol_tvc_har(rv ~ 1, changed, bandwidth = 0.2), draws = 99
      )$p.value,
      subsample = subsample_test(
        vol_har(rv ~ 1, changed), changed$date[nrow(changed) %/% 2L],
        draws = 199
      )$p.value,
      arch[c("ljung_box_squares", "arch_lm")],
      garch[c("joint_bias", "jarque_bera")],
      p_values(cumsum(table$ret) + 10)["kpss"],
      p_values(table$ret)["adf"], kupiec = smooth$kupiec_p,
      shortfall = smooth$shortfall_p, christoffersen = flat$christoffersen_p,
      clustered = flat$clustered_p
    ) <= 0.05
  })
})
show_table(colSums(found, na.rm = TRUE))

times <- replications(4000)
heading(
  "Percent of true nulls that are rejected at 5%, ", times, " replications"
)
cat("Overlapping sums of 2,000 shocks, scaled by a market's real volatility\n")
scales <- lapply(markets, function(table) {
  sqrt(stats::filter(table$rv, 0.94, "recursive", init = 16 * mean(table$rv)))
})
scales <- Filter(function(scale) length(scale) > 2100L, scales)
show_table(over_designs(list(
  t4 = function(n) stats::rt(n, 4),
  `chi-squared` = function(n) stats::rchisq(n, 1) - 1
), function(shocks) {
  unlist(lapply(stats::setNames(nm = horizons), function(horizon) {
    100 * rowMeans(na.rm = TRUE, vapply(seq_len(times), function(i) {
      scale <- scales[[sample(length(scales), 1L)]]
      rows <- sample(length(scale) - 2100L, 1L) + seq_len(2000L + horizon)
      gaps <- diff(cumsum(scale[rows] * shocks(length(rows))), horizon)
      level <- 100 * max(abs(gaps))
      test <- function(f, ...) {
        f(level + gaps, level + 0 * gaps, horizon, ...)$p.value < 0.05
      }
      # The fluctuation tests are slower, and get a share of the replications.
      slow <- function(every, ...) {
        if (i %% every == 0L) test(fluctuation_test, ...) else NA
      }
      c(
        cpa = test(cpa_test), fluctuation = slow(5L),
        paper = slow(20L, method = "newey-west")
      )
    }, logical(3L)))
  }))
}))
