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

describe_carry <- function(fit) {
  carried <- !is_known(fit$series)
  if (any(carried)) {
    multiples <- if (garch_type(fit$spec) == "garch") {
      cpp_garch_multiples(
        garch_core(fit$spec), core_series(fit$series), garch_theta(fit$params)
      )
    } else {
      NA
    }
    ways <- ifelse(
      is.na(multiples), "follows an AR(1)",
      paste("is", format_numbers(multiples, 3L), "times the variance")
    )
    paste(paste(colnames(fit$series$x), ways)[carried], collapse = "; ")
  }
}

garch_persistence <- function(fit) {
  news <- switch(
    garch_type(fit$spec), garch = 1, egarch = 0,
    tgarch = cpp_mean_size(garch_degrees(fit))[1L]
  )
  sum(fit$params$terms[3:5] * c(news, news / 2, 1))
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
  persistence <- garch_persistence(fit)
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
      Persistence = format(persistence, digits = 4L),
      `Later steps` = describe_carry(fit)
    ),
    notes = garch_notes(fit, persistence),
    axes = "shock e[t-1]", rug = cbind(fit$residuals)
  )
}
