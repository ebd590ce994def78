#include <algorithm>
#include <cmath>

#include "core/base/simd.h"
#include "core/smooth/sums.h"

namespace npvol {
namespace {

constexpr Index kTerms = GaussianSums::kTerms;
constexpr Index kTermPacks = kTerms / kLanes;
using Expansion = std::array<double, kTerms>;

// Boxes whose centres are further apart than this many bandwidths hold no pair
// of points closer than 9, where the kernel is kBeyondReach.
constexpr double kReach = 10.0;
constexpr double kBeyondReach = 2.6e-18;
// Truncation and rounding, per unit of mass in a box at distance zero. By
// Cramer's inequality it falls off as exp(-distance^2 / 4).
constexpr double kSeriesError = 3e-14;
// Translating one box costs about as much as this many direct weights.
constexpr Index kPairsPerBox = 12;

constexpr Expansion inverse_factorials() {
  Expansion values = {1.0};
  for (Index k = 1; k < kTerms; ++k) {
    values[k] = values[k - 1] / static_cast<double>(k);
  }
  return values;
}
constexpr Expansion kInverseFactorial = inverse_factorials();

NPVOL_CLONES void power_sums(const Sample& sample, const Box& box, double h,
                             double* count, double* response) {
  Pack counts[kTerms + 2] = {};
  Pack responses[kTerms + 2] = {};
  for (Index i = box.first; i < box.last; i += kLanes) {
    Pack s = {};
    Pack c = {};
    Pack y = {};
    load(s, &sample.groups.x[i], box.last - i, box.centre);
    load(c, &sample.count[i], box.last - i, 0.0);
    load(y, &sample.sum[i], box.last - i, 0.0);
    s = (s - box.centre) / h;
    for (Index k = 0; k < kTerms + 2; ++k) {
      counts[k] += c;
      responses[k] += y;
      c *= s;
      y *= s;
    }
  }
  for (Index k = 0; k < kTerms + 2; ++k) {
    count[k] = total(counts[k]);
    response[k] = total(responses[k]);
  }
}

// With g_n(d) = He_n(d) exp(-d^2 / 2), a source at s and a target at t have
// K(d + t - s) = sum over j and k of g_{j+k}(d) (-t)^j s^k / (j! k!).
NPVOL_CLONES void translate(const double* hermite, const double* powers,
                            Expansion& local) {
  Pack sums[kTermPacks] = {};
  for (Index k = 0; k < kTerms; ++k) {
    const double weight = powers[k] * kInverseFactorial[k];
#pragma GCC unroll 5
    for (Index p = 0; p < kTermPacks; ++p) {
      Pack g = {};
      load(g, hermite + k + p * kLanes);
      sums[p] += g * weight;
    }
  }
  for (Index p = 0; p < kTermPacks; ++p) {
    Pack before = {};
    load(before, &local[p * kLanes]);
    before += sums[p];
    store(&local[p * kLanes], before);
  }
}

NPVOL_CLONES void sum_series(const Expansion& local, Span targets,
                             double centre, double h, double* out) {
  Expansion c;
  for (Index j = 0; j < kTerms; ++j) c[j] = local[j] * kInverseFactorial[j];
  for (Index i = 0; i < targets.size(); i += kLanes) {
    Pack t = {};
    load(t, targets.begin() + i, targets.size() - i, centre);
    t = (centre - t) / h;
    const Pack square = t * t;
    Pack even = {};
    Pack odd = {};
    for (Index j = kTerms - 2; j >= 0; j -= 2) {
      even = even * square + c[j];
      odd = odd * square + c[j + 1];
    }
    even += odd * t;
    store(out + i, even, targets.size() - i);
  }
}

}  // namespace

GaussianSums::GaussianSums(const Sample& sample, double h, bool linear)
    : sample_(sample),
      h_(h),
      linear_(linear),
      boxes_(make_boxes(sample.groups.x, h, sample.groups.size())),
      sources_(boxes_.size()) {
  for (Index b = 0; b < length(boxes_); ++b) {
    const Box& box = boxes_[b];
    Source& source = sources_[b];
    power_sums(sample, box, h, source.count.data(), source.response.data());
    source.radius = (box.centre - sample.groups.x[box.first]) / h;
    source.magnitude = 0.0;
    for (Index g = box.first; g < box.last; ++g) {
      source.magnitude += sample.magnitude[g];
    }
  }
}

bool GaussianSums::evaluate(Span targets, double centre, BoxSums& out) const {
  const auto first = std::partition_point(
      boxes_.begin(), boxes_.end(),
      [&](const Box& box) { return (centre - box.centre) / h_ > kReach; });
  const auto last = std::partition_point(
      first, boxes_.end(),
      [&](const Box& box) { return (box.centre - centre) / h_ <= kReach; });
  if (first == last) return false;
  out.sources = (last - 1)->last - first->first;
  if (out.sources * targets.size() < kPairsPerBox * (last - first))
    return false;

  const bool far = length(boxes_) > last - first;
  const double beyond = far ? kBeyondReach : 0.0;
  out.count_error = beyond * sample_.total_count;
  out.response_error = beyond * sample_.total_magnitude;
  out.second_error = out.count_error * kReach * kReach;
  std::array<Expansion, kChannels> local = {};
  for (auto box = first; box != last; ++box) {
    const Source& source = sources_[box - boxes_.begin()];
    const double d = (centre - box->centre) / h_;
    const double envelope = std::exp(-0.25 * d * d);
    std::array<double, 2 * kTerms> hermite;
    hermite[0] = envelope * envelope;
    hermite[1] = d * hermite[0];
    hermite[2] = (d * d - 1.0) * hermite[0];
    hermite[3] = (d * d - 3.0) * hermite[1];
    // Two orders at a step, so that the odd and even chains overlap.
    for (Index n = 2; n < 2 * kTerms - 2; ++n) {
      const auto order = static_cast<double>(n);
      hermite[n + 2] = (d * d - (2.0 * order + 1.0)) * hermite[n] -
                       order * (order - 1.0) * hermite[n - 2];
    }
    translate(hermite.data(), source.count.data(), local[kCount]);
    translate(hermite.data(), source.response.data(), local[kResponse]);
    const double error = kSeriesError * envelope;
    const double spread = std::abs(d) + source.radius;
    out.count_error += error * source.count[0];
    out.response_error += error * source.magnitude;
    out.second_error += error * source.count[0] * spread * spread;
    if (!linear_) continue;

    // Seen from the targets' centre, a source at s stands at s - d.
    std::array<Expansion, kChannels> moved;
    for (Index k = 0; k < kTerms; ++k) {
      const auto& c = source.count;
      moved[kFirst][k] = c[k + 1] - d * c[k];
      moved[kCross][k] = source.response[k + 1] - d * source.response[k];
      moved[kSecond][k] = c[k + 2] - 2.0 * d * c[k + 1] + d * d * c[k];
    }
    for (const Channel c : {kFirst, kCross, kSecond}) {
      translate(hermite.data(), moved[c].data(), local[c]);
    }
  }
  for (Index c = 0; c < (linear_ ? kChannels : kFirst); ++c) {
    out.sum[c].resize(targets.size());
    sum_series(local[c], targets, centre, h_, out.sum[c].data());
  }
  return true;
}

}  // namespace npvol
