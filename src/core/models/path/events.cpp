#include "core/models/path/events.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"
#include "core/models/path/ridge.h"

namespace npvol {
namespace {

// The constants of ?vol_path.
constexpr double kNeighbourLife = 8.0;
constexpr double kLargestDeparture = 4.0;
constexpr Prior kYearEnd = {-0.5, 20.0};
constexpr double kWeekdayRows = 100.0;
constexpr double kLargestSeasonal = 2.0;
constexpr double kSeasonRows = 3.0;
constexpr Prior kSeason = {0.2, 120.0};  // The penalty is per unit of noise.

// Takes from each value the exponentially weighted mean of the other rows.
class Neighbours {
 public:
  explicit Neighbours(Span logs) : used_(logs.size()) {
    for (Index t = 0; t < logs.size(); ++t)
      used_[t] = std::isnan(logs[t]) ? 0.0 : 1.0;
    shares_ = sums(used_);
    for (double& share : shares_) share = 1.0 / std::max(share, 1e-100);
  }

  // Zero on a gap.
  Vec departures(Span values) const {
    Vec left(values.size());
    for (Index t = 0; t < values.size(); ++t)
      left[t] = used_[t] > 0.0 ? values[t] : 0.0;
    const Vec others = sums(left);
    for (Index t = 0; t < values.size(); ++t)
      left[t] -= used_[t] * others[t] * shares_[t];
    return left;
  }

 private:
  static Vec sums(Span values) {
    const double keep = std::exp2(-1.0 / kNeighbourLife);
    Vec out(values.size(), 0.0);
    double before = 0.0;
    double after = 0.0;
    for (Index t = 0, s = values.size() - 1; s >= 0; ++t, --s) {
      out[t] += before;
      out[s] += after;
      // The tiny term keeps a long run of zeros clear of slow subnormal
      // numbers.
      before = keep * before + (values[t] + 1e-200);
      after = keep * after + (values[s] + 1e-200);
    }
    return out;
  }

  Vec used_;
  Vec shares_;
};

}  // namespace

Events::Events(Span logs, MatrixView known, const std::vector<DayKind>& days)
    : in_window_(logs.size(), 0.0) {
  Matrix columns(logs.size(), known.cols() + (days.empty() ? 0 : 1));
  if (columns.cols() == 0) return;
  for (Index j = 0; j < known.cols(); ++j)
    std::copy(known.col(j).begin(), known.col(j).end(), &columns(0, j));
  for (Index t = 0; t < length(days); ++t)
    columns(t, known.cols()) = days[t].ends_year ? 1.0 : 0.0;
  if (!days.empty()) seasons_.assign(kSeasonKeys, 0.0);
  Vec departures;
  fit_columns(logs, columns, departures);
  if (days.empty()) return;
  fit_weekdays(logs, days, departures);
  fit_seasons(logs, days, departures);
}

// Both sides lose their neighbours' mean, so that the slow level drops out.
void Events::fit_columns(Span logs, MatrixView columns, Vec& departures) {
  const Index n = logs.size();
  const Index p = columns.cols();
  const Neighbours neighbours(logs);
  departures = neighbours.departures(logs);
  for (double& value : departures)
    value = std::clamp(value, -kLargestDeparture, kLargestDeparture);
  Matrix table(n, p + 1);
  std::vector<Prior> priors;
  for (Index j = 0; j < p; ++j) {
    const Span column = columns.col(j);
    const Vec departed = neighbours.departures(column);
    std::copy(departed.begin(), departed.end(), &table(0, j));
    const double range = greatest_of(column) - least_of(column);
    // As if one more row had the whole range and no effect.
    priors.push_back({0.0, range > 0.0 ? range * range : 1.0});
    centres_.push_back(mean(column));
  }
  if (dated()) priors.back() = kYearEnd;
  std::copy(departures.begin(), departures.end(), &table(0, p));
  const Ridge ridge(cross_products(table), priors);
  slopes_ = ridge.coefficients;
  inverse_ = ridge.factor.inverse();
  for (Index j = 0; j < p; ++j) {
    add_multiple(table.col(j), -slopes_[j], departures.data());
    add_multiple(less(columns.col(j), centres_[j]), slopes_[j],
                 in_window_.data());
  }
  noise_ = mean_square(departures);
}

void Events::fit_weekdays(Span logs, const std::vector<DayKind>& days,
                          Vec& departures) {
  for (Index t = 0; t < logs.size(); ++t) {
    if (std::isnan(logs[t])) continue;
    weekdays_[days[t].weekday] += departures[t];
    counts_[days[t].weekday] += 1.0;
  }
  for (int k = 0; k < 7; ++k) weekdays_[k] /= counts_[k] + kWeekdayRows;
  for (Index t = 0; t < logs.size(); ++t) {
    in_window_[t] += weekdays_[days[t].weekday];
    if (std::isnan(logs[t])) continue;
    departures[t] = std::clamp(departures[t] - weekdays_[days[t].weekday],
                               -kLargestSeasonal, kLargestSeasonal);
  }
}

// Each kind of season is weighted by how well it foretells a day from the
// others.
void Events::fit_seasons(Span logs, const std::vector<DayKind>& days,
                         Span departures) {
  const Index n = logs.size();
  // A rise counts for more than a fall, as it does in the mean of the measure.
  Vec sizes(departures.begin(), departures.end());
  for (double& size : sizes) size += 0.25 * size * size;
  const double centre = mean(sizes);
  Vec counts(kSeasonKeys, kSeasonRows);
  for (Index t = 0; t < n; ++t) {
    if (std::isnan(logs[t])) continue;
    const double size = sizes[t] -= centre;
#pragma GCC unroll 4
    for (const int key : days[t].seasons) {
      seasons_[key] += size;
      counts[key] += 1.0;
    }
  }
  Vec shares(kSeasonKeys);
  for (Index key = 0; key < kSeasonKeys; ++key)
    shares[key] = 1.0 / (counts[key] - 1.0);
  Matrix table(n, kSeasonKinds + 1);
  for (Index t = 0; t < n; ++t) {
    if (std::isnan(logs[t])) continue;
#pragma GCC unroll 4
    for (Index j = 0; j < kSeasonKinds; ++j) {
      const int key = days[t].seasons[j];
      table(t, j) = (seasons_[key] - sizes[t]) * shares[key];
    }
    table(t, kSeasonKinds) = departures[t];
  }
  const Prior prior = {kSeason.centre, kSeason.penalty * noise_ + 1e-12};
  Vec weights =
      Ridge(cross_products(table), std::vector<Prior>(kSeasonKinds, prior))
          .coefficients;
  for (double& weight : weights) weight = std::max(weight, 0.0);
  weights.push_back(0.0);
  add_multiple(multiply(table, weights), 1.0, in_window_.data());
  for (Index j = 0; j < kSeasonKinds; ++j) {
    for (int key = kSeasonStarts[j]; key < kSeasonStarts[j + 1]; ++key)
      seasons_[key] *= weights[j] / counts[key];
  }
}

double Events::on(const Date& date) const {
  const DayKind day(date);
  double effect = of(length(slopes_) - 1, day.ends_year ? 1.0 : 0.0) +
                  weekdays_[day.weekday];
  for (const int key : day.seasons) effect += seasons_[key];
  return effect;
}

Vec Events::coefficients() const {
  Vec out = slopes_;
  for (int k = 0; k < 7 && dated(); ++k)
    out.push_back(counts_[k] > 0.0 ? weekdays_[k] : kNaN);
  return out;
}

Matrix Events::covariance() const {
  const Index p = length(slopes_);
  const Index size = length(coefficients());
  Matrix out(size, size);
  for (Index j = 0; j < p; ++j) {
    for (Index i = 0; i < p; ++i) out(i, j) = noise_ * inverse_(i, j);
  }
  for (Index j = p; j < size; ++j)
    out(j, j) = noise_ / (counts_[j - p] + kWeekdayRows);
  return out;
}

}  // namespace npvol
