#include "core/smooth/univariate.h"

#include <algorithm>
#include <cmath>

#include "core/smooth/direct.h"
#include "core/smooth/sums.h"

namespace npvol {
namespace {

// A fast sum stands only if its error bound is below this share of its value.
constexpr double kTolerance = 1e-9;
// Among more groups than this, a weighted mean that is tiny beside the
// responses near it keeps its absolute accuracy alone. Summing such points
// directly would take quadratic time on a response with long runs of zeros.
constexpr Index kDirectLimit = 8192;
constexpr Index kTargetsPerTask = 2048;

// The value at target i of a box, or nothing if the sums cannot be trusted.
std::optional<LocalValue> value_from_sums(const Sample& sample, bool linear,
                                          const BoxSums& sums, Index i,
                                          double offset, Index left_out) {
  const bool leaves = left_out >= 0;
  const double dropped = leaves ? 1.0 : 0.0;
  const double tied = leaves ? sample.sum[left_out] : 0.0;
  const double count = sums.sum[kCount][i] - dropped;
  const double response = sums.sum[kResponse][i] - tied;
  if (!(count * kTolerance > sums.count_error)) return std::nullopt;
  if (sums.sources <= kDirectLimit &&
      !(std::abs(response) * kTolerance >= sums.response_error)) {
    return std::nullopt;
  }
  const double share = 1.0 / count;
  LocalValue value = {response * share, share, count, Status::kOk};
  if (!linear) return value;

  const double first = sums.sum[kFirst][i] - dropped * offset;
  const double centre = first * share;
  const double spread =
      sums.sum[kSecond][i] - dropped * offset * offset - centre * first;
  const double error = sums.second_error + centre * centre * sums.count_error;
  if (!(spread * kTolerance > error) || spread < 1e-200) return std::nullopt;
  const double cross = sums.sum[kCross][i] - tied * offset - centre * response;
  const double lever = offset - centre;
  value.base += lever * cross / spread;
  value.self_weight += lever * lever / spread;
  return value;
}

}  // namespace

UnivariateSmoother::UnivariateSmoother(Span x, Span y, Span at,
                                       const SmoothOptions& options)
    : options_(options), sample_(x, y) {
  const bool same = std::equal(x.begin(), x.end(), at.begin(), at.end());
  if (!options.leave_one_out && !same) at_.emplace(at);
  const Index self = options.leave_one_out && options.min_points > 0 ? 1 : 0;
  least_bandwidth_ = neighbour_distances(sample_.groups, targets().x,
                                         options.min_points + self);
}

void UnivariateSmoother::run_sorted(double h, const Runtime& runtime,
                                    Smooth& out) const {
  const Groups& at = targets();
  const bool linear = options_.linear();
  std::optional<GaussianSums> gaussian;
  if (options_.kernel == Kernel::kGaussian)
    gaussian.emplace(sample_, h, linear);
  const std::vector<Box> boxes =
      make_boxes(at.x, h, gaussian ? kTargetsPerTask : at.size());

  const auto smooth_box = [&](const Box& box, BoxSums& sums) {
    const Span points = Span(at.x).slice(box.first, box.last - box.first);
    const bool fast = !gaussian || gaussian->evaluate(points, box.centre, sums);
    if (!gaussian) {
      polynomial_sums(sample_, options_.kernel, h, linear, points, box.centre,
                      sums);
    }
    for (Index g = box.first; g < box.last; ++g) {
      const Index left_out = options_.leave_one_out ? g : -1;
      const bool widened = least_bandwidth_[g] > h;
      std::optional<LocalValue> value;
      if (fast && !widened) {
        const double offset = linear ? (at.x[g] - box.centre) / h : 0.0;
        value = value_from_sums(sample_, linear, sums, g - box.first, offset,
                                left_out);
      }
      if (!value) {
        value = direct_value(sample_, options_, at.x[g],
                             std::max(h, least_bandwidth_[g]), left_out);
        if (widened && value->status == Status::kOk)
          value->status = Status::kWidened;
      }
      for (Index i = at.start[g]; i < at.start[g + 1]; ++i) {
        double estimate = value->base;
        if (left_out >= 0) estimate += value->self_weight * sample_.others[i];
        // Rounding must not carry a weighted mean outside the responses.
        out.estimate[i] =
            linear ? estimate
                   : std::clamp(estimate, sample_.lowest, sample_.highest);
        out.mass[i] = value->mass;
        out.status[i] = value->status;
      }
    }
  };

  const Index per_task =
      length(boxes) * kTargetsPerTask / std::max<Index>(at.size(), 1);
  parallel_blocks(length(boxes), per_task, runtime,
                  [&](Index first, Index last) {
                    BoxSums sums;
                    for (Index b = first; b < last; ++b)
                      smooth_box(boxes[b], sums);
                  });
}

Smooth UnivariateSmoother::run(double h, const Runtime& runtime) const {
  const std::vector<Index>& order = targets().order;
  Smooth sorted(length(order));
  run_sorted(h, runtime, sorted);
  Smooth out(length(order));
  for (Index i = 0; i < length(order); ++i) {
    out.estimate[order[i]] = sorted.estimate[i];
    out.mass[order[i]] = sorted.mass[i];
    out.status[order[i]] = sorted.status[i];
  }
  return out;
}

}  // namespace npvol
