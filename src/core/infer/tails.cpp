#include "core/infer/tails.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr int kDraws = 1999;

double log_likelihood(double hits, double misses, double share) {
  return (hits > 0.0 ? hits * std::log(share) : 0.0) +
         (misses > 0.0 ? misses * std::log1p(-share) : 0.0);
}

double best_likelihood(double hits, double misses) {
  return hits + misses > 0.0
             ? log_likelihood(hits, misses, hits / (hits + misses))
             : 0.0;
}

}  // namespace

Tail::Tail(Span sorted, double share) {
  const double rank = share * static_cast<double>(sorted.size() + 1);
  const auto whole = static_cast<Index>(rank + 1e-9);
  if (whole < 1 || whole >= sorted.size()) return;
  const double part = std::max(rank - static_cast<double>(whole), 0.0);
  quantile = sorted[whole - 1] + part * (sorted[whole] - sorted[whole - 1]);
  mean = npvol::mean(sorted.slice(0, whole));
}

std::vector<Tail> moving_tails(Span values, const std::vector<Index>& counts,
                               Index memory, Index least, double share) {
  std::vector<Tail> tails;
  Vec sorted;
  Index taken = 0;
  for (const Index count : counts) {
    for (; taken < count; ++taken) {
      if (taken >= memory)
        sorted.erase(std::lower_bound(sorted.begin(), sorted.end(),
                                      values[taken - memory]));
      sorted.insert(
          std::lower_bound(sorted.begin(), sorted.end(), values[taken]),
          values[taken]);
    }
    tails.push_back(length(sorted) < least ? Tail() : Tail(sorted, share));
  }
  return tails;
}

Coverage::Coverage(const std::vector<Index>& hits, Index count, double share) {
  const auto all = static_cast<double>(hits.size());
  const auto n = static_cast<double>(count);
  rate = std::max(2.0 * (best_likelihood(all, n - all) -
                         log_likelihood(all, n - all, share)),
                  0.0);
  double repeats = 0.0;
  for (Index i = 1; i < length(hits); ++i)
    repeats += hits[i] == hits[i - 1] + 1 ? 1.0 : 0.0;
  // Of the n - 1 pairs of rows, those that end in a hit and those that start
  // with one.
  const double ends = all - (!hits.empty() && hits.front() == 0 ? 1.0 : 0.0);
  const double starts =
      all - (!hits.empty() && hits.back() == count - 1 ? 1.0 : 0.0);
  const double apart =
      best_likelihood(repeats, starts - repeats) +
      best_likelihood(ends - repeats, n - 1.0 - starts - (ends - repeats));
  joint = rate +
          std::max(2.0 * (apart - best_likelihood(ends, n - 1.0 - ends)), 0.0);
}

Vec independent_ratios(Index count, double share, const Runtime& runtime) {
  Random random(1, 0);
  const double scale = 1.0 / std::log1p(-share);
  std::vector<Index> hits;
  Vec ratios(kDraws);
  for (int draw = 0; draw < kDraws; ++draw) {
    if (draw % 256 == 255) runtime.poll();
    hits.clear();
    // The gaps between hits are geometric.
    for (double at = -1.0;;) {
      at += 1.0 + std::floor(scale * std::log(random.uniform()));
      if (!(at < static_cast<double>(count))) break;
      hits.push_back(static_cast<Index>(at));
    }
    ratios[draw] = Coverage(hits, count, share).joint;
  }
  return ratios;
}

double joint_p_value(double joint, Span ratios) {
  const double as_large = sum_of(
      ratios, [=](double ratio) { return ratio >= joint - 1e-9 ? 1.0 : 0.0; });
  return (as_large + 1.0) / static_cast<double>(ratios.size() + 1);
}

}  // namespace npvol
