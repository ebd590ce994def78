# What npvol writes by hand, beside the library that could take its place.
internal <- asNamespace("npvol")

imports_of <- function(package) {
  base <- rownames(utils::installed.packages(priority = "base"))
  needed <- tools::package_dependencies(
    package, utils::installed.packages(), c("Depends", "Imports"), TRUE
  )
  length(setdiff(needed[[1L]], base))
}

if (has_peer("lubridate")) {
  times <- as.POSIXct("2008-01-02", "UTC") + 600 * seq_len(2e5)
  text <- format(times, "%d/%m/%Y %H:%M")
  orders <- c(outer(c("ymd", "mdy", "dmy"), c("", " HM", " HMS"), paste0))
  parse <- function(text) lubridate::parse_date_time(text, orders, quiet = TRUE)
  versus(
    "200,000 times in an order that must be found",
    function() internal$as_dates(text, "date"), function() parse(text),
    "lubridate", goal = 1
  )
  days <- as.Date("2008-01-01") + 0:999
  mixed <- c(
    format(days[1:500], "%d/%m/%Y"), format(days[-(1:500)], "%m/%d/%Y")
  )
  ours <- tryCatch(
    internal$as_dates(mixed, "date"), npvol_error = function(e) NULL
  )
  report("1,000 dates that change their order halfway", paste0(
    "lubridate misreads ", sum(as.Date(parse(mixed)) != days, na.rm = TRUE),
    " without a word; npvol ", if (is.null(ours)) {
      "refuses them"
    } else {
      "reads them"
    }
  ), is.null(ours))
}

if (has_peer("ggplot2")) {
  backtest <- vol_backtest(vol_har(rv ~ 1, read_data("spx")), 1000)
  grDevices::pdf(NULL)
  versus(
    paste("A plot; ggplot2 brings", imports_of("ggplot2"), "packages"),
    function() plot(backtest), function() print(ggplot2::autoplot(backtest)),
    "ggplot2", goal = 1
  )
  grDevices::dev.off()
}

if (has_peer("knitr")) {
  names <- c("*a*", "_b_", "`c`", "<i>d</i>", "[e](f)", "&amp;", "g|h", "\\*")
  changed <- function(lines) {
    html <- commonmark::markdown_xml(lines, extensions = "table")
    text <- gsub("&lt;", "<", gsub("&gt;", ">", html))
    text <- gsub("</text>\\s*<text[^>]*>", "", gsub("&amp;", "&", text))
    sum(!vapply(paste0("\">", names, "</text>"), grepl, NA, text, fixed = TRUE))
  }
  report("8 names with signs of Markdown, in a table", paste0(
    changed(knitr::kable(data.frame(name = names))),
    " are changed after kable(), and ",
    changed(internal$md_table(list(name = names))), " after npvol's writer"
  ), NA)
}

# Both keep their tables and the series' transform, as ARFIMA's search does.
Sys.setenv(
  PKG_CPPFLAGS = paste0("-I", shQuote(file.path(here, "..", "..", "src")))
)
Rcpp::sourceCpp(env = environment(), code = "
// [[Rcpp::depends(RcppEigen)]]
// [[Rcpp::plugins(cpp17)]]
#include <RcppEigen.h>
#include <unsupported/Eigen/FFT>
#include <core/base/fourier.cpp>
#include <core/base/memory.cpp>
// [[Rcpp::export]]
std::vector<double> filtered(std::vector<double> x, bool eigen, int times) {
  const npvol::Convolver ours(x);
  Eigen::FFT<double> fft;
  fft.SetFlag(fft.HalfSpectrum);
  std::vector<double> padded = x, out;
  padded.resize(2 * x.size());
  std::vector<std::complex<double>> series, weights;
  fft.fwd(series, padded);
  while (times-- > 0) {
    if (!eigen) { out = ours.filter(x); continue; }
    fft.fwd(weights, padded);
    for (std::size_t k = 0; k < series.size(); ++k) weights[k] *= series[k];
    fft.inv(out, weights);
  }
  out.resize(x.size());
  return out;
}")
x <- stats::rnorm(1024)
stopifnot(all.equal(filtered(x, TRUE, 1L), filtered(x, FALSE, 1L)))
versus(
  "1,000 filters of 1,024 rows", function() filtered(x, FALSE, 1000L),
  function() filtered(x, TRUE, 1000L), "Eigen's FFT", goal = 1
)
