#include "core/assets/closes.h"

#include <numeric>

#include "core/assets/standardise.h"
#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr Index kRegroupEvery = 126;
constexpr double kLeastRows = 60.0;
constexpr double kLeastGap = 0.15;    // Of a day's variance.
constexpr double kLeastError = 0.03;  // Thin trading gives lags this small.
// Of a t statistic. Groups that have the same holidays are likely to be of one
// market, whose sectors also lead each other for months. They need more proof.
constexpr double kCritical = 3.0;
constexpr double kCriticalWithinMarket = 4.0;

using Members = std::vector<Index>;

// Sums over the dates so far.
class Moments {
 public:
  explicit Moments(MatrixView returns)
      : returns_(returns),
        shocks_(standardise(returns, {}, 3.0)),
        next_(shocks_.rows(), shocks_.cols()),
        same_(size(), size()),
        lagged_(size(), size()),
        counts_(size(), 0.0) {
    for (Index i = 0; i < size(); ++i) {
      // A return after a holiday holds the day before, wherever it closes.
      for (Index t = 0; t + 1 < shocks_.rows(); ++t) {
        if (!std::isnan(shocks_(t, i) + shocks_(t + 1, i)))
          next_(t, i) = shocks_(t + 1, i);
      }
      for (Index t = 0; t < shocks_.rows(); ++t) {
        if (std::isnan(shocks_(t, i))) shocks_(t, i) = 0.0;
      }
    }
  }

  Index size() const { return shocks_.cols(); }
  double rows(Index i, Index j) const {
    return std::min(counts_[i], counts_[j]);
  }
  double same(Index i, Index j) const { return per_row(same_, i, j); }
  // The covariance of i's next return with j's.
  double follows(Index i, Index j) const { return per_row(lagged_, i, j); }
  // Above zero if j closes after i and they move together.
  double lead(Index i, Index j) const { return follows(i, j) - follows(j, i); }
  double whole(Index i, Index j) const {
    return i == j ? 0.0 : same(i, j) + follows(i, j) + follows(j, i);
  }

  // Whether one group was shut while the other traded, at least once a year.
  bool have_other_holidays(const Members& a, const Members& b) const {
    const Vec first = shares_open(a);
    const Vec second = shares_open(b);
    double apart = 0.0;
    double shared = 0.0;
    for (Index t = 0; t < done_; ++t) {
      const double gap = std::abs(first[t] - second[t]);
      if (std::isnan(gap)) continue;
      shared += 1.0;
      if (gap > 0.75) apart += 1.0;
    }
    return apart > 1.0 + shared / 250.0;
  }

  // Takes in the dates before `end`.
  void extend(Index end, const Runtime& runtime) {
    const Index count = end - 1 - done_;
    if (count <= 0) return;
    parallel_for(size(), runtime, [&](Index j) {
      const Span now = shocks_.col(j).slice(done_, count);
      counts_[j] += sum_of(now, [](double z) { return z != 0.0 ? 1.0 : 0.0; });
      for (Index i = 0; i < size(); ++i) {
        same_(i, j) += dot(now, shocks_.col(i).from(done_));
        lagged_(i, j) += dot(now, next_.col(i).from(done_));
      }
    });
    done_ += count;
  }

 private:
  // By date, the share of the members that traded, of those that had begun.
  Vec shares_open(const Members& members) const {
    Vec open(done_, 0.0);
    Vec begun(done_, 0.0);
    for (const Index i : members) {
      bool seen = false;
      for (Index t = 0; t < done_; ++t) {
        const bool traded = !std::isnan(returns_(t, i));
        seen = seen || traded;
        open[t] += traded ? 1.0 : 0.0;
        begun[t] += seen ? 1.0 : 0.0;
      }
    }
    for (Index t = 0; t < done_; ++t) open[t] /= begun[t];
    return open;
  }

  double per_row(const Matrix& sums, Index i, Index j) const {
    return rows(i, j) < kLeastRows ? 0.0 : sums(i, j) / rows(i, j);
  }

  MatrixView returns_;
  Matrix shocks_, next_, same_, lagged_;
  Vec counts_;
  Index done_ = 0;
};

class Grouping {
 public:
  explicit Grouping(const Moments& moments)
      : moments_(moments),
        precision_(moments.size()),
        signs_(moments.size()),
        groups_(moments.size()) {
    find_places();
    Members all(moments.size());
    std::iota(all.begin(), all.end(), 0);
    std::stable_sort(all.begin(), all.end(),
                     [&](Index i, Index j) { return places_[i] < places_[j]; });
    std::vector<Members> pending = {all};
    double group = 0.0;
    while (!pending.empty()) {
      const Members members = std::move(pending.back());
      pending.pop_back();
      const auto cut = members.begin() + best_cut(members);
      Members early(members.begin(), cut);
      Members late(cut, members.end());
      if (!early.empty() && leads(late, early)) {
        pending.push_back(std::move(late));
        pending.push_back(std::move(early));
      } else {
        ++group;
        for (const Index i : members) groups_[i] = group;
      }
    }
  }

  const Vec& groups() const { return groups_; }

 private:
  // Least squares of lead(i, j) on whole(i, j) times the gap between places.
  void find_places() {
    const Index n = moments_.size();
    Matrix normal(n, n);
    Matrix same(n, n);
    Matrix whole(n, n);
    Vec right(n, 0.0);
    for (Index i = 0; i < n; ++i) {
      normal(i, i) = 1.0;
      for (Index j = 0; j < n; ++j) {
        same(j, i) = moments_.same(i, j);
        whole(j, i) = moments_.whole(i, j);
        const double weight = moments_.rows(i, j) * whole(j, i);
        normal(j, i) -= weight * whole(j, i);
        normal(i, i) += weight * whole(j, i);
        right[i] += weight * moments_.lead(j, i);
      }
    }
    places_ = Cholesky(std::move(normal)).solve(right);
    const double free = 1.0 - 1.0 / static_cast<double>(n);
    for (Index i = 0; i < n; ++i) {
      const Span loadings = whole.col(i);
      const Vec covariances = multiply(same, loadings);
      const double noise = same(i, i) * dot(loadings, covariances) -
                           covariances[i] * covariances[i];
      const double variance = 2.0 * free * std::abs(noise) /
                              moments_.rows(i, i) /
                              std::pow(dot(loadings, loadings), 2);
      precision_[i] =
          variance < 1e3 ? 1.0 / (variance + kLeastError * kLeastError) : 1e-3;
      signs_[i] = mean(loadings) < 0.0 ? -1.0 : 1.0;
    }
  }

  // How many of the `members` are in the earlier group, or zero for no split.
  // Noise that is sorted splits too, so a split must pay for its labels.
  Index best_cut(const Members& members) const {
    double mass = 0.0;
    double total = 0.0;
    for (const Index i : members) {
      mass += precision_[i];
      total += precision_[i] * places_[i];
    }
    const auto count = static_cast<double>(members.size());
    double early_mass = 0.0;
    double early_total = 0.0;
    double best = kCritical * kCritical;
    Index cut = 0;
    for (Index k = 1; k < length(members); ++k) {
      early_mass += precision_[members[k - 1]];
      early_total += precision_[members[k - 1]] * places_[members[k - 1]];
      const double late_mass = mass - early_mass;
      const double gap =
          (total - early_total) / late_mass - early_total / early_mass;
      const double share = static_cast<double>(k) / count;
      const double gain =
          gap * gap * early_mass * late_mass / mass +
          2.0 * count *
              (share * std::log(share) + (1.0 - share) * std::log1p(-share));
      if (gap > kLeastGap && gain > best) {
        best = gain;
        cut = k;
      }
    }
    return cut;
  }

  template <typename Term>
  double over_pairs(const Members& a, const Members& b,
                    const Term& term) const {
    double sum = 0.0;
    for (const Index i : a) {
      for (const Index j : b) sum += signs_[i] * signs_[j] * term(i, j);
    }
    return sum;
  }

  // The assets of a sector share their noise, so the groups' sums are tested.
  // Stocks of one market can lead too, but by the others' reversals: the early
  // group must follow the late one.
  bool leads(const Members& late, const Members& early) const {
    const auto same = [&](Index i, Index j) { return moments_.same(i, j); };
    const double lead = over_pairs(early, late, [&](Index i, Index j) {
      return moments_.lead(i, j) * std::sqrt(moments_.rows(i, j));
    });
    const double variance =
        2.0 * (over_pairs(early, early, same) * over_pairs(late, late, same) -
               std::pow(over_pairs(early, late, same), 2));
    const auto follows = [&](Index i, Index j) {
      return moments_.follows(i, j);
    };
    const double whole = over_pairs(
        early, late, [&](Index i, Index j) { return moments_.whole(i, j); });
    double share = over_pairs(early, late, follows) / whole;
    double critical = kCritical;
    if (!moments_.have_other_holidays(early, late)) {
      critical = kCriticalWithinMarket;
      // A later close gives no lag the other way, and no lag within a group.
      share -= std::abs(over_pairs(late, early, follows) / whole) +
               std::max(over_pairs(early, early, follows) /
                            over_pairs(early, early, same),
                        0.0);
    }
    return share > kLeastGap &&
           lead * lead > critical * critical * std::abs(variance);
  }

  const Moments& moments_;
  Vec places_, precision_, signs_, groups_;
};

}  // namespace

Matrix closing_groups(MatrixView returns, Index first, const Runtime& runtime) {
  Moments moments(returns);
  Matrix groups(returns.rows(), returns.cols());
  for (Index date = first; date < returns.rows(); date += kRegroupEvery) {
    runtime.poll();
    moments.extend(date, runtime);
    const Grouping grouping(moments);
    const Index from = date == first ? 0 : date;
    const Index count = std::min(date + kRegroupEvery, returns.rows()) - from;
    for (Index i = 0; i < returns.cols(); ++i)
      std::fill_n(&groups(from, i), count, grouping.groups()[i]);
  }
  return groups;
}

}  // namespace npvol
