# What a printout says of a fit of the GARCH family.

garch_notes <- function(fit, persistence) {
  c(
    if (fit$params$status != "ok") "The optimiser did not converge.",
    if (length(fit$on_bound) > 0L) {
      paste0(
        "On a bound, where the usual tests do not hold: ", listed(fit$on_bound),
        "."
      )
    },
    if (isTRUE(persistence >= 1)) {
      "The persistence is 1 or more, so variance forecasts do not settle."
    }
  )
}

# For each covariate, the multiple of the variance that the forecasts take it to
# be; or NA.
garch_multiples <- function(fit) {
  if (garch_type(fit$spec) != "garch" || ncol(fit$series$x) == 0L) {
    return(rep(NA_real_, ncol(fit$series$x)))
  }
  cpp_garch_multiples(
    garch_core(fit$spec), core_series(fit$series), garch_theta(fit$params)
  )
}

describe_carry <- function(fit, multiples) {
  carried <- !is_known(fit$series)
  if (any(carried)) {
    ways <- ifelse(
      is.na(multiples), "follows an AR(1)",
      paste("is", format_numbers(multiples, 3L), "times the variance")
    )
    paste(paste(colnames(fit$series$x), ways)[carried], collapse = "; ")
  }
}

# The persistence of the recursion's `own` terms, and the `whole` with the
# covariates that move with the variance.
garch_persistence <- function(fit, multiples) {
  news <- switch(
    garch_type(fit$spec), garch = 1, egarch = 0,
    tgarch = cpp_mean_size(garch_degrees(fit))[1L]
  )
  own <- sum(fit$params$terms[3:5] * c(news, news / 2, 1))
  fed <- sum((fit$params$terms[-(1:5)] * multiples)[!is.na(multiples)])
  c(own = own, whole = own + fed)
}

garch_equation <- function(spec, series) {
  type <- garch_type(spec)
  state <- c(garch = "variance", tgarch = "sd", egarch = "log variance")[[type]]
  news <- if (type == "egarch") {
    c("alpha (|z[t-1]| - E|z|)", if (spec$asymmetric) "gamma z[t-1]")
  } else {
    paste(
      if (spec$asymmetric) "(alpha + gamma [e[t-1] < 0])" else "alpha",
      if (type == "garch") "e[t-1]^2" else "|e[t-1]|"
    )
  }
  terms <- c(
    "omega", news, if (spec$beta) paste0("beta ", state, "[t-1]"),
    sprintf("%s %s", covariate_coefficients(series$x), covariate_labels(series))
  )
  paste0(state, "[t] = ", paste(terms, collapse = " + "))
}

garch_title <- function(spec, covariates) {
  type <- garch_type(spec)
  family <- if (type == "garch") {
    if (spec$asymmetric) "GJR-"
  } else {
    paste0(if (!spec$asymmetric) "Symmetric ", toupper(substr(type, 1L, 1L)))
  }
  paste0(
    family, if (spec$beta) "GARCH" else "ARCH",
    if (covariates > 0L) "-X" else if (spec$beta) "(1,1)" else "(1)",
    if (is_student(spec)) " with t errors"
  )
}

garch_describe <- function(fit) {
  spec <- fit$spec
  multiples <- garch_multiples(fit)
  persistence <- garch_persistence(fit, multiples)
  shown <- vapply(persistence, format, "", digits = 4L)
  centre <- switch(
    spec$mean, sample = " less its sample mean", estimate = " - mu", zero = ""
  )
  list(
    title = garch_title(spec, ncol(fit$series$x)),
    equation = garch_equation(spec, fit$series),
    details = c(
      Shock = paste0(
        "e = ", fit$series$name, centre,
        if (garch_type(spec) == "egarch") ", and z = e / sd"
      ),
      Errors = if (is_student(spec)) "Student's t, with nu degrees of freedom",
      Persistence = paste(
        unique(rev(shown)), collapse = "; without the covariates, "
      ),
      `Later steps` = describe_carry(fit, multiples)
    ),
    notes = garch_notes(fit, persistence[["whole"]]),
    axes = "shock e[t-1]", rug = cbind(fit$residuals)
  )
}
