market <- fake_market(500)
fits <- list(
  GARCH = vol_garch(ret ~ 1, data = market),
  `<b>a_$1 | 5%` = vol_garch(ret ~ 1, data = market, type = "egarch")
)

test_that("each coefficient stands over its standard error", {
  table <- vol_table(fits, digits = 5)
  expect_named(table, c("term", names(fits)))
  at <- match("beta", table$term) + 0:1
  expect_relative(
    as.double(gsub("[()]", "", table$GARCH[at])),
    unlist(tidy(fits$GARCH)[3, c("estimate", "std.error")]), 1e-4
  )
  expect_identical(table$GARCH[table$term == "gamma"], "")
  expect_match(printed(vol_table(fits, stars = TRUE)), "[0-9][*]{3}")
})

test_that("a note says when likelihoods do not compare", {
  notes <- function(...) toString(attr(vol_table(...), "notes"))
  expect_no_match(notes(fits), "compare")
  expect_match(notes(fits$GARCH, vol_har(rv ~ 1, market)), "same series")
  expect_match(notes(fits$GARCH, vol_garch(ret ~ rv, data = market)), "rows")
})

test_that("every model has a column", {
  every <- lapply(setNames(nm = names(every_model)), fit_every, market)
  expect_named(vol_table(every), c("term", names(every)))
})

test_that("a name stays text in each kind of file", {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  written <- function(extension) {
    file <- withr::local_tempfile(fileext = extension)
    vol_table(fits, file = file)
    if (extension == ".docx") {
      file <- unzip(file, "word/document.xml", exdir = withr::local_tempdir())
    }
    paste(readLines(file, warn = FALSE), collapse = " ")
  }
  expect_match(written(".html"), "&lt;b&gt;a_$1 | 5%", fixed = TRUE)
  expect_match(written(".docx"), "&lt;b&gt;a_$1 | 5%", fixed = TRUE)
  tex <- written(".tex")
  expect_match(tex, "a\\_\\$1", fixed = TRUE)
  expect_match(tex, "\\alpha", fixed = TRUE)
})

test_that("what is not a fit is refused", {
  expect_refused(vol_table(), "no fit")
  expect_refused(vol_table(a = fits$GARCH, b = 1), "`b`")
  expect_refused(vol_table(fits, file = "table.xyz"), "`file`")
})

test_that("equations are mathematics unless a user's name would mislead", {
  expect_identical(
    npvol:::md_equation("variance[t] = omega + pi rv[t-1]", "rv")[1],
    "$$\\sigma^2_{t} = {\\omega} + {\\pi}\\,\\mathrm{rv}_{t-1}$$"
  )
  expect_no_match(
    npvol:::md_equation("variance[t] = m(beta[t-1])", "beta")[1], "^[$]"
  )
})

test_that("the five papers are cited, and named by their fits", {
  expect_length(citation("npvol"), 6)
  papers <- c(
    kernel = "Han and Zhang", semiarch = "Zhang and Han", tvc_har = "Chen",
    tilted = "Xu and Phillips", nonneg = "Preve"
  )
  for (name in names(papers)) {
    expect_match(printed(summary(fit_every(name, market))), papers[[name]])
  }
})

test_that("a time-varying HAR shows each coefficient's mean and range", {
  fit <- vol_tvc_har(rv ~ 1, fake_market(), bandwidth = 0.5)
  table <- vol_table(tvc = fit, digits = 6)
  at <- match("daily", table$term)
  numbers <- as.double(strsplit(gsub("[][]", "", table$tvc[at + 1]), ",")[[1]])
  daily <- coef(fit)[, "daily"]
  expect_equal(
    c(as.double(table$tvc[at]), numbers), c(mean(daily), range(daily)),
    tolerance = 1e-5
  )
})

test_that("LaTeX has real minus signs, and a caption that stays text", {
  skip_if_not(rmarkdown::pandoc_available())
  file <- withr::local_tempfile(fileext = ".tex")
  fit <- vol_har(rv ~ 1, fake_market())
  caption <- "5% of $x_1$ \\input{a}"
  vol_table(`a -1` = fit, file = file, caption = caption)
  tex <- paste(readLines(file), collapse = " ")
  intercept <- format(signif(coef(fit)[[1]], 3), nsmall = 2)
  expect_match(tex, paste0("\\(", intercept), fixed = TRUE)
  expect_match(
    tex, "\\caption{5\\% of \\$x\\_1\\$ \\textbackslash", fixed = TRUE
  )
  expect_match(tex, "a -1", fixed = TRUE)
  expect_match(
    printed(vol_table(fit, caption = caption)), caption, fixed = TRUE
  )
  expect_refused(vol_table(fit, caption = 1), "`caption`")
})

test_that("the path model of the variance has a likelihood of the returns", {
  market <- fake_market()
  path <- vol_path(rv ~ 1, market, returns = "ret", target = "variance")
  notes <- attr(vol_table(path, vol_garch(ret ~ 1, market)), "notes")
  expect_false(any(grepl("log(rv)", notes, fixed = TRUE)))
  notes <- attr(vol_table(path, vol_har(rv ~ 1, market)), "notes")
  expect_match(notes, "of the same series", all = FALSE)
})
