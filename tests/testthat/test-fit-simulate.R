skip_on_cran()

test_that("every model's simulations stay near the level of real data", {
  for (market in c("sp500", "jpm", "btcusd", "gbpusd")) {
    data <- utils::tail(read_data(file.path("markets", market)), 3000)
    data$vix <- sqrt(stats::ave(data$rv, seq_along(data$rv) %/% 5))
    for (name in setdiff(names(every_model), "kernel_joint")) {
      fit <- suppressMessages(suppressWarnings(every_model[[name]](data)))
      # The t fits to bitcoin are explosive, as their printouts say.
      explosive <- name %in% c("garch_t", "garch_mean") &&
        sum(coef(fit)[c("alpha", "beta")]) > 1.01
      if (explosive) next
      size <- abs(if (name == "path_variance") data$ret else fit$series$y)
      for (innovations in c("normal", "bootstrap")) {
        paths <- abs(as.matrix(simulate(fit, 9, 1, innovations)))
        label <- paste(name, market, innovations)
        level <- apply(paths, 2, median) / median(size)
        # With long memory, one path's level may wander far.
        expect_lt(abs(mean(log(level))), log(4), label = label)
        expect_lt(max(abs(log(level))), log(30), label = label)
        expect_lt(max(paths) / max(size), 100, label = label)
      }
    }
  }
})
