#' Fit a model again with changes
#'
#' Use `update()` to estimate a model again with different settings, a different
#' formula or different data. Whatever you do not change stays as it was. The
#' exceptions are settings that depend on a setting that you change. They return
#' to their defaults, unless you give them too.
#'
#' In [vol_garch()], changing `type` resets `asymmetric`, `positive` and
#' `carry`, and changing `order` resets `beta`. In [vol_midas()], changing
#' `period` resets `lags`. In a Box-Cox fit of [vol_ar()], changing `transform`
#' resets `lambda`.
#'
#' A fit stores its own data, so you can change its settings in any R session.
#' To change the formula you must also pass `data`, unless the original data
#' frame still exists under the same name.
#'
#' @param object A fit.
#' @param formula `NULL`, or a formula. A `.` on either side stands for the same
#'   side of the original formula.
#' @param ... The settings to change, as named arguments of the function that
#'   made the fit.
#' @return A fit.
#' @examples
#' fit <- vol_garch(100 * diff(log(EuStockMarkets[, "FTSE"])))
#' update(fit, asymmetric = TRUE)
#' @export
update.vol_model <- function(object, formula = NULL, ...) {
  check_format(object)
  model <- get(class(object)[1L], envir = topenv())
  changes <- list(...)
  labels <- names(changes) %||% character(length(changes))
  do.call(
    check_no_dots, changes[!labels %in% names(formals(model))], quote = TRUE
  )
  new_data <- !is.null(formula) ||
    any(c("y", "x", "data", "returns", "leverage", "mean_x") %in% labels)
  arguments <- if (new_data) {
    updated_data(object$series, formula, changes, parent.frame())
  } else {
    list(y = object$series)
  }
  if (!new_data && "proxy" %in% labels) arguments$y["proxy"] <- list(NULL)
  arguments <- c(arguments, kept_settings(object, model, changes))
  arguments[labels] <- changes
  if (!identical(arguments$bandwidth, "cv") && !"proxy" %in% labels) {
    arguments$proxy <- NULL
  }
  fit <- do.call(model, arguments, quote = TRUE)
  if (!"data" %in% labels) fit$series$source$data <- object$series$source$data
  fit
}

# The fit's settings that must be passed to the model again. A setting at its
# default value is left out, because the default may depend on a setting that
# has changed.
kept_settings <- function(fit, model, changes) {
  spec <- spec_of(fit)
  defaults <- formals(model)
  changed <- Filter(function(label) {
    !identical(changes[[label]], spec[[label]] %||% defaults[[label]])
  }, names(changes))
  usual <- Filter(function(label) {
    identical(spec[[label]], defaults[[label]])
  }, names(spec))
  reset <- unlist(contract_of(fit)$resets[changed])
  spec[!names(spec) %in% c("has_returns", "places", usual, reset)]
}

abort_lacking <- function(name) {
  abort(
    "argument", "update() needs ", backquoted(name),
    " as well to make this change.",
    remedy = c(
      "Pass ", backquoted(name), " again, or call the model's function afresh."
    )
  )
}

# The names of the arguments that the user gave as series and not as column
# names. They cannot be looked up in other data. `plain` is whether the
# replacement `y` is also a series and not a formula.
lost_arguments <- function(series, plain) {
  source <- series$source
  beside <- series[["returns"]]
  slow <- series[["slow"]]
  mean_x <- series[["mean_x"]]
  apart <- plain | isTRUE(slow$beside) | is.null(source$formula)
  lost <- c(
    proxy = !is.null(series$proxy) & is.null(source$proxy),
    x = plain & length(covariate_places(series)) > 0L |
      !is.null(slow$name) & apart,
    mean_x = !is.null(mean_x) & (is.null(mean_x$formula) | plain)
  )
  lost[beside$argument] <- is.null(beside$column) | plain
  names(lost)[lost]
}

# The arguments that describe the data, other than those among the `changes`.
updated_data <- function(series, formula, changes, env) {
  source <- series$source
  plain <- !is.null(changes$y) && !inherits(changes$y, "formula")
  for (name in setdiff(lost_arguments(series, plain), names(changes))) {
    abort_lacking(name)
  }
  beside <- series[["returns"]]
  mean_x <- series[["mean_x"]]
  columns <- as.list(c(
    proxy = source$proxy,
    if (!is.null(beside$column)) stats::setNames(beside$column, beside$argument)
  ))
  if (!is.null(mean_x$formula)) {
    columns$mean_x <- stats::as.formula(mean_x$formula, env)
  }
  if (!is.null(changes$y)) {
    return(columns)
  }
  old <- stats::as.formula(
    mean_x$written %||% source$formula %||% abort_lacking("y"), env
  )
  data <- changes$data %||% get0(source$data %||% abort_lacking("data"), env)
  if (is.function(data)) data <- NULL
  c(
    list(
      y = merge_formulas(old, formula, env),
      data = data %||% abort_lacking("data")
    ),
    columns
  )
}

# stats::update.formula() alone would drop a covariate that is also the
# response.
merge_formulas <- function(old, new, env) {
  if (is.null(new)) {
    return(old)
  }
  if (!inherits(new, "formula")) {
    abort_argument(
      "formula", "a formula", new, "Name each change, as in `data = new`."
    )
  }
  left <- if (length(new) == 3L) {
    do.call(substitute, list(new[[2L]], list(. = old[[2L]])))
  }
  right <- stats::update.formula(
    old[-2L], if (length(new) == 3L) new[-2L] else new
  )
  stats::as.formula(call("~", left %||% old[[2L]], right[[2L]]), env)
}
