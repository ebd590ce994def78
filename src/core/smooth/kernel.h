// The kernels, each scaled so that K(0) = 1, and the options of a smooth.
#ifndef NPVOL_CORE_SMOOTH_KERNEL_H_
#define NPVOL_CORE_SMOOTH_KERNEL_H_

#include <cmath>

#include "core/base/status.h"
#include "core/base/types.h"

namespace npvol {

enum class Kernel { kGaussian, kEpanechnikov, kTriweight };

// A compact kernel is (1 - u^2) to this power.
inline int kernel_power(Kernel kernel) {
  return kernel == Kernel::kTriweight ? 3 : 1;
}

inline double kernel_weight(Kernel kernel, double u) {
  if (kernel == Kernel::kGaussian) return std::exp(-0.5 * u * u);
  const double base = (1.0 - u) * (1.0 + u);
  if (!(base > 0.0)) return 0.0;
  return kernel == Kernel::kTriweight ? base * base * base : base;
}

// Writes the 2 * power + 1 coefficients in s of (1 - (s - t)^2)^power.
inline void kernel_polynomial(int power, double t, double* out) {
  const double a = (1.0 - t) * (1.0 + t);
  const double b = 2.0 * t;
  const double gap = b * b - a;
  if (power == 1) {
    for (const double c : {a, b, -1.0}) *out++ = c;
    return;
  }
  for (const double c : {a * a * a, 3.0 * a * a * b, 3.0 * a * gap,
                         b * (b * b - 6.0 * a), -3.0 * gap, 3.0 * b, -1.0})
    *out++ = c;
}

// The integral of K^2 over the integral of K.
inline double kernel_roughness(Kernel kernel) {
  if (kernel == Kernel::kGaussian) return std::sqrt(0.5);
  return kernel == Kernel::kEpanechnikov ? 0.8 : 320.0 / 429.0;
}

// When min_points widens a compact window, all the observations can lie on the
// boundary of the window, where their weight is zero. They then share the
// weight equally, which is the limit of slightly wider windows. An observation
// counts as on the boundary if it is within this relative distance of it.
constexpr double kRim = 1e-9;

// The weight in a compact window that may have been widened. The row on the
// boundary of a widened window gets a weight of exactly zero, however its
// distance was rounded. Otherwise the tilted estimator could magnify that row's
// tiny weight.
inline double weight_within(Kernel kernel, double u, Index min_points) {
  const bool on_rim = min_points > 0 && std::abs(u) > 1.0 - kRim;
  return on_rim ? 0.0 : kernel_weight(kernel, u);
}

enum class Method { kConstant, kLinear, kExponential, kTilted, kLogLinear };

struct SmoothOptions {
  bool linear() const { return method == Method::kLinear; }
  bool logged() const {
    return method == Method::kExponential || method == Method::kLogLinear;
  }
  bool holds() const {
    return variance && min_points > 0 && method != Method::kConstant;
  }

  Kernel kernel = Kernel::kGaussian;
  Method method = Method::kConstant;
  // Evaluate at each observation, without that observation.
  bool leave_one_out = false;
  // Widen the bandwidth at a point to the distance of this nearest neighbour.
  Index min_points = 0;
  // The responses are squares, so the whole rule of thin.h applies.
  bool variance = false;
};

struct Smooth {
  explicit Smooth(Index size = 0)
      : estimate(filled(size, kNaN)),
        mass(filled(size, 0.0)),
        status(size, Status::kOk) {}
  Vec estimate;
  Vec mass;  // The sum of the kernel weights.
  std::vector<Status> status;
};

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_KERNEL_H_
