#include "core/portfolio/variance.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr double kSlowLife = 250.0;
constexpr double kFastLife = 20.0;
constexpr double kLeastShare = 1e-6;  // Of the sum of the holdings' variances.
constexpr double kLeastBooked = 0.05;

double total_of(const Vec& parts) {
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

Vec row_of(MatrixView values, Index row) {
  Vec out(values.cols());
  for (Index j = 0; j < values.cols(); ++j) out[j] = values(row, j);
  return out;
}

// The correlations of one date, for vectors that have an entry for each
// holding.
class HeldCorrelations {
 public:
  HeldCorrelations() = default;
  HeldCorrelations(const BookInputs& inputs, const CorrelationFilter& filter,
                   Index row)
      : places_(inputs.held.size(), -1) {
    std::vector<Index> assets;
    for (Index i = 0, column = 0; i < inputs.present.cols(); ++i) {
      const bool ever =
          column < length(inputs.held) && inputs.held[column] == i;
      const bool now = ever && (inputs.exposures(row, column) != 0.0 ||
                                inputs.exposures(std::max<Index>(row - 1, 0),
                                                 column) != 0.0);
      if (now) places_[column] = length(assets);
      if (now || !std::isnan(inputs.present(inputs.dates[row], i)))
        assets.push_back(i);
      if (ever) ++column;
    }
    correlations_ = filter.correlations(assets);
  }

  // Each holding's part of the variance. `risks` are exposures times standard
  // deviations. Without a reach, the correlations are at their usual level.
  Vec parts(Vec risks, std::optional<Reach> reach) const {
    const double alone = dot(risks, risks);
    if (alone == 0.0) return risks;
    Vec all(correlations_.usual().rows(), 0.0);
    for (Index j = 0; j < length(risks); ++j) {
      if (places_[j] >= 0) all[places_[j]] = risks[j];
    }
    const Vec slopes = reach ? correlations_.forecast_times(all, *reach)
                             : multiply(correlations_.usual(), all);
    // A repair of the matrix on every date would cost the cube of the assets.
    const bool sound = dot(all, slopes) >= kLeastShare * alone;
    for (Index j = 0; j < length(risks); ++j)
      risks[j] *= sound && places_[j] >= 0 ? slopes[places_[j]]
                                           : kLeastShare * risks[j];
    return risks;
  }

 private:
  std::vector<Index> places_;
  Correlations correlations_;
};

class Book {
 public:
  explicit Book(const BookInputs& inputs)
      : inputs_(inputs),
        count_(length(inputs.held)),
        reaches_(length(inputs.outlook.reaches)),
        slow_logs_(count_, 0.0) {
    const Index rows = length(inputs.dates);
    out_.plain = out_.full = Matrix(rows, reaches_);
    out_.booked = out_.growth = Vec(rows, 1.0);
    out_.usual = out_.added = out_.past = Matrix(count_, reaches_);
  }

  BookVariances run(CorrelationFilter& filter, const Runtime& runtime) {
    const Index last = length(inputs_.dates) - 1;
    for (row_ = 0; row_ <= last; ++row_) {
      filter.advance_to(inputs_.dates[row_], runtime);
      before_ = std::move(now_);
      now_ = HeldCorrelations(inputs_, filter, row_);
      const Vec exposures = row_of(inputs_.exposures, row_);
      for (Index k = 0; k < reaches_; ++k) {
        out_.plain(row_, k) = plain(now_, exposures, k);
        out_.full(row_, k) =
            is_plain(k) ? out_.plain(row_, k) : full(now_, exposures, k);
      }
      if (row_ < last) out_.booked[row_] = booked(exposures);
      out_.growth[row_] = growth(exposures);
    }
    row_ = last;
    split_last();
    return std::move(out_);
  }

 private:
  Reach reach(Index k) const { return inputs_.outlook.reaches[k]; }
  double steps(Index k) const {
    return static_cast<double>(reach(k).last - reach(k).first + 1);
  }
  double variance(Index j, Index k, double days) const {
    return inputs_.outlook.variance(inputs_.dates[row_], j, k, days);
  }
  double event(Index j, Index k) const {
    return inputs_.outlook.event(inputs_.dates[row_], j, k);
  }
  // Missed days belong to the first step.
  double added(Index j, Index k) const {
    return event(j, k) + (reach(k).first == 1 ? inputs_.missed(row_, j) : 0.0);
  }

  template <typename Variance>
  Vec risks_of(Vec exposures, const Variance& variance_of_asset) const {
    for (Index j = 0; j < count_; ++j) {
      if (exposures[j] != 0.0) exposures[j] *= std::sqrt(variance_of_asset(j));
    }
    return exposures;
  }

  // `place` is that of the days. If no holding is foreseen to trade, the
  // calendar is wrong, and each gets its `usual` days.
  Vec trading_risks(const Vec& exposures, Index k, Index place,
                    double usual) const {
    const MatrixView days = inputs_.days[place];
    Vec risks = risks_of(
        exposures, [&](Index j) { return variance(j, k, days(row_, j)); });
    if (dot(risks, risks) > 0.0) return risks;
    return risks_of(exposures, [&](Index j) { return variance(j, k, usual); });
  }
  Vec trading_risks(const Vec& exposures, Index k) const {
    return trading_risks(exposures, k, k + 1, steps(k));
  }
  Vec added_risks(const Vec& exposures, Index k) const {
    return risks_of(exposures, [&](Index j) { return added(j, k); });
  }

  bool is_plain(Index k) const {
    for (Index j = 0; j < count_; ++j) {
      if (inputs_.exposures(row_, j) != 0.0 &&
          (inputs_.days[k + 1](row_, j) != steps(k) || added(j, k) > 0.0))
        return false;
    }
    return true;
  }

  double plain(const HeldCorrelations& correlations, const Vec& exposures,
               Index k) const {
    return total_of(correlations.parts(
        risks_of(exposures, [&](Index j) { return variance(j, k, steps(k)); }),
        reach(k)));
  }

  double full(const HeldCorrelations& correlations, const Vec& exposures,
              Index k) const {
    return total_of(correlations.parts(trading_risks(exposures, k), reach(k))) +
           total_of(correlations.parts(added_risks(exposures, k), reach(k)));
  }

  // A holding that stays without a price books only its implied move. One that
  // trades again books the days that it missed.
  double booked(const Vec& exposures) const {
    const Vec one_day =
        risks_of(exposures, [&](Index j) { return variance(j, 0, 1.0); });
    const Vec trading = trading_risks(exposures, 0, 0, 1.0);
    const Vec unseen = risks_of(
        exposures, [&](Index j) { return inputs_.unseen(row_ + 1, j); });
    const Vec caught_up = risks_of(exposures, [&](Index j) {
      const bool priced = inputs_.missed(row_ + 1, j) == 0.0;
      return (priced ? inputs_.missed(row_, j) : 0.0) +
             (reach(0).last == 1 ? event(j, 0) : 0.0);
    });
    const double lost = dot(unseen, unseen);
    if (trading == one_day && lost + dot(caught_up, caught_up) == 0.0)
      return 1.0;
    const auto total = [&](const Vec& risks) {
      return total_of(now_.parts(risks, Reach{}));
    };
    const double ratio =
        (total(trading) - lost + total(caught_up)) / total(one_day);
    return std::isfinite(ratio) ? std::max(ratio, kLeastBooked) : 1.0;
  }

  // The long-run variance is from the usual correlations and from slow means of
  // the log variances. So a strategy that trades on each day's forecasts does
  // not seem to shrink its risk day after day. What a new listing learns of its
  // correlations counts as a change of holdings, as far as that listing
  // matters.
  double growth(const Vec& exposures) {
    const double decay = std::exp2(-1.0 / kSlowLife);
    slow_mass_ = decay * slow_mass_ + 1.0;
    for (Index j = 0; j < count_; ++j) {
      const double value = variance(j, reaches_ - 1, steps(reaches_ - 1));
      slow_logs_[j] +=
          (std::log(std::max(value, 1e-300)) - slow_logs_[j]) / slow_mass_;
    }
    if (row_ == 0) return 1.0;
    const auto long_run = [&](const Vec& held) {
      return risks_of(held, [&](Index j) { return std::exp(slow_logs_[j]); });
    };
    const Vec earlier = row_of(inputs_.exposures, row_ - 1);
    const Vec risks = long_run(earlier);
    double young = 0.0;
    for (Index j = 0; j < count_; ++j)
      young += inputs_.learning(row_, j) * risks[j] * risks[j];
    if (young == 0.0 && earlier == exposures) return 1.0;
    const double kept = total_of(now_.parts(risks, {}));
    const double learnt = kept / total_of(before_.parts(risks, {}));
    const double factor =
        total_of(now_.parts(long_run(exposures), {})) / kept *
        std::pow(learnt, std::min(10.0 * young / dot(risks, risks), 1.0));
    return std::isfinite(factor) && factor > 0.0 ? factor : 1.0;
  }

  // Each holding's covariance with the past returns of the present holdings,
  // under the mean of a fast and a slow exponential weight.
  Vec past_shares(const Vec& exposures) const {
    Vec shares(count_, 0.0);
    Vec moves(count_);
    for (Index row = 0; row <= row_; ++row) {
      const auto age = static_cast<double>(row_ - row);
      const double weight = std::exp2(-age / kFastLife) / kFastLife +
                            std::exp2(-age / kSlowLife) / kSlowLife;
      for (Index j = 0; j < count_; ++j) {
        const double days = row == 0 ? 1.0 : inputs_.days[0](row - 1, j);
        moves[j] = exposures[j] * inputs_.returns(row, j) /
                   std::sqrt(std::max(days, 1.0));
      }
      add_multiple(moves, weight * total_of(moves), shares.data());
    }
    const double total = total_of(shares);
    return times(std::move(shares), 1.0 / total);
  }

  void split_last() {
    const Vec exposures = row_of(inputs_.exposures, row_);
    for (Index k = 0; k < reaches_; ++k) {
      const Vec risks = trading_risks(exposures, k);
      const Vec usual = now_.parts(risks, reach(k));
      const Vec extra = now_.parts(added_risks(exposures, k), reach(k));
      // The exposures, in proportion to the root of the days that each trades.
      Vec open = risks;
      for (Index j = 0; j < count_; ++j) {
        if (open[j] != 0.0) open[j] /= std::sqrt(variance(j, k, steps(k)));
      }
      const Vec past = past_shares(open);
      for (Index j = 0; j < count_; ++j) {
        out_.usual(j, k) = usual[j];
        out_.added(j, k) = extra[j];
        out_.past(j, k) = past[j];
      }
    }
    if (row_ == 0) return;
    const Vec earlier = row_of(inputs_.exposures, row_ - 1);
    out_.untraded = {plain(now_, earlier, 0), full(now_, earlier, 0),
                     full(before_, earlier, 0)};
  }

  const BookInputs& inputs_;
  Index count_, reaches_;
  Index row_ = 0;
  HeldCorrelations now_, before_;
  Vec slow_logs_;
  double slow_mass_ = 0.0;
  BookVariances out_;
};

}  // namespace

BookVariances book_variances(const BookInputs& inputs,
                             CorrelationFilter& filter,
                             const Runtime& runtime) {
  return Book(inputs).run(filter, runtime);
}

}  // namespace npvol
