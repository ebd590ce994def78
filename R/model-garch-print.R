# The text in the printout of a fit of the GARCH family.

garch_notes <- function(fit, persistence) {
  c(
    if (fit$params$status != "ok") "The optimiser did not converge.",
    if (length(fit$on_bound) > 0L) {
      paste0(
        "These estimates are on a bound, so their usual tests do not hold: ",
        listed(fit$on_bound), "."
      )
    },
    if (isTRUE(persistence >= 1)) {
      "The persistence is 1 or more, so variance forecasts do not converge."
    }
  )
}

# Forecasts beyond one step treat a realized measure as k times the variance.
# This gives k for each covariate, or NA if the covariate follows an AR(1).
garch_multiples <- function(fit) {
  if (ncol(fit$series$x) == 0L) {
    return(double())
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

# The rate at which x[t] = sum(weights[i] x[t-i]) decays.
decay_rate <- function(weights) {
  if (length(weights) == 1L) {
    return(weights)
  }
  if (anyNA(weights)) NA_real_ else max(Mod(polyroot(c(-rev(weights), 1))))
}

# The weight of each lag in the forecasts of the state, without the covariates.
# `values` has the coefficients by group.
garch_lag_weights <- function(spec, values) {
  law <- cpp_error_moments(values$shape)
  news <- switch(
    garch_type(spec), egarch = c(0, 0), tgarch = law$size * c(1, 0.5),
    c(1, law$fall)
  )
  padded <- function(lags) {
    c(lags, double(max(garch_order(spec)) - length(lags)))
  }
  unname(
    news[1L] * padded(values$alpha) + news[2L] * padded(values$gamma) +
      padded(values$beta)
  )
}

# The rate at which the forecasts decay, as a `value` and as `text`. A covariate
# that is forecast as a multiple of the variance raises the rate.
garch_persistence <- function(spec, values, multiples) {
  shown <- function(value) format(value, digits = 4L)
  weights <- garch_lag_weights(spec, values)
  fed <- sum(values$pi * multiples[seq_along(values$pi)], na.rm = TRUE)
  component <- garch_type(spec) == "component"
  own <- if (component) values$long[["rho"]] else weights
  rates <- c(decay_rate(replace(own, 1L, own[1L] + fed)), decay_rate(own))
  text <- paste(
    unique(vapply(rates, shown, "")), collapse = "; without the covariates, "
  )
  if (component) {
    text <- paste0(
      text, "; of the short-run component, ", shown(decay_rate(weights))
    )
  } else if (length(weights) > 1L) {
    text <- paste0(text, "; the lags' weights sum to ", shown(sum(weights)))
  }
  list(value = rates[1L], text = text)
}

# One term for each coefficient in `names`: the name followed by `form`, in
# which the lag replaces the sign #.
lag_terms <- function(names, form) {
  if (length(names) > 0L) {
    paste(names, vapply(seq_along(names), gsub, "", pattern = "#", x = form))
  }
}

garch_news_terms <- function(type, names) {
  if (type == "egarch") {
    return(c(
      lag_terms(names$alpha, "(|z[t-#]| - E|z|)"),
      lag_terms(names$gamma, "z[t-#]")
    ))
  }
  if (type == "component") {
    return(c(
      lag_terms(names$alpha, "(e[t-#]^2 - q[t-#])"),
      lag_terms(names$gamma, "([e[t-#] < 0] e[t-#]^2 - q[t-#] / 2)")
    ))
  }
  weights <- names$alpha
  if (!is.null(names$gamma)) {
    falls <- lag_terms(names$gamma, "[e[t-#] < 0]")
    weights <- paste0("(", weights, " + ", falls, ")")
  }
  lag_terms(weights, if (type == "garch") "e[t-#]^2" else "|e[t-#]|")
}

equation_text <- function(left, terms) {
  paste0(left, "[t] = ", paste(terms, collapse = " + "))
}

# The equation of the `variance`, and the equation of the long-run component
# (`long`) if the model has one.
garch_equations <- function(spec, series, names) {
  type <- garch_type(spec)
  news <- garch_news_terms(type, names)
  covariates <- sprintf(
    "%s %s", names$pi, covariate_labels(variance_series(spec, series))
  )
  if (type == "component") {
    memory <- lag_terms(names$beta, "(variance[t-#] - q[t-#])")
    long <- c("omega", "rho q[t-1]", "phi (e[t-1]^2 - variance[t-1])")
    return(list(
      variance = equation_text("variance", c("q[t]", news, memory)),
      long = equation_text("q", c(long, covariates))
    ))
  }
  state <- c(garch = "variance", tgarch = "sd", egarch = "log variance")[[type]]
  memory <- lag_terms(names$beta, paste0(state, "[t-#]"))
  list(variance = equation_text(state, c("omega", news, memory, covariates)))
}

# The details `Mean` and `Shock`.
describe_garch_mean <- function(spec, series, names) {
  scaled <- if (garch_type(spec) == "egarch") ", and z = e / sd"
  if (!has_mean_model(spec)) {
    centre <- switch(
      spec$mean, sample = " less its sample mean", estimate = " - mu", zero = ""
    )
    return(c(Shock = paste0("e = ", series$name, centre, scaled)))
  }
  level <- c(
    names$mu,
    sprintf("%s %s", names$b, covariate_labels(mean_series(spec, series))),
    if (!is.null(names$delta)) "delta sd[t]"
  )
  shocks <- c(lag_terms(names$ma, "e[t-#]"), "e[t]")
  if (length(names$ar) == 0L) {
    return(
      c(Mean = paste0(equation_text(series$name, c(level, shocks)), scaled))
    )
  }
  c(Mean = paste0(
    equation_text(series$name, c(level, "u[t]")), ", where ",
    equation_text("u", c(lag_terms(names$ar, "u[t-#]"), shocks)), scaled
  ))
}

arma_title <- function(spec) {
  arma <- arma_order(spec)
  if (any(arma > 0L)) {
    paste0(
      paste(c("AR", "MA")[arma > 0L], collapse = ""), "(",
      paste(arma[arma > 0L], collapse = ","), ")-"
    )
  }
}

garch_title <- function(spec, names) {
  type <- garch_type(spec)
  family <- if (is_in_variance(spec)) {
    paste0(if (type == "component") "Component ", if (spec$asymmetric) "GJR-")
  } else {
    paste0(if (!spec$asymmetric) "Symmetric ", toupper(substr(type, 1L, 1L)))
  }
  order <- garch_order(spec)
  covariates <- length(names$pi) > 0L
  paste0(
    arma_title(spec), family, if (spec$beta) "GARCH" else "ARCH",
    if (!covariates || max(order) > 1L) {
      paste0("(", paste(order[order > 0L], collapse = ","), ")")
    },
    if (covariates) "-X", if (!is.null(names$delta)) "-in-mean",
    errors_suffix(names$shape)
  )
}

arma_notes <- function(values) {
  reaches_one <- function(weights) {
    length(weights) > 0L && isTRUE(abs(decay_rate(unname(weights))) >= 1)
  }
  c(
    if (reaches_one(values$ar)) {
      "The AR part is not stationary, so forecasts of the mean do not converge."
    },
    if (reaches_one(-values$ma)) {
      "The MA part is not invertible, so its residuals cannot be trusted."
    },
    if (length(values$ar) == 1L && length(values$ma) == 1L &&
          isTRUE(abs(values$ar + values$ma) < 0.1)) {
      paste(
        "The AR and MA terms nearly cancel. Their t statistics can then be",
        "large even if the returns have no autocorrelation."
      )
    }
  )
}

garch_describe <- function(fit) {
  spec <- fit$spec
  names <- garch_names(spec, fit$series)
  values <- lapply(names, function(group) fit$coefficients[group])
  multiples <- garch_multiples(fit)
  persistence <- garch_persistence(spec, values, multiples)
  equations <- garch_equations(spec, fit$series, names)
  list(
    title = garch_title(spec, names), equation = equations$variance,
    details = c(
      `Long run` = equations$long, describe_garch_mean(spec, fit$series, names),
      Errors = describe_errors(names$shape), Persistence = persistence$text,
      `Later steps` = describe_carry(fit, multiples)
    ),
    notes = c(garch_notes(fit, persistence$value), arma_notes(values)),
    axes = "shock e[t-1]", rug = cbind(fit$residuals[!is.na(fit$residuals)])
  )
}
