#include "core/portfolio/marks.h"

#include <algorithm>
#include <cmath>

#include "core/assets/schedule.h"
#include "core/base/linalg.h"
#include "core/portfolio/history.h"

namespace npvol {
namespace {

constexpr Index kPartners = 10;
// A halt that a vendor fills with one price is found after so many zero returns
// or more; see R/input-halts.R.
constexpr Index kZerosBeforeHalt = 4;
constexpr double kShortGap = 10.0;   // In trading days.
constexpr Index kRegressEvery = 20;  // In a longer gap.
// An unchanged price is late if the others imply a shock beyond this.
constexpr double kTellingShock = 2.0;

// The regression of one asset's shock on those of its `partners`.
struct Regression {
  std::vector<Index> partners;
  Vec slopes, closeness;  // The closeness is a squared correlation.
  double explained = 0.0;
};

// A holding since its last price.
struct Gap {
  Index since = 0;
  double days = 0.0;
  double moved = 0.0;
  double missed = 0.0;
  bool frozen = false;  // Whether its price is repeated, and not blank.
  Regression regression;
};

class Marker {
 public:
  Marker(const MarkInputs& inputs, CorrelationFilter& filter,
         const Runtime& runtime)
      : inputs_(inputs),
        filter_(filter),
        runtime_(runtime),
        histories_(inputs.returns, inputs.outlook),
        gaps_(inputs.held.size()) {
    const Matrix zeros(inputs.returns.rows(), length(inputs.held));
    marks_ = {zeros, zeros, zeros, zeros, zeros, zeros, {}};
    marks_.variances.assign(inputs.outlook.reaches.size(), zeros);
    for (Index column = 0; column < zeros.cols(); ++column) {
      const Index asset = inputs.held[column];
      schedules_.push_back(schedule_of(inputs.returns.col(asset), inputs.days));
      for (Index k = 0; k < length(marks_.variances); ++k) {
        for (Index t = 0; t < zeros.rows(); ++t)
          marks_.variances[k](t, column) = histories_.variance(t, asset, k);
      }
    }
  }

  Marks run() {
    fill_before_listing(inputs_, histories_, marks_);
    for (Index t = 0; t < inputs_.returns.rows(); ++t) {
      if (t % 64 == 0) runtime_.poll();
      const bool wild = is_wild(t);
      for (Index column = 0; column < length(gaps_); ++column) {
        if (t >= histories_.first(inputs_.held[column])) mark(t, column, wild);
      }
    }
    return std::move(marks_);
  }

 private:
  bool is_wild(Index date) const {
    double excess = 0.0;
    for (Index i = 0; i < inputs_.returns.cols(); ++i) {
      const double shock = histories_.shock(date, i);
      if (shock != 0.0) excess += shock * shock - kTellingShock * kTellingShock;
    }
    return excess > 0.0;
  }

  // On the assets that moved on this date, and are closest to this one.
  Regression regress(Index date, Index asset) {
    filter_.advance_to(date - 1, runtime_);
    std::vector<std::pair<double, Index>> ranked;
    for (Index i = 0; i < inputs_.returns.cols(); ++i) {
      if (i != asset && date > histories_.anchor(i) &&
          histories_.shock(date, i) != 0.0)
        ranked.emplace_back(-std::abs(filter_.pair(asset, i)), i);
    }
    const Index count = std::min(kPartners, length(ranked));
    Regression out;
    if (count == 0) return out;
    std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
    for (Index m = 0; m < count; ++m) out.partners.push_back(ranked[m].second);
    std::vector<Index> assets = out.partners;
    assets.push_back(asset);
    const Matrix all = with_unit_diagonal(
        floor_eigenvalues(filter_.correlations(assets).forecast({}), 1e-3));
    Matrix among(count, count);
    for (Index j = 0; j < count; ++j) {
      out.closeness.push_back(all(j, count) * all(j, count));
      for (Index i = 0; i < count; ++i) among(i, j) = all(i, j);
    }
    const Span with_own = all.col(count).slice(0, count);
    out.slopes =
        Cholesky(std::move(among)).solve(Vec(with_own.begin(), with_own.end()));
    out.explained = std::clamp(dot(out.slopes, with_own), 0.0, 1.0);
    return out;
  }

  double implied_shock(const Regression& regression, Index date) const {
    double sum = 0.0;
    for (Index m = 0; m < length(regression.partners); ++m)
      sum +=
          regression.slopes[m] * histories_.shock(date, regression.partners[m]);
    return sum;
  }

  // The last forecast of an asset, moved in step with those of its partners.
  double moved_variance(const Gap& gap, Index date, Index asset,
                        Index k) const {
    const Regression& regression = gap.regression;
    double growth = 0.0;
    double mass = 0.0;
    for (Index m = 0; m < length(regression.partners); ++m) {
      const Index i = regression.partners[m];
      const double ratio = histories_.variance(date, i, k) /
                           histories_.variance(gap.since, i, k);
      if (!std::isfinite(ratio)) continue;
      growth += regression.closeness[m] * (ratio - 1.0);
      mass += regression.closeness[m];
    }
    const double follows =
        mass > 0.0 ? std::sqrt(regression.explained) / mass : 0.0;
    return histories_.variance(gap.since, asset, k) * (1.0 + follows * growth);
  }

  // Adds one trading day to the gap, and gives the variance that is unseen.
  double miss(Gap& gap, Index date, Index asset) const {
    const double variance =
        moved_variance(gap, date - 1, asset, 0) / histories_.shortest();
    const double unseen = (1.0 - gap.regression.explained) * variance;
    gap.moved += std::sqrt(variance) * implied_shock(gap.regression, date);
    gap.missed += unseen;
    gap.days += 1.0;
    return unseen;
  }

  // The zero returns that came before a halt was found are missed days too.
  void open_gap(Gap& gap, Index date, Index asset) const {
    const Span returns = inputs_.returns.col(asset);
    Index last = gap.since;
    Index zeros = 0;
    for (; last > histories_.first(asset) && !(std::abs(returns[last]) > 0.0);
         --last)
      zeros += returns[last] == 0.0 ? 1 : 0;
    if (zeros < kZerosBeforeHalt) return;
    gap.since = last;
    for (Index t = last + 1; t < date; ++t) {
      if (returns[t] == 0.0) miss(gap, t, asset);
    }
  }

  Mark kind_of(Index date, Index column, bool wild) {
    const Index asset = inputs_.held[column];
    const double value = inputs_.returns(date, asset);
    Gap& gap = gaps_[column];
    if (std::isnan(value)) {
      if (inputs_.days.empty()) return Mark::kMissed;
      const auto day = static_cast<Index>(inputs_.days[date]);
      schedules_[column].learn_to(day);
      return schedules_[column].is_open(day) ? Mark::kMissed : Mark::kShut;
    }
    if (value == 0.0 && !gap.frozen && wild &&
        date > histories_.anchor(asset)) {
      gap.frozen =
          std::abs(implied_shock(regress(date, asset), date)) > kTellingShock;
    }
    return value == 0.0 && gap.frozen ? Mark::kMissed : Mark::kPrice;
  }

  void mark(Index date, Index column, bool wild) {
    const Index asset = inputs_.held[column];
    Gap& gap = gaps_[column];
    const Mark kind = kind_of(date, column, wild);
    const double before = gap.moved;
    if (kind == Mark::kPrice) {
      const bool spans =
          gap.days <= kShortGap || inputs_.spanning[column] != 0.0;
      marks_.returns(date, column) =
          inputs_.returns(date, asset) - (spans ? before : 0.0);
      gap = {};
      gap.since = date;
    } else if (kind == Mark::kMissed) {
      if (gap.days < kShortGap ||
          static_cast<Index>(gap.days) % kRegressEvery == 0)
        gap.regression = regress(date, asset);
      if (gap.days == 0.0) open_gap(gap, date, asset);
      marks_.unseen(date, column) = miss(gap, date, asset);
      marks_.returns(date, column) = gap.moved - before;
    }
    marks_.kinds(date, column) = static_cast<double>(kind);
    marks_.days(date, column) = gap.days;
    marks_.since(date, column) = static_cast<double>(gap.since);
    marks_.missed(date, column) = gap.missed;
    for (Index k = 0; gap.days > 0.0 && k < length(marks_.variances); ++k)
      marks_.variances[k](date, column) = moved_variance(gap, date, asset, k);
  }

  const MarkInputs& inputs_;
  CorrelationFilter& filter_;
  const Runtime& runtime_;
  Histories histories_;
  std::vector<Schedule> schedules_;
  std::vector<Gap> gaps_;
  Marks marks_;
};

}  // namespace

Marks mark_holdings(const MarkInputs& inputs, CorrelationFilter& filter,
                    const Runtime& runtime) {
  return Marker(inputs, filter, runtime).run();
}

}  // namespace npvol
