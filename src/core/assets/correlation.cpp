#include "core/assets/correlation.h"

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr Index kLongestReturn = 10;  // In dates; a longer gap is an absence.
constexpr double kFadeHalfLife = 10.0;
constexpr double kShrinkageRows = 300.0;
constexpr double kMostShrinkage = 0.25;
constexpr double kLeastEigenvalue = 1e-6;

Matrix transposed(MatrixView values) {
  Matrix out(values.cols(), values.rows());
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index i = 0; i < values.rows(); ++i) out(j, i) = values(i, j);
  }
  return out;
}

// An asset that has not moved is taken as uncorrelated.
void to_unit_diagonal(Matrix& m) {
  Vec scales(m.rows());
  for (Index i = 0; i < m.rows(); ++i)
    scales[i] = m(i, i) > 0.0 ? 1.0 / std::sqrt(m(i, i)) : 0.0;
  for (Index j = 0; j < m.rows(); ++j) {
    for (Index i = 0; i < m.rows(); ++i)
      m(i, j) = std::clamp(m(i, j) * (scales[i] * scales[j]), -1.0, 1.0);
    m(j, j) = 1.0;
  }
}

std::vector<Index> known_places(Span values) {
  std::vector<Index> places;
  for (Index i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i])) places.push_back(i);
  }
  return places;
}

}  // namespace

CorrelationFilter::CorrelationFilter(MatrixView shocks, MatrixView closes)
    : shocks_(transposed(shocks)),
      filled_(shocks_),
      closes_(transposed(closes)),
      memories_({{{125.0, 0.4, {}, {}}, {1000.0, 0.6, {}, {}}}}),
      last_(shocks.cols(), -1) {
  for (Memory& memory : memories_) {
    memory.products = Matrix(shocks.cols(), shocks.cols());
    memory.mass.assign(shocks.cols(), 0.0);
  }
  for (Index t = 0; t < filled_.cols(); ++t) {
    for (Index i = 0; i < filled_.rows(); ++i) {
      if (std::isnan(filled_(i, t))) filled_(i, t) = 0.0;
    }
  }
}

void CorrelationFilter::advance_to(Index date, const Runtime& runtime) {
  for (; done_ <= date; ++done_) {
    if (done_ % 16 == 0) runtime.poll();
    add(done_);
  }
}

// For each asset, the sum of its returns that ended within this one's (Hayashi
// and Yoshida, 2005). One that ended with it is met twice, so counts half.
Vec CorrelationFilter::overlapping(Index asset, Index start, Index date) const {
  Vec sums(filled_.rows(), 0.0);
  for (Index t = start + 1; t < date; ++t)
    add_multiple(filled_.col(t), 1.0, sums.data());
  for (Index j = 0; j < length(sums); ++j) {
    if (start >= 0 && closes_(j, start) > closes_(asset, start))
      sums[j] += filled_(j, start);
    const double gap = closes_(asset, date) - closes_(j, date);
    if (gap >= 0.0) sums[j] += (gap > 0.0 ? 1.0 : 0.5) * filled_(j, date);
  }
  return sums;
}

void CorrelationFilter::add(Index date) {
  for (Memory& memory : memories_) {
    const double decay = std::exp2(-1.0 / memory.half_life);
    add_multiple(memory.products.values(), decay - 1.0, &memory.products(0, 0));
    memory.mass = times(std::move(memory.mass), decay);
  }
  Vec sums;
  std::array<double, 3> made_for = {kNaN, kNaN, kNaN};
  for (Index i = 0; i < shocks_.rows(); ++i) {
    if (std::isnan(shocks_(i, date))) continue;
    const bool absent = last_[i] < 0 || date - last_[i] > kLongestReturn;
    const Index start = absent ? date - 1 : last_[i];
    const std::array<double, 3> span = {static_cast<double>(start),
                                        closes_(i, std::max<Index>(start, 0)),
                                        closes_(i, date)};
    if (span != made_for) sums = overlapping(i, start, date);
    made_for = span;
    for (Memory& memory : memories_) {
      add_multiple(sums, shocks_(i, date), &memory.products(0, i));
      memory.mass[i] += static_cast<double>(date - start);
    }
    last_[i] = date;
  }
  level_.add(shocks_.col(date));
}

// Two assets share the dates of the younger.
Matrix CorrelationFilter::usual(const std::vector<Index>& assets) const {
  const Index n = length(assets);
  Matrix out(n, n);
  Vec weights(n);
  for (const Memory& memory : memories_) {
    for (Index i = 0; i < n; ++i) {
      const double mass = memory.mass[assets[i]];
      weights[i] = mass > 0.0 ? memory.weight / mass : 0.0;
    }
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        out(i, j) += memory.products(assets[i], assets[j]) *
                     std::max(weights[i], weights[j]);
      }
    }
  }
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i) out(i, j) = out(j, i) += out(i, j);
  }
  to_unit_diagonal(out);
  return out;
}

// The level scales the part that the assets' sum explains, and fades with each
// step.
Matrix CorrelationFilter::forecast(Matrix usual, Reach reach) const {
  const Index n = usual.rows();
  if (n < 2) return usual;
  const auto count = static_cast<double>(n);
  double fade = 0.0;
  for (Index step = reach.first; step <= reach.last; ++step)
    fade += std::exp2(static_cast<double>(1 - step) / kFadeHalfLife);
  fade /= static_cast<double>(reach.last - reach.first + 1);
  const Vec loadings = multiply(usual, Vec(n, 1.0));
  const double total = count * mean(loadings);
  if (total > 0.01 * count) {
    const double gain = (std::pow(level_.factor(), fade) - 1.0) / total;
    for (Index j = 0; j < n; ++j)
      add_multiple(loadings, gain * loadings[j], &usual(0, j));
    to_unit_diagonal(usual);
  }
  const double common = (count * mean(usual.values()) - 1.0) / (count - 1.0);
  const double shrinkage =
      std::min(count / (count + kShrinkageRows), kMostShrinkage);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i)
      usual(i, j) += shrinkage * (common - usual(i, j));
    usual(j, j) = 1.0;
  }
  return usual;
}

Matrix covariance_of(const CorrelationFilter& filter, Span deviations,
                     Reach reach) {
  const std::vector<Index> assets = known_places(deviations);
  Matrix correlations = floor_eigenvalues(
      filter.forecast(filter.usual(assets), reach), kLeastEigenvalue);
  to_unit_diagonal(correlations);
  Matrix out(deviations.size(), deviations.size(), kNaN);
  for (Index j = 0; j < length(assets); ++j) {
    for (Index i = 0; i <= j; ++i) {
      out(assets[i], assets[j]) = out(assets[j], assets[i]) =
          correlations(i, j) * deviations[assets[i]] * deviations[assets[j]];
    }
  }
  return out;
}

Matrix variance_parts(const CorrelationFilter& filter, MatrixView exposures,
                      const std::vector<Reach>& reaches) {
  Matrix parts(exposures.rows(), exposures.cols(), kNaN);
  std::vector<Index> assets;
  Matrix usual;
  for (Index k = 0; k < exposures.cols(); ++k) {
    if (known_places(exposures.col(k)) != assets) {
      assets = known_places(exposures.col(k));
      usual = filter.usual(assets);
    }
    if (assets.empty()) continue;
    Vec held;
    held.reserve(assets.size());
    for (const Index i : assets) held.push_back(exposures(i, k));
    Vec slopes = multiply(filter.forecast(usual, reaches[k]), held);
    // A repair on every date would cost the cube of the assets.
    if (dot(held, slopes) < kLeastEigenvalue * dot(held, held))
      slopes = times(held, kLeastEigenvalue);
    for (Index i = 0; i < length(assets); ++i)
      parts(assets[i], k) = held[i] * slopes[i];
  }
  return parts;
}

}  // namespace npvol
