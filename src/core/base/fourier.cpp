#include "core/base/fourier.h"

#include <algorithm>

#include "core/base/simd.h"

namespace npvol {
namespace {

// A series is a polynomial, and a convolution their product. Modulo x^n - i,
// the real part of a product is its first n terms. Each x^2m - r^2 splits into
// x^m - r and x^m + r, down to remainders of four terms, which are multiplied
// directly. Node k of that tree has r = roots[k], and its children are the
// nodes 2k and 2k + 1.
using Root = std::complex<double>;

// For each remainder of the series, its real and then its imaginary terms, each
// after the last three times x^4.
constexpr Index kWrapped = 2 * kLanes - 1;

// Complex terms are stored as four real parts and then four imaginary ones.
struct Terms {
  NPVOL_INLINE explicit Terms(const double* from) {
    load(real, from);
    load(imaginary, from + kLanes);
  }
  NPVOL_INLINE void turn(double cosine, double sine) {
    const Pack turned = real * cosine - imaginary * sine;
    imaginary = real * sine + imaginary * cosine;
    real = turned;
  }
  NPVOL_INLINE void add_and_subtract(Terms& other) {
    const Terms before = *this;
    real += other.real;
    imaginary += other.imaginary;
    other.real = before.real - other.real;
    other.imaginary = before.imaginary - other.imaginary;
  }
  NPVOL_INLINE void write(double* to) const {
    store(to, real);
    store(to + kLanes, imaginary);
  }
  Pack real = {};
  Pack imaginary = {};
};

// Splits `count` terms at a node, or joins them again at twice their size.
NPVOL_INLINE void butterflies(bool joining, Root root, double* terms,
                              Index count) {
  for (double* at = terms; at < terms + count; at += 2 * kLanes) {
    Terms low(at);
    Terms high(at + count);
    if (!joining) high.turn(root.real(), root.imag());
    low.add_and_subtract(high);
    if (joining) high.turn(root.real(), -root.imag());
    low.write(at);
    high.write(at + count);
  }
}

NPVOL_INLINE void multiply_remainder(const double* series, double* terms) {
  Pack real = {};
  Pack imaginary = {};
#pragma GCC unroll 4
  for (Index k = 0; k < kLanes; ++k) {
    Pack a = {};
    Pack b = {};
    load(a, series + kLanes - 1 - k);
    load(b, series + kWrapped + kLanes - 1 - k);
    real += a * terms[k] - b * terms[kLanes + k];
    imaginary += a * terms[kLanes + k] + b * terms[k];
  }
  store(terms, real);
  store(terms + kLanes, imaginary);
}

// Takes the terms of a node to their remainders. Given the series' own, it
// multiplies by those and comes back.
NPVOL_CLONES void descend(const Root* roots, Index node, double* terms,
                          Index count, const double* series) {
  const Index half = count / 2;
  butterflies(false, roots[node], terms, count);
  for (Index side = 0; side < 2; ++side) {
    const double* remainders = series;
    if (remainders != nullptr)
      remainders += side * half / kLanes * 2 * kWrapped;
    if (half > kLanes) {
      descend(roots, 2 * node + side, terms + side * count, half, remainders);
    } else if (remainders != nullptr) {
      multiply_remainder(remainders, terms + side * count);
    }
  }
  if (series != nullptr) butterflies(true, roots[node], terms, count);
}

Vec as_terms(Span values, Index size) {
  Vec terms = filled(2 * size, 0.0);
  for (Index t = 0; t < values.size(); ++t)
    terms[t + (t & -kLanes)] = values[t];
  return terms;
}

}  // namespace

void Convolver::take(Span series) {
  for (size_ = 2 * kLanes; size_ < series.size();) size_ *= 2;
  const Index leaves = size_ / kLanes;
  if (length(roots_) < leaves) {
    constexpr double kQuarterTurn = 1.5707963267948966;
    Vec angles(leaves, 0.5 * kQuarterTurn);
    roots_.resize(leaves);
    for (Index k = 1; k < leaves; ++k) {
      if (k > 1)
        angles[k] = 0.5 * angles[k / 2] + (k % 2 == 1 ? kQuarterTurn : 0.0);
      roots_[k] = std::polar(1.0, angles[k]);
    }
  }
  Vec terms = as_terms(series, size_);
  descend(roots_.data(), 1, terms.data(), size_, nullptr);
  series_.resize(2 * kWrapped * leaves);
  const double scale = 1.0 / static_cast<double>(leaves);
  for (Index leaf = 0; leaf < leaves; ++leaf) {
    const Root power =
        roots_[(leaves + leaf) / 2] * (leaf % 2 == 0 ? 1.0 : -1.0);
    const double* from = &terms[2 * kLanes * leaf];
    double* to = &series_[2 * kWrapped * leaf];
    for (Index k = 0; k < kWrapped; ++k) {
      const Index lane = (k + 1) % kLanes;
      Root term(scale * from[lane], scale * from[kLanes + lane]);
      if (k < kLanes - 1) term *= power;
      to[k] = term.real();
      to[kWrapped + k] = term.imag();
    }
  }
}

Vec Convolver::filter(Span weights) const {
  Vec terms = as_terms(weights, size_);
  descend(roots_.data(), 1, terms.data(), size_, series_.data());
  for (Index t = 0; t < weights.size(); ++t)
    terms[t] = terms[t + (t & -kLanes)];
  terms.resize(weights.size());
  return terms;
}

}  // namespace npvol
