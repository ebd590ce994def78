#include "core/models/garch/student.h"

#include <cmath>
#include <initializer_list>

namespace npvol {
namespace {

constexpr double kPi = 3.141592653589793;

// log Gamma(x + 1/2) - log Gamma(x), by its asymptotic series from 20 up.
// std::lgamma() writes a global, which threads may not.
Expansion log_gamma_ratio(double x) {
  Expansion out;
  while (x < 20.0) {
    const double above = x + 0.5;
    out.value -= std::log(above / x);
    out.slope -= 1.0 / above - 1.0 / x;
    out.second -= 1.0 / (x * x) - 1.0 / (above * above);
    x += 1.0;
  }
  out.value += 0.5 * std::log(x);
  out.slope += 0.5 / x;
  out.second -= 0.5 / (x * x);
  double power = 1.0;
  for (const double factor : {-1.0 / 8, 1.0 / 192, -1.0 / 640, 17.0 / 14336}) {
    const double term = factor * std::pow(x, -power);
    out.value += term;
    out.slope -= power * term / x;
    out.second += power * (power + 1.0) * term / (x * x);
    power += 2.0;
  }
  return out;
}

}  // namespace

Expansion student_log_peak(double degrees) {
  const Expansion ratio = log_gamma_ratio(0.5 * degrees);
  const double k = degrees - 2.0;
  return {ratio.value - 0.5 * std::log(kPi * k), 0.5 * (ratio.slope - 1.0 / k),
          0.25 * ratio.second + 0.5 / (k * k)};
}

Expansion student_mean_size(double degrees) {
  if (std::isinf(degrees)) return {std::sqrt(2.0 / kPi), 0.0, 0.0};
  const Expansion peak = student_log_peak(degrees);
  const double size =
      2.0 * std::exp(peak.value) * (degrees - 2.0) / (degrees - 1.0);
  return {size,
          size * (peak.slope + 1.0 / (degrees - 2.0) - 1.0 / (degrees - 1.0)),
          0.0};
}

}  // namespace npvol
