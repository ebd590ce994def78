# Models of a user's, and ways to watch a race.

ewma_of <- function(returns) {
  stats::weighted.mean(returns^2, 0.94^rev(seq_along(returns)))
}

ewma_spec <- vol_spec(NULL, function(fit, data, horizon) {
  rep(ewma_of(data$ret), horizon)
})

# A model that forecasts its window's variance. `seen` records each call.
watched_spec <- function(seen) {
  seen$fits <- seen$forecasts <- list()
  vol_spec(
    function(data) {
      seen$fits <- c(seen$fits, list(data))
      stats::var(data$ret)
    },
    function(fit, data, horizon) {
      seen$forecasts <- c(seen$forecasts, list(data))
      fit * (1 + seq_len(horizon) / 100)
    }
  )
}

rows_of <- function(x, label) {
  rows <- as.data.frame(x)
  `rownames<-`(rows[rows$model == label, names(rows) != "model"], NULL)
}

# How often some code calls each routine of the core that estimates a model.
models_run <- function(code) {
  routines <- c("cpp_roll", "cpp_estimate", "cpp_tail_shapes", "cpp_pool")
  counts <- stats::setNames(integer(4), routines)
  space <- asNamespace("npvol")
  count <- function(name) counts[name] <<- counts[name] + 1L
  for (name in routines) {
    suppressMessages(
      trace(name, as.call(list(count, name)), print = FALSE, where = space)
    )
  }
  on.exit(for (name in routines) suppressMessages(untrace(name, where = space)))
  force(code)
  counts
}
