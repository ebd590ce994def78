// Time is cut into blocks no longer than the bandwidth. Within a block the
// kernel is a polynomial in s, the time from the block's anchor, so the sums of
// each product of regressors times the powers of s slide along a row at a time.
// Four blocks run side by side in the lanes of a pack.
#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/models/tvc/tvc.h"

namespace npvol {
namespace {

// The Gaussian is exp(-s^2 / 2) exp(s t) up to a factor, and this is the degree
// of the series for exp(s t), good to 1e-13 for |t| <= 1/2.
constexpr Index kGaussianDegree = 16;
// Below this ratio of a pivot to its diagonal, the normal equations may have
// lost too many digits, and a window of few rows is fitted afresh.
constexpr double kWeakPivot = 1e-5;
constexpr double kSingularPivot = 1e-11;
constexpr Index kFewRows = 4000;

// The sizes of the problem. They are passed by value, so that for the usual HAR
// the compiler knows them and unrolls the loops.
struct Shape {
  constexpr Shape(Index regressors, bool local_line, Index kernel_degree)
      : p(regressors),
        linear(local_line),
        size(linear ? 2 * p : p),
        degree(kernel_degree),
        powers(degree + (linear ? 3 : 1)),
        products(p * (p + 3) / 2) {}

  Index p;
  bool linear;
  Index size;  // The number of unknowns.
  Index degree;
  Index powers;
  Index products;  // Those of the regressors with each other, then with y.
};

constexpr Shape kUsual(4, true, 2);

struct Blocks {
  Blocks(MatrixView design, Span response, const TvcOptions& settings,
         Shape shape, Index start, Index count);

  MatrixView x;
  Span y;
  TvcOptions options;
  Index first;  // The first row of the first block.
  Index rows;   // The length of each block.
  double inverse_width;
  // Each block centres its variables, which keeps the sums well conditioned.
  std::vector<Lanes> centre, row, product, moments, sums, factor, pivot,
      solution;
};

Blocks::Blocks(MatrixView design, Span response, const TvcOptions& settings,
               Shape shape, Index start, Index count)
    : x(design),
      y(response),
      options(settings),
      first(start),
      rows(count),
      inverse_width(1.0 / options.width(x.rows())),
      centre(shape.p + 1),
      row(shape.p + 1),
      product(shape.products),
      moments(shape.powers * shape.products),
      sums(3 * shape.products),
      factor((shape.size + 1) * shape.size),
      pivot(shape.size),
      solution(shape.size) {
  const Index p = shape.p;
  for (Index l = 0; l < kLanes; ++l) {
    const Index from = std::min(first + l * rows, x.rows() - 1);
    const Index many = std::min(rows, x.rows() - from);
    for (Index j = 1; j <= p; ++j)
      centre[j].v[l] = mean((j < p ? x.col(j) : y).slice(from, many));
  }
}

NPVOL_INLINE double time_from_anchor(const Blocks& b, Index offset) {
  return (static_cast<double>(offset) - 0.5 * static_cast<double>(b.rows - 1)) *
         b.inverse_width;
}

// Adds or removes the row that stands `offset` after the start of each block.
NPVOL_INLINE void slide(const Shape shape, Blocks& b, Index offset,
                        double sign) {
  const Index p = shape.p;
  const Index base = b.first + offset;
  const Index n = b.x.rows();
  if (base >= n || base + (kLanes - 1) * b.rows < 0) return;
  Index t[kLanes];
  Pack inside = {};
#pragma GCC unroll 9
  for (Index l = 0; l < kLanes; ++l) {
    t[l] = std::clamp<Index>(base + l * b.rows, 0, n - 1);
    inside[l] = t[l] == base + l * b.rows ? 1.0 : 0.0;
  }
  Lanes* row = b.row.data();
  row[0].v = inside;
#pragma GCC unroll 9
  for (Index j = 1; j <= p; ++j) {
    const Span from = j < p ? b.x.col(j) : b.y;
    row[j].v =
        (Pack{from[t[0]], from[t[1]], from[t[2]], from[t[3]]} - b.centre[j].v) *
        inside;
  }
  Lanes* product = b.product.data();
#pragma GCC unroll 9
  for (Index j = 0; j <= p; ++j) {
    const Index width = std::min(j + 1, p);
#pragma GCC unroll 9
    for (Index i = 0; i < width; ++i) (product++)->v = row[i].v * row[j].v;
  }
  const double s = time_from_anchor(b, offset);
  double power =
      shape.degree == kGaussianDegree ? sign * std::exp(-0.5 * s * s) : sign;
  const Index products = shape.products;
  product = b.product.data();
#pragma GCC unroll 9
  for (Index k = 0; k < shape.powers; ++k, power *= s) {
    Lanes* moments = &b.moments[k * products];
#pragma GCC unroll 14
    for (Index q = 0; q < products; ++q) moments[q].v += product[q].v * power;
  }
}

// Forms the normal equations at time t, with the response as an extra row.
NPVOL_INLINE void form_equations(const Shape shape, Blocks& b, double t) {
  std::array<double, kGaussianDegree + 1> weight;
  if (shape.degree == kGaussianDegree) {
    weight[0] = std::exp(-0.5 * t * t);
#pragma GCC unroll 9
    for (Index k = 1; k <= shape.degree; ++k)
      weight[k] = weight[k - 1] * t / static_cast<double>(k);
  } else {
    kernel_polynomial(static_cast<int>(shape.degree / 2), t, weight.data());
  }
  const Index products = shape.products;
  const Index degree = shape.degree;
  const Lanes* moments = b.moments.data();
  Lanes* sums = b.sums.data();
  for (Index q = 0; q < (shape.linear ? 3 : 1) * products; ++q) {
    Pack sum = moments[q].v * weight[0];
#pragma GCC unroll 9
    for (Index k = 1; k <= degree; ++k)
      sum += moments[q + k * products].v * weight[k];
    sums[q].v = sum;
  }
  const Index p = shape.p;
  const Index size = shape.size;
#pragma GCC unroll 9
  for (Index i = 0; i <= size; ++i) {
    const Index order = i >= p && i < size ? 1 : 0;
    const Index variable = i == size ? p : i - order * p;
    const Index width = std::min(i + 1, size);
#pragma GCC unroll 9
    for (Index j = 0; j < width; ++j) {
      const Index other = j < p ? j : j - p;
      const Index high = std::max(variable, other);
      const Index q = high * (high + 1) / 2 + std::min(variable, other);
      b.factor[i * size + j].v =
          sums[(order + (j < p ? 0 : 1)) * products + q].v;
    }
  }
}

// Factors the equations as L D L' and solves them. `pivot` gets 1 / D, and
// `weakest` the least ratio of D to the diagonal.
NPVOL_INLINE void solve_equations(const Shape shape, Blocks& b, Pack& weakest) {
  const Index size = shape.size;
  Lanes* f = b.factor.data();
  Lanes* scaled = b.solution.data();
  weakest = Pack{} + 1.0;
#pragma GCC unroll 9
  for (Index j = 0; j < size; ++j) {
    Lanes* column = f + j * size;
    Pack d = column[j].v;
#pragma GCC unroll 9
    for (Index k = 0; k < j; ++k) {
      scaled[k].v = column[k].v * b.pivot[k].v;
      d -= column[k].v * scaled[k].v;
    }
    const Pack ratio = d > 0.0 ? d / column[j].v : Pack{};
    weakest = ratio < weakest ? ratio : weakest;
    b.pivot[j].v = 1.0 / d;
#pragma GCC unroll 9
    for (Index i = j + 1; i <= size; ++i) {
      Pack entry = f[i * size + j].v;
#pragma GCC unroll 9
      for (Index k = 0; k < j; ++k) entry -= f[i * size + k].v * scaled[k].v;
      f[i * size + j].v = entry;
    }
  }
#pragma GCC unroll 9
  for (Index j = size - 1; j >= 0; --j) {
    Pack value = f[size * size + j].v;
#pragma GCC unroll 9
    for (Index i = size - 1; i > j; --i)
      value -= f[i * size + j].v * b.solution[i].v;
    b.solution[j].v = value * b.pivot[j].v;
  }
}

// The variance of coefficient j, from the leading block of the factor.
NPVOL_INLINE void unit_variance(const Shape shape, Blocks& b, Index j,
                                Pack& variance) {
  variance = Pack{};
  for (Index i = j; i < shape.p; ++i) {
    Pack value = i == j ? Pack{} + 1.0 : (j == 0 ? -b.centre[i].v : Pack{});
    for (Index k = j; k < i; ++k)
      value -= b.factor[i * shape.size + k].v * b.row[k].v;
    b.row[i].v = value * b.pivot[i].v;
    variance += value * b.row[i].v;
  }
  variance *= kernel_roughness(b.options.kernel);
}

NPVOL_INLINE void put(const Blocks& b, Index offset, Index j, const Pack& value,
                      Matrix& out) {
  for (Index l = 0, t = b.first + offset; l < kLanes && t < out.rows();
       ++l, t += b.rows)
    out(t, j) = value[l];
}

// Rows that the sums cannot vouch for are listed in `weak`.
NPVOL_INLINE void sweep_blocks(const Shape shape, Blocks& b, TvcFit& out,
                               std::vector<Index>& weak) {
  const Index n = b.x.rows();
  const Index reach = b.options.reach(n);
  const Index skip_from = std::min(b.options.skip_from, reach + 1);
  const Index skip_to = std::min(b.options.skip_to, reach);
  const double threshold = reach < kFewRows ? kWeakPivot : kSingularPivot;
  for (Index k = -reach; k <= reach; ++k) {
    if (k < skip_from || k > skip_to) slide(shape, b, k, 1.0);
  }
  for (Index i = 0; i < b.rows; ++i) {
    const double t = time_from_anchor(b, i);
    Pack weakest = {};
    form_equations(shape, b, t);
    solve_equations(shape, b, weakest);
    Pack intercept = b.centre[shape.p].v;
    for (Index j = shape.p - 1; j >= 0; --j) {
      Pack value = b.solution[j].v;
      if (shape.linear) value += t * b.solution[shape.p + j].v;
      intercept -= value * b.centre[j].v;
      if (j == 0) value += intercept;
      put(b, i, j, value, out.coefficients);
      if (!b.options.standard_errors) continue;
      unit_variance(shape, b, j, value);
      put(b, i, j, value, out.unit_variance);
    }
    for (Index l = 0, row = b.first + i; l < kLanes && row < n;
         ++l, row += b.rows) {
      if (!(weakest[l] > threshold)) weak.push_back(row);
    }
    slide(shape, b, i - reach, -1.0);
    slide(shape, b, i + reach + 1, 1.0);
    if (skip_from > skip_to) continue;
    slide(shape, b, i + skip_from, 1.0);
    slide(shape, b, i + skip_to + 1, -1.0);
  }
}

NPVOL_CLONES void sweep_usual(Blocks& b, TvcFit& out,
                              std::vector<Index>& weak) {
  sweep_blocks(kUsual, b, out, weak);
}

NPVOL_CLONES void sweep_any(Shape shape, Blocks& b, TvcFit& out,
                            std::vector<Index>& weak) {
  sweep_blocks(shape, b, out, weak);
}

}  // namespace

TvcFit tvc_sweep(MatrixView x, Span y, const TvcOptions& options,
                 const Runtime& runtime) {
  const Index n = x.rows();
  TvcFit out(n, x.cols(), options.standard_errors);
  const double longest =
      std::clamp(options.width(n), 1.0, static_cast<double>(n));
  const auto groups = static_cast<Index>(
      std::ceil(static_cast<double>(n) / (kLanes * longest)));
  const Index rows = (n + groups * kLanes - 1) / (groups * kLanes);
  const Shape shape(x.cols(), options.linear,
                    options.kernel == Kernel::kGaussian
                        ? kGaussianDegree
                        : 2 * Index{kernel_power(options.kernel)});
  // Starting a thread takes as long as a few thousand rows.
  const Runtime used = {n < 20000 ? 1 : runtime.threads, runtime.poll};
  parallel_blocks(n, kLanes * rows, used, [&](Index first, Index /*last*/) {
    Blocks blocks(x, y, options, shape, first, rows);
    std::vector<Index> weak;
    if (shape.p == kUsual.p && shape.linear && shape.degree == kUsual.degree) {
      sweep_usual(blocks, out, weak);
    } else {
      sweep_any(shape, blocks, out, weak);
    }
    for (const Index t : weak) {
      if (options.reach(n) < kFewRows) {
        tvc_point(x, y, options, static_cast<double>(t), t, out);
        continue;
      }
      for (Index j = 0; j < x.cols(); ++j) {
        out.coefficients(t, j) = kNaN;
        if (options.standard_errors) out.unit_variance(t, j) = kNaN;
      }
    }
  });
  return out;
}

}  // namespace npvol
