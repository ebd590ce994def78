#include "core/models/garch/likelihood.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/qlike.h"
#include "core/base/recur.h"
#include "core/base/simd.h"

namespace npvol {
namespace {

// Rows are taken a block at a time, so that their columns stay in the cache.
constexpr Index kBlock = 384;
// Each column of a block starts on a pack, where it is read the fastest.
constexpr Index kStride = kBlock + kLanes;

// The columns of a block that come before the derivatives of h.
enum Column : unsigned char {
  kSlope,  // Of the loss in h.
  kPull,   // Of the loss in e.
  kInH,    // The curvature in h,
  kMixed,  // in h and e,
  kInE,    // and in e.
  kWithH,
  kWithE,
  kColumns
};

// Fills the columns up to kInE; those of e only if the `mean` is estimated.
NPVOL_CLONES void weigh(Curvature kind, bool mean, const double* e,
                        Span inverses, double* block) {
  double* columns[kWithH];
  for (Index j = 0; j < kWithH; ++j) columns[j] = block + j * kStride;
  for (Index t = 0; t < inverses.size(); t += kLanes) {
    Pack inverse = {};
    Pack shock = {};
    load(inverse, inverses.begin() + t, inverses.size() - t, 0.0);
    load(shock, e + t, inverses.size() - t, 0.0);
    const Pack pull = shock * inverse;
    const Pack slope = 0.5 * (inverse - pull * pull);
    Pack second = 0.5 * inverse * inverse;
    Pack mixed = {};
    Pack in_e = inverse;
    if (kind == Curvature::kHessian) {
      mixed = -pull * inverse;
      second = -pull * mixed - second;
    } else if (kind == Curvature::kOuterProduct) {
      second = slope * slope;
      mixed = pull * slope;
      in_e = pull * pull;
    }
    store(columns[kSlope] + t, slope);
    store(columns[kInH] + t, second);
    if (!mean) continue;
    store(columns[kPull] + t, pull);
    store(columns[kMixed] + t, mixed);
    store(columns[kInE] + t, in_e);
  }
}

// The column kSlope alone, which the adjoint needs before the others.
NPVOL_CLONES void write_slopes(const double* squares, Span inverses,
                               double* to) {
  for (Index t = 0; t < inverses.size(); t += kLanes) {
    Pack inverse = {};
    Pack square = {};
    load(inverse, inverses.begin() + t, inverses.size() - t, 0.0);
    load(square, squares + t, inverses.size() - t, 0.0);
    const Pack slope = 0.5 * inverse * (1.0 - square * inverse);
    store(to + t, slope);
  }
}

// Writes a u - b v.
NPVOL_CLONES void combine(Span a, Span u, Span b, Span v, double* to) {
  for (Index t = 0; t < a.size(); t += kLanes) {
    Pack terms[4] = {};
    load(terms[0], a.begin() + t, a.size() - t, 0.0);
    load(terms[1], u.begin() + t, a.size() - t, 0.0);
    load(terms[2], b.begin() + t, a.size() - t, 0.0);
    load(terms[3], v.begin() + t, a.size() - t, 0.0);
    const Pack value = terms[0] * terms[1] - terms[2] * terms[3];
    store(to + t, value);
  }
}

}  // namespace

GarchLikelihood::GarchLikelihood(const GarchModel& model)
    : model_(model),
      e_(model.y.size() + 1 - model.first_scored()),
      squares_(e_.size()),
      w_(length(e_), model.w.cols()),
      h_(e_.size()),
      drivers_(length(e_) - 1, model.beta()),
      news_(model.w.cols() > 0 ? scored() : 0),
      inverse_(scored()),
      adjoint_(e_.size()),
      block_(1 + kStride / kLanes * (kColumns + model.size())) {
  std::fill_n(&drivers_(0, 0), scored(), 1.0);
  for (Index j = 0; j < model.x.cols(); ++j)
    std::copy_n(model.x.col(j).begin(), scored(), &drivers_(0, model.pi() + j));
  for (Index j = 0; j < w_.cols(); ++j)
    std::copy_n(model.w.col(j).begin(), rows(), &w_(w_.rows() - rows(), j));
  if (w_.cols() == 0) set_residuals();
}

double* GarchLikelihood::block(Index column) {
  return reinterpret_cast<double*>(block_.data()) + kLanes + column * kStride;
}

void GarchLikelihood::set_residuals() {
  std::copy(model_.y.begin(), model_.y.end(), e_.end() - rows());
  for (Index j = 0; j < w_.cols(); ++j)
    add_multiple(w_.col(j), -theta_[model_.mean() + j], e_.data());
  multiply_each(e_, e_, squares_.data());
  h_[0] = dot(e_, e_) / static_cast<double>(rows());
  const Span before = Span(e_).slice(0, scored());
  double* rises = &drivers_(0, GarchModel::kUp);
  double* falls = &drivers_(0, model_.down());
  std::copy_n(squares_.begin(), scored(), rises);
  for (Index t = 0; model_.asymmetric && t < scored(); ++t) {
    falls[t] = rises[t] * static_cast<double>(before[t] < 0.0);
    rises[t] -= falls[t];
  }
  // Before the sample, half of the squared shock counts as a fall.
  if (model_.first_scored() == 0)
    rises[0] = falls[0] = model_.asymmetric ? 0.5 * h_[0] : h_[0];
  for (Index t = 0; t < length(news_); ++t) {
    const Index a = before[t] < 0.0 ? model_.down() : GarchModel::kUp;
    news_[t] = -2.0 * theta_[a] * before[t];
  }
}

double GarchLikelihood::loss(const Vec& theta) {
  if (theta == theta_) return loss_;
  theta_ = theta;
  if (w_.cols() > 0) set_residuals();
  double sum = 0.0;
  for (Index first = 0; first < scored(); first += kBlock) {
    const Index count = std::min(kBlock, scored() - first);
    double* h = &h_[first + 1];
    double* drive = block(kWithH);
    std::fill_n(drive, count, 0.0);
    for (Index j = 0; j < drivers_.cols(); ++j)
      add_multiple(drivers_.col(j).slice(first, count), theta[j], drive);
    recur({drive, count}, beta(), h_[first], h);
    sum += quasi_likelihood_sum(Span(squares_).slice(first + 1, count),
                                {h, count}, &inverse_[first])
               .sum;
  }
  return loss_ = 0.5 * sum;
}

// The derivative of v in parameter j.
double GarchLikelihood::start_slope(Index j) const {
  if (j < model_.mean()) return 0.0;
  return -2.0 * dot(e_, w_.col(j - model_.mean())) /
         static_cast<double>(rows());
}

// What drives the derivative of h in parameter j.
Span GarchLikelihood::source(Index j, Index first, Index count,
                             double* room) const {
  if (j < model_.beta()) return drivers_.col(j).slice(first, count);
  if (j < model_.mean()) return Span(h_).slice(first, count);
  multiply_each(Span(news_).slice(first, count),
                w_.col(j - model_.mean()).from(first), room);
  if (first == 0 && model_.first_scored() == 0) {
    room[0] = 0.5 * (theta_[GarchModel::kUp] + theta_[model_.down()]) *
              start_slope(j);
  }
  return {room, count};
}

// Adds to the upper triangle. `slopes` holds the derivatives of h on the row
// before the block, and receives those on its last.
void GarchLikelihood::add_block(Curvature kind, Index first, Index count,
                                Vec& slopes, Derivatives& out) {
  const Index mean = model_.mean();
  const auto column = [&](Index k) { return Span(block(k), count); };
  const auto dh = [&](Index j) { return column(kColumns + j); };
  const auto w = [&](Index j) { return w_.col(j - mean).from(first + 1); };
  weigh(kind, w_.cols() > 0, &e_[first + 1], Span(inverse_).slice(first, count),
        block(0));
  for (Index j = 0; j < model_.size(); ++j) {
    double* derivative = block(kColumns + j);
    derivative[-1] = slopes[j];
    recur(source(j, first, count, block(kWithH)), beta(), slopes[j],
          derivative);
    slopes[j] = derivative[count - 1];
    out.gradient[j] += dot(column(kSlope), dh(j));
    if (j < mean) {
      multiply_each(column(kInH), dh(j), block(kWithH));
    } else {
      out.gradient[j] -= dot(column(kPull), w(j));
      combine(column(kInH), dh(j), column(kMixed), w(j), block(kWithH));
      combine(column(kInE), w(j), column(kMixed), dh(j), block(kWithE));
    }
    for (Index i = 0; i <= j; ++i) {
      out.curvature(i, j) += dot(column(kWithH), dh(i));
      if (i >= mean) out.curvature(i, j) += dot(column(kWithE), w(i));
    }
    if (kind == Curvature::kHessian && model_.has_beta) {
      const Index b = model_.beta();
      out.curvature(std::min(j, b), std::max(j, b)) +=
          (j == b ? 2.0 : 1.0) *
          dot({derivative - 1, count}, Span(adjoint_).from(first));
    }
  }
}

// The second derivatives of h that come from e^2 and v depending on b.
void GarchLikelihood::add_mean_curvature(Matrix& hessian) const {
  const Index mean = model_.mean();
  const double up = theta_[GarchModel::kUp];
  const double down = theta_[model_.down()];
  const double start = adjoint_[0] / static_cast<double>(rows());
  const double presample = model_.first_scored() == 0 ? 0.5 * start : 0.0;
  Vec with_up(e_.size());
  Vec with_down(e_.size());
  Vec weights(e_.size());
  for (Index t = 0; t < length(e_); ++t) {
    // What the loss gains per unit of a_down e[t]^2 and of a_up e[t]^2.
    const double fall =
        presample + adjoint_[t] * static_cast<double>(e_[t] < 0.0);
    const double rise = 2.0 * presample + adjoint_[t] - fall;
    with_up[t] = -2.0 * rise * e_[t];
    with_down[t] = -2.0 * fall * e_[t];
    weights[t] = 2.0 * (up * rise + down * fall + beta() * start);
  }
  Vec weighted(e_.size());
  for (Index j = 0; j < w_.cols(); ++j) {
    hessian(GarchModel::kUp, mean + j) += dot(with_up, w_.col(j));
    hessian(model_.down(), mean + j) += dot(with_down, w_.col(j));
    multiply_each(weights, w_.col(j), weighted.data());
    for (Index i = 0; i <= j; ++i)
      hessian(mean + i, mean + j) += dot(weighted, w_.col(i));
  }
}

Derivatives GarchLikelihood::derivatives(Curvature kind) {
  const Index p = model_.size();
  if (kind == Curvature::kHessian) {
    for (Index end = scored(); end > 0; end -= kBlock) {
      const Index count = std::min(kBlock, end);
      const Index first = end - count;
      write_slopes(&squares_[first + 1], Span(inverse_).slice(first, count),
                   block(kSlope));
      recur_backward({block(kSlope), count}, beta(), adjoint_[end],
                     &adjoint_[first]);
    }
  }
  Derivatives out = {Vec(p, 0.0), Matrix(p, p)};
  Vec slopes(p);
  for (Index j = 0; j < p; ++j) slopes[j] = start_slope(j);
  for (Index first = 0; first < scored(); first += kBlock)
    add_block(kind, first, std::min(kBlock, scored() - first), slopes, out);
  if (kind == Curvature::kHessian && w_.cols() > 0)
    add_mean_curvature(out.curvature);
  for (Index j = 0; j < p; ++j) {
    for (Index i = 0; i < j; ++i) out.curvature(j, i) = out.curvature(i, j);
  }
  return out;
}

}  // namespace npvol
