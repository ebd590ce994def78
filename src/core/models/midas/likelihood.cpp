#include "core/models/midas/likelihood.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/recur.h"
#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr Index kMidasTerms = MidasAt::kCount;

// log(x) and log(1 - x) of lag k, counted from zero.
std::array<double, 2> lag_logs(Index k, Index lags) {
  const double x = static_cast<double>(k + 1) / static_cast<double>(lags + 1);
  return {std::log(x), std::log1p(-x)};
}

// A sum of symmetric matrices in the terms.
struct TermSums {
  using Slopes = std::array<double, kMidasTerms>;

  void add_square(double factor, const Slopes& a) {
#pragma GCC unroll 8
    for (Index i = 0; i < kMidasTerms; ++i) {
      const double scaled = factor * a[i];
      // The lower triangle is enough, in pairs of columns.
#pragma GCC unroll 8
      for (Index j = 0; j <= (i | 1); ++j) squares[i][j] += scaled * a[j];
    }
  }
  // Adds factor (a b' + b a'), where b picks the term i.
  void add_cross(double factor, const Slopes& a, Index i) {
    for (Index j = 0; j < kMidasTerms; ++j) crosses[i][j] += factor * a[j];
  }
  double operator()(Index i, Index j) const {
    return squares[std::max(i, j)][std::min(i, j)] + crosses[i][j] +
           crosses[j][i];
  }

  double squares[kMidasTerms][kMidasTerms] = {};
  double crosses[kMidasTerms][kMidasTerms] = {};
};

}  // namespace

Vec midas_weights(Index lags, Span terms) {
  const double first = std::expm1(terms[MidasAt::kLogW1]);
  const double second = std::expm1(terms[MidasAt::kLogW2]);
  Vec weights(lags);
  for (Index k = 0; k < lags; ++k) {
    const std::array<double, 2> logs = lag_logs(k, lags);
    weights[k] = first * logs[0] + second * logs[1];
  }
  const double top = greatest_of(weights);
  for (double& weight : weights) weight = std::exp(weight - top);
  const double sum = mean(weights) * static_cast<double>(lags);
  return times(std::move(weights), 1.0 / sum);
}

MidasLikelihood::MidasLikelihood(Vec y, MatrixView lags, double centre,
                                 double scale)
    : y_(std::move(y)),
      g_(y_.size()),
      inverse_sd_(y_.size()),
      z_(y_.size()),
      logs_(y_.size()) {
  Vec changes(y_.size(), 0.0);
  for (Index k = 0; k < lags.cols(); ++k) {
    const Span lag = lags.col(k);
    for (Index t = 1; t < rows(); ++t)
      changes[t] += std::abs(lag[t] - lag[t - 1]);
  }
  for (Index t = 0; t < rows(); ++t) {
    if (t == 0 || changes[t] > 0.0) starts_.push_back(t);
  }
  lags_ = Matrix(lags.cols(), length(starts_));
  for (Index run = 0; run < lags_.cols(); ++run) {
    for (Index k = 0; k < lags.cols(); ++k)
      lags_(k, run) = (lags(starts_[run], k) - centre) / scale;
  }
  inverse_tau_.resize(starts_.size());
  starts_.push_back(rows());
}

double MidasLikelihood::loss(const Vec& terms) {
  terms_ = terms;
  const Vec weights = midas_weights(lags_.rows(), terms);
  const double omega = midas_omega(terms);
  const double beta = terms[MidasAt::kBeta];
  double g = 1.0;
  for (Index run = 0; run < lags_.cols(); ++run) {
    const double log_tau =
        terms[MidasAt::kM] +
        terms[MidasAt::kTheta] * dot(weights, lags_.col(run));
    if (!(std::abs(log_tau) < 100.0)) return kInf;
    const double inverse = inverse_tau_[run] = std::exp(-log_tau);
    for (Index t = starts_[run]; t < starts_[run + 1]; ++t) {
      const double e = y_[t] - terms[MidasAt::kMu];
      g_[t] = g;
      logs_[t] = inverse / g;
      inverse_sd_[t] = std::sqrt(logs_[t]);
      z_[t] = e * inverse_sd_[t];
      const double weight = terms[e < 0.0 ? MidasAt::kDown : MidasAt::kUp];
      g = (omega + weight * e * e * inverse) + beta * g;
    }
  }
  if (!(least_of(g_) > 1e-100 && g < 1e100)) return kInf;
  log_in_place(logs_.data(), rows());
  const double scale = -0.5 * mean(logs_) * static_cast<double>(rows());
  return scale + ErrorLaw(Span(terms).from(kMidasTerms)).loss(z_, logs_.data());
}

// The weights are a softmax. So the derivatives of their mean are its
// covariances with the logs of lag_logs(), under those weights.
std::vector<MidasLikelihood::LongRun> MidasLikelihood::long_runs() const {
  const Index count = lags_.rows();
  const Vec weights = midas_weights(count, terms_);
  std::array<Vec, 2> logs;
  for (Index i = 0; i < 2; ++i) {
    for (Index k = 0; k < count; ++k)
      logs[i].push_back(std::exp(terms_[MidasAt::kLogW1 + i]) *
                        lag_logs(k, count)[i]);
    logs[i] = less(logs[i], dot(weights, logs[i]));
  }
  const double theta = terms_[MidasAt::kTheta];
  std::vector<LongRun> runs(lags_.cols());
  for (Index run = 0; run < length(runs); ++run) {
    LongRun& out = runs[run];
    const double level = dot(weights, lags_.col(run));
    out.slope[MidasAt::kM] = 1.0;
    out.slope[MidasAt::kTheta] = level;
    for (Index k = 0; k < count; ++k) {
      const double part = weights[k] * (lags_(k, run) - level);
      for (Index i = 0; i < 2; ++i) {
        out.second[0][i + 1] += part * logs[i][k];
        for (Index j = 0; j < 2; ++j)
          out.second[i + 1][j + 1] += theta * part * logs[i][k] * logs[j][k];
      }
    }
    for (Index i = 0; i < 2; ++i) {
      const double slope = out.second[i + 1][0] = out.second[0][i + 1];
      out.slope[MidasAt::kLogW1 + i] = theta * slope;
      out.second[i + 1][i + 1] += theta * slope;
    }
  }
  return runs;
}

// For each row, the derivative of the loss in the next row's g, through all the
// later rows. With these, no second derivative of g need be carried forward.
Vec MidasLikelihood::adjoints(const ErrorSlopes& errors) const {
  Vec direct(y_.size(), 0.0);
  for (Index t = 1; t < rows(); ++t)
    direct[t - 1] = 0.5 * (1.0 - z_[t] * errors.z[t]) / g_[t];
  Vec out(y_.size());
  recur_backward(direct, terms_[MidasAt::kBeta], 0.0, out.data());
  return out;
}

// The loss of a row depends on mu, the shapes, and h = log tau + log g.
Derivatives MidasLikelihood::derivatives(Curvature kind) const {
  const Index shapes = length(terms_) - kMidasTerms;
  ErrorSlopes errors(rows(), shapes);
  ErrorLaw(Span(terms_).from(kMidasTerms)).differentiate(z_, logs_, 0, errors);
  const Vec later = adjoints(errors);
  const std::vector<LongRun> runs = long_runs();
  const double beta = terms_[MidasAt::kBeta];
  Derivatives out = {Vec(terms_.size(), 0.0),
                     Matrix(length(terms_), length(terms_))};
  TermSums sums;
  Slopes dg = {};
  for (Index run = 0; run < length(runs); ++run) {
    const Slopes& dl = runs[run].slope;
    const double inverse = inverse_tau_[run];
    // What multiplies the derivatives of log tau, summed over the run.
    double by_second = 0.0;
    double by_square = 0.0;
    for (Index t = starts_[run]; t < starts_[run + 1]; ++t) {
      const double z = z_[t];
      const double e = y_[t] - terms_[MidasAt::kMu];
      const double u = e * e * inverse;
      const Index side = e < 0.0 ? MidasAt::kDown : MidasAt::kUp;
      const double in_h = 0.5 * (1.0 - z * errors.z[t]);
      const double inverse_g = 1.0 / g_[t];
      Slopes dh = {};
      Slopes du = {};
      Slopes score = {};
      for (Index j = 0; j < kMidasTerms; ++j) {
        dh[j] = dl[j] + dg[j] * inverse_g;
        du[j] = -u * dl[j];
        score[j] = in_h * dh[j];
      }
      du[MidasAt::kMu] = -2.0 * e * inverse;
      score[MidasAt::kMu] -= errors.z[t] * inverse_sd_[t];
      for (Index j = 0; j < kMidasTerms; ++j) out.gradient[j] += score[j];
      const double precision = inverse_sd_[t] * inverse_sd_[t];
      double& in_mu = sums.squares[MidasAt::kMu][MidasAt::kMu];
      Slopes with_shape = score;
      if (kind == Curvature::kOuterProduct) {
        sums.add_square(1.0, score);
      } else if (kind == Curvature::kExpected) {
        sums.add_square(0.5, dh);
        in_mu += precision;
        with_shape = {};
      } else {
        const double bend = errors.z[t] + z * errors.zz[t];
        const double pushed = later[t] * terms_[side];
        sums.add_square(0.25 * z * bend, dh);
        sums.add_square(-in_h * inverse_g * inverse_g, dg);
        sums.add_cross(0.5 * bend * inverse_sd_[t], dh, MidasAt::kMu);
        sums.add_cross(later[t], du, side);
        sums.add_cross(later[t], dg, MidasAt::kBeta);
        sums.add_cross(2.0 * pushed * e * inverse, dl, MidasAt::kMu);
        in_mu += errors.zz[t] * precision + 2.0 * pushed * inverse;
        by_second += in_h - pushed * u;
        by_square += pushed * u;
        for (Index j = 0; j < kMidasTerms; ++j)
          with_shape[j] = -0.5 * z * dh[j];
        with_shape[MidasAt::kMu] -= inverse_sd_[t];
      }
      const Matrix& in_shape =
          kind == Curvature::kHessian ? errors.mixed : errors.shape;
      for (Index k = 0; k < shapes; ++k) {
        for (Index j = 0; j < kMidasTerms; ++j)
          out.curvature(j, kMidasTerms + k) += in_shape(t, k) * with_shape[j];
      }
      for (Index j = 0; j < kMidasTerms; ++j)
        dg[j] = terms_[side] * du[j] + beta * dg[j];
      dg[side] += u;
      dg[MidasAt::kUp] -= 0.5;
      dg[MidasAt::kDown] -= 0.5;
      dg[MidasAt::kBeta] += g_[t] - 1.0;
    }
    sums.add_square(by_square, dl);
    for (Index i = 0; i < 3; ++i) {
      for (Index j = 0; j < 3; ++j)
        sums.squares[MidasAt::kTheta + i][MidasAt::kTheta + j] +=
            by_second * runs[run].second[i][j];
    }
  }
  for (Index i = 0; i < kMidasTerms; ++i) {
    for (Index j = 0; j < kMidasTerms; ++j) out.curvature(i, j) = sums(i, j);
  }
  for (Index k = 0; k < shapes; ++k) {
    const Index at = kMidasTerms + k;
    out.gradient[at] = mean(errors.shape.col(k)) * static_cast<double>(rows());
    for (Index j = 0; j < kMidasTerms; ++j)
      out.curvature(at, j) = out.curvature(j, at);
    for (Index l = 0; l < shapes; ++l)
      out.curvature(at, kMidasTerms + l) =
          kind == Curvature::kHessian
              ? errors.shape_second[k][l]
              : dot(errors.shape.col(k), errors.shape.col(l));
  }
  return out;
}

}  // namespace npvol
