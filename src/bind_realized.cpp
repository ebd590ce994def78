#include "bind.h"
#include "core/realized/measures.h"

using npvol::Index;
using npvol::view;

// One row per period, from tick `firsts` to tick `lasts`, counted from one.
// With a positive `step`, prices are sampled on a grid from the period's entry
// of `opens`. The columns are the ticks, the returns, the five measures, and
// with `kernel` the realized kernel and its bandwidth.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_realized(const Rcpp::NumericVector& time,
                                 const Rcpp::NumericVector& price,
                                 const Rcpp::IntegerVector& firsts,
                                 const Rcpp::IntegerVector& lasts,
                                 const Rcpp::NumericVector& opens, double step,
                                 bool kernel, int threads) {
  const std::vector<Index> begin(firsts.begin(), firsts.end());
  const std::vector<Index> last(lasts.begin(), lasts.end());
  npvol::require_sizes(time.size() == price.size() &&
                       opens.size() == lasts.size() &&
                       begin.size() == last.size());
  for (Index p = 0; p < npvol::length(last); ++p) {
    npvol::require_sizes(begin[p] >= 1 && begin[p] <= last[p] &&
                         last[p] <= time.size());
  }
  const npvol::Span times = view(time);
  const npvol::Span prices = view(price);
  const npvol::Span starts = view(opens);
  npvol::Matrix out(npvol::length(last), 9);
  npvol::parallel_for(out.rows(), npvol::make_runtime(threads), [&](Index p) {
    const Index first = begin[p] - 1;
    const npvol::Ticks ticks(times.slice(first, last[p] - first),
                             prices.slice(first, last[p] - first));
    const bool gridded = step > 0.0 && ticks.time.size() > 1;
    const npvol::Measures m = npvol::measure(
        gridded ? ticks.sample(starts[p], step) : ticks.log_price);
    const npvol::RealizedKernel rk =
        kernel ? npvol::realized_kernel(ticks) : npvol::RealizedKernel();
    Index column = 0;
    for (const double value :
         {static_cast<double>(ticks.time.size()), m.returns, m.variance,
          m.bipower, m.downside, m.upside, m.quarticity, rk.value,
          rk.bandwidth}) {
      out(p, column++) = value;
    }
  });
  return npvol::to_r(out);
}
