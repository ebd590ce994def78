skip_on_cran()

market <- fake_market()
fits <- list(
  garch = vol_garch(ret ~ 1, data = market),
  kernel = vol_kernel(ret ~ vix, data = market)
)
backtest <- vol_backtest(fits, 350)

test_that("a report is one file with the estimates, plots and league table", {
  for (x in list(backtest, fits)) {
    html <- html_of(x, proxy = market$rv)
    expect_match(html, "has the lowest QLIKE.*does not show.*omega")
    expect_match(html, "src=\"data:image/png")
    expect_false(
      grepl(
        "(src|href)=\"(?!data:|#)", gsub("<!--.*?-->", "", html), perl = TRUE
      )
    )
  }
  expect_match(html_of(fits$kernel), "a backtest does.*Bandwidth")
})

test_that("titles and names stay text", {
  nasty <- "<i>x</i> *y* `r stop()` $z$ \\input{a} | [l](u) \"q\"\n---"
  names(market)[2] <- "<script>a</script>"
  html <- html_of(
    setNames(
      list(vol_garch(market[1:2]), vol_garch(market[1:2], beta = FALSE)),
      c(nasty, "b")
    ),
    title = nasty
  )
  expect_match(
    html, "&lt;i&gt;x&lt;/i&gt; *y* `r stop()` $z$ \\input{a} | [l](u)",
    fixed = TRUE
  )
  expect_false(grepl("<i>|<em>|<code>|<script>a|href=\"u", html))
})

test_that("the extension picks the format", {
  skip_without_pandoc()
  folder <- withr::local_tempdir()
  starts <- function(name) {
    rawToChar(readBin(vol_report(backtest, file.path(folder, name)), "raw", 2))
  }
  expect_identical(starts("a b.DOCX"), "PK")
  if (any(nzchar(Sys.which(c("pdflatex", "xelatex"))))) {
    expect_identical(starts("a.pdf"), "%P")
  } else {
    expect_refused(starts("a.pdf"), "LaTeX")
  }
  expect_refused(starts("a.txt"), "`file`")
  expect_refused(starts("no/a.html"), "folder that exists")
  expect_refused(
    vol_report(backtest, file.path(folder, "a.html"), porxy = 1), "`porxy`"
  )
})

test_that("the template knits, with its results as tables", {
  skip_without_pandoc()
  source <- rmarkdown::draft(
    file.path(withr::local_tempdir(), "own.Rmd"), "race", "npvol", edit = FALSE
  )
  html <- readLines(
    ignoring_edges(rmarkdown::render(source, quiet = TRUE, envir = new.env()))
  )
  expect_identical(sum(grepl("^<table", html)), 8L)
})

test_that("every plot has a ggplot version", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  objects <- c(
    lapply(setdiff(names(every_model), "kernel_joint"), fit_every, market),
    list(backtest, vol_compare(backtest), vol_diagnose(market$rv))
  )
  for (x in objects) {
    plots <- ggplot2::autoplot(x)
    for (plot in if (inherits(plots, "ggplot")) list(plots) else plots) {
      expect_gt(sum(vapply(ggplot2::ggplot_build(plot)$data, nrow, 0L)), 10)
    }
  }
  curve <- ggplot2::ggplot_build(ggplot2::autoplot(fits$kernel))$data[[2]]
  expect_equal(curve$y, vol_curve(fits$kernel, curve$x)$estimate)
})

test_that("a PDF keeps Greek, and tells of a script that it cannot set", {
  skip_without_pandoc()
  skip_without_latex()
  skip_if_not(l10n_info()$`UTF-8`)
  fit <- vol_garch(fake_market()$ret)
  file <- withr::local_tempfile(fileext = ".pdf")
  text <- function() system2("pdftotext", c(file, "-"), stdout = TRUE)[1]
  expect_silent(vol_report(fit, file, title = "A \u03c3 b"))
  expect_match(text(), "A ?(\u03c3|\U1d70e) ?b")
  expect_warning(
    vol_report(fit, file, title = "A \U13000 \u03c3"),
    class = "npvol_warning_script"
  )
  expect_match(text(), "A ?[?] ?(\u03c3|\U1d70e)")
})

test_that("a ggplot keeps a band's true ends, and takes limits and labels", {
  skip_if_not_installed("ggplot2")
  fit <- quietly(vol_semiarch(ret ~ rv, fake_market(800), weighted = TRUE))
  plot <- ggplot2::autoplot(fit, ylim = c(0, 1e-5), xlab = "Return")
  for (drawn in lapply(
    list(plot, ggplot2::autoplot(fit)), ggplot2::layer_data
  )) {
    expect_equal(drawn$ymax, quietly(vol_curve(fit, at = drawn$x))$upper)
  }
  expect_identical(plot$coordinates$limits$y, c(0, 1e-5))
  expect_identical(plot$labels$x, "Return")
  expect_refused(ggplot2::autoplot(fit, ylim = 1), "`ylim` must be")
})
