#include "core/assets/news.h"

#include "core/base/recur.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr double kRecentHalfLife = 3.0;
constexpr double kLevelHalfLife = 32.0;
constexpr double kQuarter = 91.0;
constexpr Index kCompany = 10;

// An exponential mean from zero, scaled so that noise keeps its variance.
Vec recent(Span values) {
  const double decay = std::exp2(-1.0 / kRecentHalfLife);
  Vec sums(values.size());
  recur(values, decay, 0.0, sums.data());
  return times(std::move(sums), std::sqrt(1.0 - decay * decay));
}

}  // namespace

double surprise_of(double ratio) {
  return 2.0 * (std::sqrt(std::clamp(ratio, 0.0, 16.0)) - 1.0);
}

News::News(const PoolData& data)
    : data_(data),
      dates_(data.forecasts.cols()),
      rows_before_(data.forecasts.rows() + 1, 0) {
  signals_.fill(Matrix(data.forecasts.rows(), data.forecasts.cols(), kNaN));
  for (Index i = 0; i < data.forecasts.cols(); ++i) {
    Vec logs;
    for (Index t = 0; t < data.forecasts.rows(); ++t) {
      if (!(data.forecasts(t, i) > 0.0)) continue;
      dates_[i].push_back(t);
      ++rows_before_[t + 1];
      logs.push_back(std::log(data.forecasts(t, i)));
    }
    const Vec levels =
        difference(logs, exponential_means(logs, kLevelHalfLife));
    for (Index k = 0; k < length(logs); ++k) {
      const Index t = dates_[i][k];
      signals_[kSurprise](t, i) = surprise_of(data.ratios(t, i));
      signals_[kShock](t, i) = 0.5 * std::clamp(data.shocks(t, i), -4.0, 4.0);
      signals_[kLevel](t, i) = 2.0 * levels[k];
    }
  }
  for (Index t = 1; t < length(rows_before_); ++t)
    rows_before_[t] += rows_before_[t - 1];
  for (Index s = 0; s < kSignals; ++s) common_[s] = common_part(signals_[s]);
}

// For each asset and date, the mean of the values of all assets that closed
// after its last close, and no later than this one.
Matrix News::common_part(const Matrix& values) const {
  struct Tally {
    double sum = 0.0;
    double count = 0.0;
  };
  Matrix common(values.rows(), values.cols(), kNaN);
  std::vector<Tally> seen(values.cols(), {0.0, -1.0});
  Tally all;
  std::vector<Index> open;
  for (Index t = 0; t < values.rows(); ++t) {
    open.clear();
    for (Index i = 0; i < values.cols(); ++i) {
      if (!(data_.forecasts(t, i) > 0.0)) continue;
      open.push_back(i);
      if (seen[i].count < 0.0) seen[i] = all;
    }
    const auto before = [&](Index i, Index j) {
      return data_.closes(t, i) < data_.closes(t, j);
    };
    std::stable_sort(open.begin(), open.end(), before);
    for (auto first = open.begin(); first != open.end();) {
      const auto last = std::upper_bound(first, open.end(), *first, before);
      for (auto i = first; i != last; ++i) {
        if (!std::isnan(values(t, *i)))
          all = {all.sum + values(t, *i), all.count + 1.0};
      }
      for (; first != last; ++first) {
        Tally& until = seen[*first];
        if (all.count > until.count)
          common(t, *first) = (all.sum - until.sum) / (all.count - until.count);
        until = all;
      }
    }
  }
  return common;
}

Vec News::column(const Matrix& values, Index asset) const {
  Vec out;
  out.reserve(dates_[asset].size());
  for (const Index t : dates_[asset]) out.push_back(values(t, asset));
  return out;
}

Matrix News::terms(Index asset, Reach reach) const {
  Matrix terms(length(dates_[asset]), kTerms);
  if (terms.rows() == 0) return terms;
  Index place = 0;
  const auto add = [&](Vec values, bool with_recent) {
    for (double& value : values) value = std::isnan(value) ? 0.0 : value;
    std::copy(values.begin(), values.end(), &terms(0, place++));
    if (!with_recent) return;
    values = recent(values);
    std::copy(values.begin(), values.end(), &terms(0, place++));
  };
  const auto relative = [&](Signal signal) {
    return difference(column(signals_[signal], asset),
                      column(common_[signal], asset));
  };
  add(relative(kSurprise), true);
  add(column(common_[kSurprise], asset), true);
  add(relative(kShock), true);
  add(column(common_[kShock], asset), true);
  Vec sizes = column(signals_[kShock], asset);
  for (double& size : sizes) size = 2.0 * std::abs(size) - 0.8;
  add(std::move(sizes), true);
  add(relative(kLevel), false);
  add_anniversaries(asset, terms.col(0), reach, terms);
  return terms;
}

// Firms report a whole number of quarters apart, mostly on the same weekday,
// and a report shows as a large surprise that the other assets lack.
void News::add_anniversaries(Index asset, Span relative, Reach reach,
                             Matrix& terms) const {
  const Index n = relative.size();
  Vec totals(n + 1, 0.0);
  Vec days(n);
  double sum = 0.0;
  for (Index k = 0; k < n; ++k) {
    const double jump = std::max(relative[k] - 0.75, 0.0);
    sum += jump;
    totals[k + 1] = totals[k] + jump - sum / static_cast<double>(k + 1);
    days[k] = data_.days[dates_[asset][k]];
  }
  const auto steps = static_cast<double>(reach.last - reach.first + 1);
  std::array<Index, 5> passed = {};  // The rows up to so many quarters ago.
  for (Index k = 0; k < n; ++k) {
    for (Index q = 1; q <= 4; ++q) {
      const double day = days[k] - kQuarter * static_cast<double>(q) + 1e-6;
      while (days[passed[q]] <= day) ++passed[q];
    }
    const auto jumps = [&](Index q, Index slack) {
      const auto total = [&](Index rows) {
        return totals[std::clamp<Index>(passed[q] + rows, 0, k + 1)];
      };
      return passed[q] == 0
                 ? 0.0
                 : total(reach.last + slack) - total(reach.first - 1 - slack);
    };
    terms(k, kTerms - 3) = 2.0 * (jumps(1, 0) + jumps(2, 0) + jumps(3, 0)) /
                           std::sqrt(3.0 * steps);
    terms(k, kTerms - 2) = 2.0 * jumps(4, 0) / std::sqrt(steps);
    terms(k, kTerms - 1) =
        2.0 * (jumps(1, 2) + jumps(4, 2)) / std::sqrt(2.0 * (steps + 4.0));
  }
}

bool News::is_alone(Index date, Index asset) const {
  const Index from = std::max<Index>(date + 1 - kCompany, 0);
  Index rows = rows_before_[date + 1] - rows_before_[from];
  for (Index t = from; t <= date; ++t)
    rows -= data_.forecasts(t, asset) > 0.0 ? 1 : 0;
  return rows == 0;
}

}  // namespace npvol
