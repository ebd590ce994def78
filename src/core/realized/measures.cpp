#include "core/realized/measures.h"

#include <algorithm>
#include <cmath>

#include "core/base/fourier.h"

namespace npvol {
namespace {

double parzen(double x) {
  return x <= 0.5 ? 1.0 - 6.0 * x * x * (1.0 - x)
                  : 2.0 * (1.0 - x) * (1.0 - x) * (1.0 - x);
}

// The variance of the noise: half the mean square of the nonzero returns over q
// ticks, averaged over the q starts, with q spanning about two minutes.
double noise_variance(const Ticks& ticks) {
  const Index n = length(ticks.time) - 1;
  const double span = ticks.time.back() - ticks.time.front();
  const auto q = static_cast<Index>(
      std::clamp(std::round(120.0 * static_cast<double>(n) / span), 1.0,
                 static_cast<double>(n)));
  Vec squares(q, 0.0);
  Vec moves(q, 0.0);
  for (Index i = q, start = 0; i <= n;
       ++i, start = start + 1 == q ? 0 : start + 1) {
    const double r = ticks.log_price[i] - ticks.log_price[i - q];
    squares[start] += r * r;
    moves[start] += r != 0.0 ? 1.0 : 0.0;
  }
  double sum = 0.0;
  for (Index j = 0; j < q; ++j)
    sum += moves[j] > 0.0 ? squares[j] / (2.0 * moves[j]) : 0.0;
  return sum / static_cast<double>(q);
}

// The realized variance of 20-minute returns, averaged over starts a minute
// apart.
double sparse_variance(const Ticks& ticks) {
  double sum = 0.0;
  for (int minute = 0; minute < 20; ++minute) {
    sum += measure(ticks.sample(ticks.time.front() - 60.0 * minute, 1200.0))
               .variance;
  }
  return sum / 20.0;
}

// The sum over t and lags j of weights[j] r[t] r[t - j].
double weighted_products(const Vec& r, Vec weights) {
  double sum = 0.0;
  if (weights.size() > 128) {
    weights.resize(r.size(), 0.0);
    const Vec filtered = Convolver(r).filter(weights);
    for (Index t = 0; t < length(r); ++t) sum += r[t] * filtered[t];
    return sum;
  }
  for (Index t = 0; t < length(r); ++t) {
    double past = 0.0;
    for (Index j = std::min(t, length(weights) - 1); j >= 0; --j)
      past += weights[j] * r[t - j];
    sum += r[t] * past;
  }
  return sum;
}

}  // namespace

Ticks::Ticks(Span stamps, Span price) {
  time.reserve(stamps.size());
  log_price.reserve(stamps.size());
  Vec tied;
  for (Index first = 0, last = 0; first < stamps.size(); first = last) {
    for (last = first + 1;
         last < stamps.size() && stamps[last] == stamps[first];)
      ++last;
    double median = price[first];
    if (last - first > 1) {
      tied.assign(price.begin() + first, price.begin() + last);
      std::sort(tied.begin(), tied.end());
      median = 0.5 * (tied[(tied.size() - 1) / 2] + tied[tied.size() / 2]);
    }
    time.push_back(stamps[first]);
    log_price.push_back(std::log(median));
  }
}

Vec Ticks::sample(double open, double step) const {
  // Stamps are doubles of size 1e9, good to a microsecond.
  constexpr double kSlack = 1e-6;
  Vec sampled;
  auto next = time.begin() + 1;
  for (Index k = 0;; ++k) {
    const double now = open + step * static_cast<double>(k) + kSlack;
    next = std::upper_bound(next, time.end(), now);
    sampled.push_back(log_price[next - time.begin() - 1]);
    if (next == time.end()) return sampled;
  }
}

Measures measure(Span log_price) {
  constexpr double kHalfPi = 1.5707963267948966;
  const Index n = log_price.size() - 1;
  if (n < 1) return {};
  Measures m = {static_cast<double>(n), 0.0, 0.0, 0.0, 0.0, 0.0};
  double before = 0.0;
  for (Index i = 0; i < n; ++i) {
    const double r = log_price[i + 1] - log_price[i];
    (r < 0.0 ? m.downside : m.upside) += r * r;
    m.bipower += kHalfPi * std::abs(r * before);
    m.quarticity += r * r * r * r;
    before = r;
  }
  m.variance = m.downside + m.upside;
  m.quarticity *= m.returns / 3.0;
  if (n < 2) m.bipower = kNaN;
  return m;
}

RealizedKernel realized_kernel(const Ticks& ticks) {
  const Index n = length(ticks.time) - 1;
  if (n < 1) return {};
  const double sparse = sparse_variance(ticks);
  const double noise = sparse > 0.0 ? noise_variance(ticks) / sparse : 0.0;
  const double bandwidth =
      std::min(std::ceil(3.5134 * std::pow(noise, 0.4) * std::pow(n, 0.6)),
               static_cast<double>(n - 1));
  Vec r(n);
  for (Index i = 0; i < n; ++i)
    r[i] = ticks.log_price[i + 1] - ticks.log_price[i];
  Vec weights(static_cast<Index>(bandwidth) + 1, 1.0);
  for (Index j = 1; j < length(weights); ++j)
    weights[j] = 2.0 * parzen(static_cast<double>(j) / (bandwidth + 1.0));
  return {std::max(weighted_products(r, weights), 0.0), bandwidth};
}

}  // namespace npvol
