#include "core/models/garch/errors.h"

#include <cmath>
#include <initializer_list>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr double kPi = 3.141592653589793;
constexpr double kHalfLogTwoPi = 0.9189385332046727;

ShapeJet constant_jet(double value) { return {value, {}, {}}; }

// f(x), given the value and the two derivatives of f.
ShapeJet chained(const ShapeJet& x, double value, double slope, double second) {
  ShapeJet out = constant_jet(value);
  for (Index k = 0; k < 2; ++k) {
    out.slope[k] = slope * x.slope[k];
    for (Index l = 0; l < 2; ++l)
      out.second[k][l] =
          slope * x.second[k][l] + second * x.slope[k] * x.slope[l];
  }
  return out;
}

ShapeJet operator+(ShapeJet a, const ShapeJet& b) {
  a.value += b.value;
  for (Index k = 0; k < 2; ++k) {
    a.slope[k] += b.slope[k];
    for (Index l = 0; l < 2; ++l) a.second[k][l] += b.second[k][l];
  }
  return a;
}

ShapeJet operator*(const ShapeJet& a, const ShapeJet& b) {
  ShapeJet out = chained(a, a.value * b.value, b.value, 0.0) +
                 chained(b, 0.0, a.value, 0.0);
  for (Index k = 0; k < 2; ++k) {
    for (Index l = 0; l < 2; ++l)
      out.second[k][l] += a.slope[k] * b.slope[l] + a.slope[l] * b.slope[k];
  }
  return out;
}

ShapeJet affine(const ShapeJet& x, double factor, double level = 0.0) {
  return chained(x, level + factor * x.value, factor, 0.0);
}

ShapeJet jet_power(const ShapeJet& x, double power) {
  const double value = std::pow(x.value, power);
  const double slope = power * value / x.value;
  return chained(x, value, slope, (power - 1.0) * slope / x.value);
}

ShapeJet jet_log(const ShapeJet& x) {
  return chained(x, std::log(x.value), 1.0 / x.value,
                 -1.0 / (x.value * x.value));
}

// log Gamma(x + 1/2) - log Gamma(x), by its asymptotic series from 20 up.
// std::lgamma() writes a global, which threads may not.
ShapeJet log_gamma_ratio(const ShapeJet& at) {
  double x = at.value;
  double product = 1.0;
  double slope = 0.0;
  double second = 0.0;
  while (x < 20.0) {
    const double above = x + 0.5;
    product *= x / above;
    slope -= 1.0 / above - 1.0 / x;
    second -= 1.0 / (x * x) - 1.0 / (above * above);
    x += 1.0;
  }
  double value = std::log(product * std::sqrt(x));
  slope += 0.5 / x;
  second -= 0.5 / (x * x);
  double power = 1.0;
  double inverse = 1.0 / x;
  for (const double factor : {-1.0 / 8, 1.0 / 192, -1.0 / 640, 17.0 / 14336}) {
    const double term = factor * inverse;
    value += term;
    slope -= power * term / x;
    second += power * (power + 1.0) * term / (x * x);
    power += 2.0;
    inverse /= x * x;
  }
  return chained(at, value, slope, second);
}

// Writes 1 + v^2.
NPVOL_CLONES void write_spreads(const ErrorLaw::Form& form, Span z,
                                double* to) {
  const Pack below = Pack{} + form.side[0].value;
  const Pack above = Pack{} + form.side[1].value;
  for (Index t = 0; t < z.size(); t += kLanes) {
    Pack u = {};
    load(u, z.begin() + t, z.size() - t, 0.0);
    u = form.stretch.value * u + form.shift.value;
    const Pack v = u * (u < 0.0 ? below : above);
    store(to + t, 1.0 + v * v, z.size() - t);
  }
}

// On each side v = a z + b. These pick a number by the side.
NPVOL_INLINE void pick(Pack& to, const Pack& u, double below, double above) {
  to = u < 0.0 ? Pack{} + below : Pack{} + above;
}

template <Index kShapes>
NPVOL_INLINE void differentiate_rows(const ErrorLaw::Form& form, Span z,
                                     Span logs, Index first, ErrorSlopes& out) {
  const ShapeJet a[2] = {form.stretch * form.side[0],
                         form.stretch * form.side[1]};
  const ShapeJet b[2] = {form.shift * form.side[0], form.shift * form.side[1]};
  const ShapeJet power = form.power;
  const ShapeJet peak = form.peak;
  Pack sums[kShapes][kShapes] = {};
  for (Index t = first; t < z.size(); t += kLanes) {
    const Index left = z.size() - t;
    const Pack used = {1.0, left > 1 ? 1.0 : 0.0, left > 2 ? 1.0 : 0.0,
                       left > 3 ? 1.0 : 0.0};
    Pack x = {};
    Pack log = {};
    load(x, z.begin() + t, left, 0.0);
    load(log, logs.begin() + t, left, 0.0);
    const Pack v_below = a[0].value * x + b[0].value;
    // Without a skew the two sides are the same.
    const auto side = [&](Pack & to, double below, double above)
        __attribute__((always_inline)) {
      if (kShapes == 1) {
        to = Pack{} + below;
      } else {
        pick(to, v_below, below, above);
      }
    };
    Pack slope = {};
    Pack level = {};
    side(slope, a[0].value, a[1].value);
    side(level, b[0].value, b[1].value);
    const Pack v = slope * x + level;
    const Pack inverse = 1.0 / (1.0 + v * v);
    // The two derivatives of log(1 + v^2).
    const Pack one = 2.0 * v * inverse;
    const Pack two = 2.0 * inverse - one * one;
    store(&out.z[t], power.value * one * slope, left);
    store(&out.zz[t], power.value * two * slope * slope, left);
    Pack moves[kShapes] = {};
#pragma GCC unroll 2
    for (Index k = 0; k < kShapes; ++k) {
      Pack tilt = {};
      side(tilt, a[0].slope[k], a[1].slope[k]);
      side(level, b[0].slope[k], b[1].slope[k]);
      moves[k] = tilt * x + level;
      store(&out.shape(t, k),
            power.slope[k] * log + power.value * one * moves[k] - peak.slope[k],
            left);
      store(&out.mixed(t, k),
            power.slope[k] * one * slope +
                power.value * (two * slope * moves[k] + one * tilt),
            left);
#pragma GCC unroll 2
      for (Index l = 0; l <= k; ++l) {
        side(tilt, a[0].second[k][l], a[1].second[k][l]);
        side(level, b[0].second[k][l], b[1].second[k][l]);
        sums[k][l] +=
            used *
            (power.second[k][l] * log - peak.second[k][l] +
             one * (power.slope[k] * moves[l] + power.slope[l] * moves[k]) +
             power.value *
                 (two * moves[k] * moves[l] + one * (tilt * x + level)));
      }
    }
  }
  for (Index k = 0; k < kShapes; ++k) {
    for (Index l = 0; l <= k; ++l)
      out.shape_second[k][l] = out.shape_second[l][k] = total(sums[k][l]);
  }
}

NPVOL_CLONES void differentiate_student(const ErrorLaw::Form& form, Span z,
                                        Span logs, Index first,
                                        ErrorSlopes& out) {
  if (form.shapes == 1) return differentiate_rows<1>(form, z, logs, first, out);
  differentiate_rows<2>(form, z, logs, first, out);
}

}  // namespace

void add_shape_bounds(ErrorKind kind, Bounds& bounds) {
  const double lower[] = {1.0 / 500.0, 0.1};
  const double upper[] = {1.0 / 2.05, 10.0};
  bounds.lower.insert(bounds.lower.end(), lower, lower + shape_count(kind));
  bounds.upper.insert(bounds.upper.end(), upper, upper + shape_count(kind));
}

void add_shape_start(ErrorKind kind, Vec& theta) {
  const double start[] = {1.0 / 8.0, 1.0};
  theta.insert(theta.end(), start, start + shape_count(kind));
}

// With t a Student's t of unit variance, u is -|t| / skew or |t| skew, and z is
// (u - shift) / stretch.
ErrorLaw::ErrorLaw(Span shapes) {
  form_.shapes = shapes.size();
  if (shapes.empty()) return;
  const ShapeJet degrees = jet_power({shapes[0], {1.0, 0.0}, {}}, -1.0);
  const ShapeJet excess = affine(degrees, 1.0, -2.0);
  const ShapeJet width = jet_power(excess, -0.5);
  form_.power = affine(degrees, 0.5, 0.5);
  form_.peak = log_gamma_ratio(affine(degrees, 0.5)) +
               affine(jet_log(excess), -0.5, -0.5 * std::log(kPi));
  const double height = std::exp(form_.peak.value);
  const ShapeJet size = chained(form_.peak, height, height, height) * excess *
                        jet_power(affine(degrees, 0.5, -0.5), -1.0);
  degrees_ = degrees.value;
  student_size_ = size.value;
  form_.stretch = constant_jet(1.0);
  form_.side[0] = form_.side[1] = width;
  if (shapes.size() == 1) return;
  skew_ = shapes[1];
  const ShapeJet skew = {skew_, {0.0, 1.0}, {}};
  const ShapeJet inverse = jet_power(skew, -1.0);
  form_.shift = size * (skew + affine(inverse, -1.0));
  form_.stretch = jet_power(skew * skew + inverse * inverse +
                                affine(form_.shift * form_.shift, -1.0, -1.0),
                            0.5);
  form_.side[0] = width * skew;
  form_.side[1] = width * inverse;
  form_.peak = form_.peak + jet_log(form_.stretch) +
               affine(jet_log(affine(skew + inverse, 0.5)), -1.0);
}

double ErrorLaw::loss(Span z, double* logs) const {
  const auto count = static_cast<double>(z.size());
  if (form_.shapes == 0) return 0.5 * dot(z, z) + count * kHalfLogTwoPi;
  write_spreads(form_, z, logs);
  log_in_place(logs, z.size());
  return count *
         (form_.power.value * mean(Span(logs, z.size())) - form_.peak.value);
}

void ErrorLaw::differentiate(Span z, Span logs, Index first,
                             ErrorSlopes& out) const {
  if (form_.shapes > 0)
    return differentiate_student(form_, z, logs, first, out);
  std::copy(z.begin() + first, z.end(), out.z.begin() + first);
  std::fill(out.zz.begin() + first, out.zz.end(), 1.0);
}

// The moments of u below zero are known. Simpson's rule adds the short stretch
// from zero to the mean of u.
ErrorMoments ErrorLaw::moments() const {
  if (form_.shapes == 0) return {std::sqrt(2.0 / kPi), 0.5};
  if (form_.shapes == 1) return {student_size_, 0.5};
  const double centre = form_.shift.value;
  const double stretch = form_.stretch.value;
  const double below = 1.0 / (1.0 + skew_ * skew_);
  const double depth = student_size_ / skew_;
  double first = below * (centre + depth);
  double second =
      below * (centre * (centre + 2.0 * depth) + 1.0 / (skew_ * skew_));
  constexpr Index kPieces = 128;
  const double step = centre / kPieces;
  const double side = form_.side[centre < 0.0 ? 0 : 1].value;
  for (Index i = 0; i < kPieces; ++i) {
    const double u = step * static_cast<double>(i);
    const double weight = i == 0 ? 1.0 : (i % 2 == 1 ? 4.0 : 2.0);
    const double mass =
        weight * step / (3.0 * stretch) *
        std::exp(form_.peak.value -
                 form_.power.value * std::log1p(u * u * side * side));
    first += mass * (centre - u);
    second += mass * (centre - u) * (centre - u);
  }
  return {2.0 * first / stretch, second / (stretch * stretch)};
}

Vec mean_size_slopes(Span shapes) {
  constexpr double kStep = 1e-5;
  Vec slopes;
  for (Index k = 0; k < shapes.size(); ++k) {
    Vec moved(shapes.begin(), shapes.end());
    moved[k] = shapes[k] + kStep;
    const double above = ErrorLaw(moved).moments().size;
    moved[k] = shapes[k] - kStep;
    slopes.push_back((above - ErrorLaw(moved).moments().size) / (2.0 * kStep));
  }
  return slopes;
}

}  // namespace npvol
