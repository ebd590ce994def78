#include "core/assets/correlation.h"

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr Index kLongestReturn = 10;  // In dates; a longer gap is an absence.
constexpr std::array kHalfLives = {125.0, 1000.0};
constexpr std::array kMemoryWeights = {0.4, 0.6};
constexpr double kFadeHalfLife = 10.0;
constexpr double kShrinkageRows = 300.0;
constexpr double kMostShrinkage = 0.25;
constexpr double kLoneCorrelation = 0.3;
constexpr double kPriorReturns = 20.0;
constexpr double kGrownReturns = 250.0;  // From here on there is no prior.
constexpr double kNearDuplicate = 0.95;
constexpr double kSameAge = 0.95;  // As a ratio of numbers of returns.
constexpr double kLargestWeight = 1e30;

Matrix transposed(MatrixView values) {
  Matrix out(values.cols(), values.rows());
  for (Index j = 0; j < values.cols(); ++j) {
    for (Index i = 0; i < values.rows(); ++i) out(j, i) = values(i, j);
  }
  return out;
}

// Each asset's correlation with the sum of all, or zeros if that sum has next
// to no variance.
Vec loadings_of(const Matrix& correlations) {
  const auto count = static_cast<double>(correlations.rows());
  Vec loadings = multiply(correlations, Vec(correlations.rows(), 1.0));
  const double total = count * mean(loadings);
  const double scale = total > 0.01 * count ? 1.0 / std::sqrt(total) : 0.0;
  for (double& value : loadings) value = std::clamp(value * scale, -1.0, 1.0);
  return loadings;
}

// Sampling error falls with 1 - r^2, so a correlation near 1 or -1 needs no
// shrinkage. This is the square of that.
double doubt_of(double r) { return (1.0 - r * r) * (1.0 - r * r); }

// `scales` are one over each asset's residual standard deviation.
NPVOL_CLONES void shrink_column(Span loadings, Span scales, Index j,
                                double shrinkage, double* column) {
  for (Index i = 0; i < loadings.size(); i += kLanes) {
    const Index count = loadings.size() - i;
    Pack values;
    Pack loading;
    Pack scale;
    load(values, column + i, count, 0.0);
    load(loading, loadings.begin() + i, count, 0.0);
    load(scale, scales.begin() + i, count, 0.0);
    const Pack rest = values - loading * loadings[j];
    const Pack own = rest * (scale * scales[j]);
    Pack free = 1.0 - own * own;
    free = reinterpret_cast<Pack>(reinterpret_cast<Bits>(free) &
                                  reinterpret_cast<Bits>(free > 0.0));
    store(column + i, values - shrinkage * (free * free) * rest, count);
  }
}

// What the sum of the assets does not explain is shrunk toward zero.
void shrink_residuals(Matrix& m) {
  const Index n = m.rows();
  const auto count = static_cast<double>(n);
  const double shrinkage =
      std::min(count / (count + kShrinkageRows), kMostShrinkage);
  const Vec loadings = loadings_of(m);
  Vec scales(n);
  for (Index i = 0; i < n; ++i)
    scales[i] =
        1.0 / std::sqrt(std::max(1.0 - loadings[i] * loadings[i], 1e-12));
  for (Index j = 0; j < n; ++j) {
    shrink_column(loadings, scales, j, shrinkage, &m(0, j));
    m(j, j) = 1.0;
  }
}

// The share of the prior in an `estimate` from so many returns.
double prior_share(double estimate, double returns) {
  if (returns >= kGrownReturns) return 0.0;
  // Only a near-duplicate escapes the prior, and not on a handful of returns.
  const double size = estimate * returns * returns / (returns * returns + 1.0);
  const double doubt = std::min(doubt_of(size) / doubt_of(0.9), 1.0);
  const double prior = kPriorReturns * (1.0 - returns / kGrownReturns) * doubt;
  return prior / (prior + returns);
}

// The prior of a young asset is a multiple of the mean of the others, plus
// noise. The others count by their `returns`.
void start_from_others(Matrix& m, const Vec& returns) {
  const Index n = m.rows();
  if (least_of(returns) >= kGrownReturns) return;
  Vec weights(n);
  for (Index i = 0; i < n; ++i)
    weights[i] = std::pow(std::min(returns[i], kGrownReturns), 2) + 1e-9;
  weights = times(weights, 1.0 / (static_cast<double>(n) * mean(weights)));
  const Vec with_mean = multiply(m, weights);
  const double own = dot(weights, weights);
  const double variance = std::max(dot(weights, with_mean), 1e-3);
  const double common = prior_correlation(
      (variance - own) / std::max(1.0 - own, 1e-9), 1.0 / own);
  const double slope = std::min(common / variance, 1.0 / std::sqrt(variance));
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n && returns[i] < kGrownReturns; ++j) {
      if (returns[j] < returns[i] || (returns[j] == returns[i] && j >= i))
        continue;
      // An asset as young as this one has no better estimate to lend.
      const double lent = 1.0 - prior_share(0.0, returns[j]);
      const double prior =
          slope * (lent * with_mean[j] + (1.0 - lent) * slope * variance);
      m(j, i) = m(i, j) += prior_share(m(i, j), returns[i]) * (prior - m(i, j));
    }
  }
}

// The estimates of two assets rest on different dates if one is younger. If the
// two are near-duplicates, the younger takes the correlations of the older, so
// that a hedge of one by the other stays a hedge beside any third asset.
void follow_older_twins(Matrix& m, const Vec& returns) {
  const Index n = m.rows();
  const double most = greatest_of(returns);
  for (Index j = 0; j < n; ++j) {
    if (returns[j] >= kSameAge * most) continue;
    Index twin = j;
    double closest = kNearDuplicate;
    for (Index i = 0; i < n; ++i) {
      if (std::abs(m(i, j)) > closest && returns[j] < kSameAge * returns[i]) {
        twin = i;
        closest = std::abs(m(i, j));
      }
    }
    if (twin == j) continue;
    const double kept =
        (1.0 - closest * closest) / (1.0 - kNearDuplicate * kNearDuplicate);
    for (Index i = 0; i < n; ++i) {
      if (i == j || i == twin) continue;
      const double implied = m(twin, j) * m(i, twin);
      m(j, i) = m(i, j) = implied + kept * (m(i, j) - implied);
    }
  }
}

}  // namespace

Matrix with_unit_diagonal(Matrix m) {
  Vec scales(m.rows());
  for (Index i = 0; i < m.rows(); ++i) scales[i] = 1.0 / std::sqrt(m(i, i));
  for (Index j = 0; j < m.rows(); ++j) {
    for (Index i = 0; i < m.rows(); ++i) m(i, j) *= scales[i] * scales[j];
    m(j, j) = 1.0;
  }
  return m;
}

double prior_correlation(double common, double count) {
  const double known = 1.0 - 1.0 / std::max(count, 1.0);
  return std::clamp(known * common + (1.0 - known) * kLoneCorrelation, 0.0,
                    0.9);
}

Correlations::Correlations(Matrix usual, double level)
    : usual_(std::move(usual)), loadings_(loadings_of(usual_)), level_(level) {}

// The level scales the part that the assets' sum explains, and fades with each
// step.
double Correlations::gain(Reach reach) const {
  double fade = 0.0;
  for (Index step = reach.first; step <= reach.last; ++step)
    fade += std::exp2(static_cast<double>(1 - step) / kFadeHalfLife);
  fade /= static_cast<double>(reach.last - reach.first + 1);
  return std::pow(level_, fade) - 1.0;
}

Matrix Correlations::forecast(Reach reach) const {
  const double factor = gain(reach);
  Matrix out = usual_;
  for (Index j = 0; j < out.rows(); ++j)
    add_multiple(loadings_, factor * loadings_[j], &out(0, j));
  return with_unit_diagonal(std::move(out));
}

Vec Correlations::forecast_times(Span exposures, Reach reach) const {
  const double factor = gain(reach);
  const Index n = exposures.size();
  Vec scales(n);
  Vec scaled(n);
  for (Index i = 0; i < n; ++i) {
    scales[i] = 1.0 / std::sqrt(1.0 + factor * loadings_[i] * loadings_[i]);
    scaled[i] = scales[i] * exposures[i];
  }
  Vec out = multiply(usual_, scaled);
  add_multiple(loadings_, factor * dot(loadings_, scaled), out.data());
  for (Index i = 0; i < n; ++i) out[i] *= scales[i];
  return out;
}

CorrelationFilter::CorrelationFilter(MatrixView shocks, MatrixView closes)
    : shocks_(transposed(shocks)),
      filled_(shocks_),
      closes_(transposed(closes)),
      pairs_(shocks.cols() * (shocks.cols() - 1) / 2),
      masses_(shocks.cols(), Memories{}),
      weights_(masses_),
      last_(shocks.cols(), -1),
      counts_(shocks.cols(), 0.0) {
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

// A return overlaps those that ended within it (Hayashi and Yoshida, 2005). One
// that ended with it is met twice, so counts half.
CorrelationFilter::Overlap CorrelationFilter::overlap_of(Index asset,
                                                         Index start,
                                                         Index date) const {
  Overlap out = {Vec(filled_.rows(), 0.0), Vec(filled_.rows(), 0.0)};
  for (Index j = 0; j < filled_.rows(); ++j) {
    for (Index t = start + 1; t < date; ++t) out.shocks[j] += filled_(j, t);
    const double spanned = out.shocks[j] + filled_(j, date);
    out.squares[j] = spanned * spanned;
    if (start >= 0 && closes_(j, start) > closes_(asset, start))
      out.shocks[j] += filled_(j, start);
    const double gap = closes_(asset, date) - closes_(j, date);
    if (gap >= 0.0) out.shocks[j] += (gap > 0.0 ? 1.0 : 0.5) * filled_(j, date);
  }
  return out;
}

void CorrelationFilter::grow_weights() {
  for (Index m = 0; m < 2; ++m) {
    newest_[m] *= std::exp2(1.0 / kHalfLives[m]);
    if (newest_[m] < kLargestWeight) continue;
    for (Sums& sums : pairs_) {
      for (Memories* sum : {&sums.product, &sums.first, &sums.second})
        (*sum)[m] /= newest_[m];
    }
    for (Memories& mass : masses_) mass[m] /= newest_[m];
    newest_[m] = 1.0;
  }
}

void CorrelationFilter::add(Index date) {
  grow_weights();
  const Index n = shocks_.rows();
  // Returns of one span share an overlap. The first is for the absent.
  std::vector<std::array<double, 3>> spans = {{kNaN, kNaN, kNaN}};
  std::vector<Overlap> overlaps = {{Vec(n, 0.0), Vec(n, 0.0)}};
  std::vector<Index> places(n, 0);
  for (Index i = 0; i < n; ++i) {
    if (std::isnan(shocks_(i, date))) continue;
    const bool absent = last_[i] < 0 || date - last_[i] > kLongestReturn;
    const Index start = absent ? date - 1 : last_[i];
    const std::array<double, 3> span = {static_cast<double>(start),
                                        closes_(i, std::max<Index>(start, 0)),
                                        closes_(i, date)};
    places[i] = std::find(spans.begin(), spans.end(), span) - spans.begin();
    if (places[i] == length(spans)) {
      spans.push_back(span);
      overlaps.push_back(overlap_of(i, start, date));
    }
    for (Index m = 0; m < 2; ++m)
      masses_[i][m] += newest_[m] * static_cast<double>(date - start);
    last_[i] = date;
    counts_[i] += 1.0;
  }
  const Span shocks = filled_.col(date);
  const Memories newest = newest_;
  Sums* sums = pairs_.data();
  Vec met(overlaps.size());
  Vec squared(overlaps.size());
  for (Index j = 0; j < n; ++j) {
    for (Index m = 0; m < 2; ++m)
      weights_[j][m] = kMemoryWeights[m] / masses_[j][m];
    for (Index k = 0; k < length(overlaps); ++k) {
      met[k] = overlaps[k].shocks[j];
      squared[k] = overlaps[k].squares[j];
    }
    const Span others = overlaps[places[j]].shocks;
    const Span squares = overlaps[places[j]].squares;
    const double own = shocks[j];
    for (Index i = 0; i < j; ++i, ++sums) {
      const double product = own * others[i] + shocks[i] * met[places[i]];
      const double first = squares[i];
      const double second = squared[places[i]];
      for (Index m = 0; m < 2; ++m) {
        sums->product[m] += newest[m] * product;
        sums->first[m] += newest[m] * first;
        sums->second[m] += newest[m] * second;
      }
    }
  }
  level_.add(shocks_.col(date));
}

// Two assets share the dates of the younger. An asset that has not moved is
// taken as uncorrelated.
NPVOL_INLINE double CorrelationFilter::estimate(Index i, Index j) const {
  if (i > j) std::swap(i, j);
  const Sums& sums = pairs_[j * (j - 1) / 2 + i];
  const double fast = std::max(weights_[i][0], weights_[j][0]);
  const double slow = std::max(weights_[i][1], weights_[j][1]);
  const auto mixed = [&](const Memories& sum) {
    return fast * sum[0] + slow * sum[1];
  };
  const double value =
      mixed(sums.product) / std::sqrt(mixed(sums.first) * mixed(sums.second));
  return std::isfinite(value) ? std::clamp(value, -1.0, 1.0) : 0.0;
}

double CorrelationFilter::pair(Index i, Index j) const {
  return estimate(i, j);
}

// In tiles, since each pair is written on both sides of the diagonal.
Matrix CorrelationFilter::sample(const std::vector<Index>& assets) const {
  constexpr Index kTile = 16;
  const Index n = length(assets);
  Matrix out(n, n, 1.0);
  for (Index left = 0; left < n; left += kTile) {
    for (Index top = 0; top <= left; top += kTile) {
      for (Index j = left; j < std::min(left + kTile, n); ++j) {
        for (Index i = top; i < std::min(top + kTile, j); ++i)
          out(i, j) = out(j, i) = estimate(assets[i], assets[j]);
      }
    }
  }
  return out;
}

Correlations CorrelationFilter::correlations(
    const std::vector<Index>& assets) const {
  Matrix usual = sample(assets);
  Vec returns;
  returns.reserve(assets.size());
  for (const Index i : assets) returns.push_back(counts_[i]);
  start_from_others(usual, returns);
  follow_older_twins(usual, returns);
  shrink_residuals(usual);
  return {std::move(usual), level_.factor()};
}

}  // namespace npvol
