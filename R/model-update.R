#' Fit a model again with changes
#'
#' A fit carries its data, so a change of settings works in any session. A new
#' formula needs `data`, unless the original data frame is still at hand under
#' its name.
#'
#' @param object A fit.
#' @param formula A formula, in which `.` stands for that side of the old one.
#' @param ... Named arguments of the function that made the fit.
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
  new_data <- !is.null(formula) || any(c("y", "x", "data") %in% labels)
  arguments <- if (new_data) {
    updated_data(object$series, formula, changes, parent.frame())
  } else {
    list(y = object$series)
  }
  if (!new_data && "proxy" %in% labels) arguments$y["proxy"] <- list(NULL)
  arguments <- c(arguments, object$spec)
  arguments[labels] <- changes
  if (!identical(arguments$bandwidth, "cv") && !"proxy" %in% labels) {
    arguments$proxy <- NULL
  }
  fit <- do.call(model, arguments, quote = TRUE)
  if (!"data" %in% labels) fit$series$source$data <- object$series$source$data
  fit
}

updated_data <- function(series, formula, changes, env) {
  lacking <- function(name) {
    abort(
      "argument", "update() needs ", ticked(name),
      " as well to make this change.",
      remedy = c(
        "Pass ", ticked(name), " again, or call the model's function afresh."
      )
    )
  }
  source <- series$source
  if (!is.null(series$proxy) && is.null(source$proxy) &&
        !"proxy" %in% names(changes)) {
    lacking("proxy")
  }
  proxy <- if (!is.null(source$proxy)) list(proxy = source$proxy)
  if ("y" %in% names(changes)) {
    if (!inherits(changes$y, "formula") && ncol(series$x) > 0L &&
          !"x" %in% names(changes)) {
      lacking("x")
    }
    return(proxy)
  }
  if (!is.null(formula) && !inherits(formula, "formula")) {
    abort_argument(
      "formula", "a formula", formula, "Name each change, as in `data = new`."
    )
  }
  old <- stats::as.formula(source$formula %||% lacking("y"), env)
  data <- changes$data %||% get0(source$data %||% lacking("data"), env) %||%
    lacking("data")
  c(list(y = merge_formulas(old, formula, env), data = data), proxy)
}

# stats::update.formula() alone would drop a covariate that is also the
# response.
merge_formulas <- function(old, new, env) {
  if (is.null(new)) {
    return(old)
  }
  left <- if (length(new) == 3L) {
    do.call(substitute, list(new[[2L]], list(. = old[[2L]])))
  }
  right <- stats::update.formula(
    old[-2L], if (length(new) == 3L) new[-2L] else new
  )
  stats::as.formula(call("~", left %||% old[[2L]], right[[2L]]), env)
}
