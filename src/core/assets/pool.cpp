#include "core/assets/pool.h"

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr Index kTerms = News::kTerms;
constexpr Index kRenewal = 21;
constexpr double kPenalty = 30.0;  // For each asset, at one step.
constexpr double kLargest = 1.5;   // Correction to a log.

// Sums of products of a constant, some terms and a response, in the upper
// triangle.
class Sums {
 public:
  explicit Sums(Index terms) : sums_(terms + 2, terms + 2) {}

  void add(Span row) {
    for (Index j = 0; j < row.size(); ++j)
      add_multiple(row.slice(0, j + 1), row[j], &sums_(0, j));
  }
  void add(const Sums& other) {
    add_multiple(other.sums_.values(), 1.0, &sums_(0, 0));
  }
  double count() const { return sums_(0, 0); }
  // The response comes after the last term.
  double centre(Index j) const { return sums_(0, j + 1) / count(); }
  double centred(Index i, Index j) const {
    return sums_(std::min(i, j) + 1, std::max(i, j) + 1) -
           count() * centre(i) * centre(j);
  }

 private:
  Matrix sums_;
};

struct Ridge {
  Ridge(const Sums& sums, double penalty) {
    if (sums.count() == 0.0) return;
    Matrix normal(kTerms, kTerms);
    for (Index j = 0; j < kTerms; ++j) {
      for (Index i = 0; i < kTerms; ++i) normal(i, j) = sums.centred(i, j);
      normal(j, j) += penalty;
      slopes.push_back(sums.centred(j, kTerms));
      centres.push_back(sums.centre(j));
    }
    slopes = Cholesky(std::move(normal)).solve(slopes);
  }

  double correction(const Matrix& terms, Index row) const {
    double sum = slopes.empty() ? kNaN : 0.0;
    for (Index j = 0; j < length(slopes); ++j)
      sum += slopes[j] * (terms(row, j) - centres[j]);
    return std::clamp(sum, -kLargest, kLargest);
  }

  Vec slopes, centres;
};

// Dates fall into periods. What is used in one rests on the outcomes of those
// before it.
class Pool {
 public:
  Pool(const News& news, const PoolHorizon& horizon, const Runtime& runtime)
      : news_(news),
        horizon_(horizon),
        runtime_(runtime),
        first_(horizon.ratios.rows()) {
    for (Index i = 0; i < assets(); ++i) {
      if (!news.dates(i).empty()) first_ = std::min(first_, news.dates(i)[0]);
    }
  }

  Pooled run() const {
    const std::vector<Sums> sums =
        gather(kTerms, [&](Index, const Matrix& terms, Index row, double* to) {
          for (Index j = 0; j < kTerms; ++j) to[j] = terms(row, j);
        });
    const std::vector<Ridge> fits = fit(sums);
    Pooled out = {Matrix(horizon_.ratios.rows(), assets(), kNaN), {}};
    const std::vector<Sums> records =
        gather(1, [&](Index asset, const Matrix& terms, Index row, double* to) {
          const Index date = news_.dates(asset)[row];
          *to = out.factors(date, asset) =
              news_.is_alone(date, asset)
                  ? kNaN
                  : fits[period(date)].correction(terms, row);
        });
    for (Index i = 0; i < assets(); ++i) {
      for (const Index date : news_.dates(i)) {
        double& factor = out.factors(date, i);
        factor = std::exp(factor * trust(records[period(date)]));
      }
    }
    out.effects.assign(kTerms, kNaN);
    for (Index j = 0; j < length(fits.back().slopes); ++j) {
      out.effects[j] =
          fits.back().slopes[j] * trust(records.back()) *
          std::sqrt(std::abs(sums.back().centred(j, j)) / sums.back().count());
    }
    return out;
  }

 private:
  Index assets() const { return horizon_.ratios.cols(); }
  Index period(Index date) const {
    return std::max<Index>(date - first_, 0) / kRenewal;
  }
  Index periods() const { return period(horizon_.ratios.rows() - 1) + 1; }

  // The slope of the surprises on the corrections that were made for them. With
  // nothing to learn it is near zero, and so no harm is done.
  static double trust(const Sums& record) {
    if (record.count() == 0.0) return kNaN;
    const double spread = record.centred(0, 0);
    return spread > 0.0 ? std::clamp(record.centred(0, 1) / spread, 0.0, 1.0)
                        : 0.0;
  }

  // For each period, the sums that are known at its start. `fill` writes the
  // terms of each forecast.
  template <typename Fill>
  std::vector<Sums> gather(Index count, const Fill& fill) const {
    std::vector<Sums> sums(periods() + 1, Sums(count));
    Vec row(count + 2, 1.0);
    for (Index i = 0; i < assets(); ++i) {
      runtime_.poll();
      const Matrix terms = news_.terms(i, horizon_.reach);
      for (Index k = 0; k < terms.rows(); ++k) {
        const Index date = news_.dates(i)[k];
        fill(i, terms, k, &row[1]);
        row.back() = surprise_of(horizon_.ratios(date, i));
        const double target = horizon_.targets(date, i);
        if (!std::isnan(row[1] + row.back() + target))
          sums[period(static_cast<Index>(target)) + 1].add(row);
      }
    }
    sums.pop_back();
    for (Index p = 1; p < length(sums); ++p) sums[p].add(sums[p - 1]);
    return sums;
  }

  // Assets of one date share their news, and sums that overlap share their
  // outcomes, so the penalty grows with both.
  std::vector<Ridge> fit(const std::vector<Sums>& sums) const {
    const Index steps = horizon_.reach.last - horizon_.reach.first + 1;
    Index joined = 0;
    std::vector<Index> entering(periods(), 0);
    for (Index i = 0; i < assets(); ++i) {
      if (!news_.dates(i).empty()) ++entering[period(news_.dates(i)[0])];
    }
    std::vector<Ridge> fits;
    for (Index p = 0; p < periods(); ++p) {
      fits.emplace_back(sums[p], kPenalty * static_cast<double>(joined) *
                                     std::pow(static_cast<double>(steps), 0.3));
      joined += entering[p];
    }
    return fits;
  }

  const News& news_;
  const PoolHorizon& horizon_;
  const Runtime& runtime_;
  Index first_;
};

}  // namespace

Pooled pool(const News& news, const PoolHorizon& horizon,
            const Runtime& runtime) {
  return Pool(news, horizon, runtime).run();
}

}  // namespace npvol
