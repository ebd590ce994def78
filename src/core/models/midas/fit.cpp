#include "core/models/midas/fit.h"

#include <cmath>
#include <utility>

#include "core/base/stats.h"

namespace npvol {
namespace {

// The likelihood in the parameters that the search moves. They are the terms
// that the model has. In place of beta stands its share of what the news
// leaves, so that a box of bounds keeps omega above zero.
class MidasSearch final : public Likelihood {
 public:
  MidasSearch(MidasSpec spec, MidasLikelihood likelihood)
      : likelihood_(std::move(likelihood)) {
    Index count = 0;
    for (Index j = 0; j < MidasAt::kCount + shape_count(spec.errors); ++j) {
      if (j == MidasAt::kDown && !spec.asymmetric) {
        places_.push_back(MidasAt::kUp);
      } else {
        places_.push_back(j == MidasAt::kLogW1 && spec.restricted ? -1
                                                                  : count++);
      }
    }
    theta_.resize(count);
  }

  // The parameter that gives a term, or -1.
  Index place(Index term) const { return places_[term]; }

  // From a value for each term.
  Vec packed(const Vec& values) const {
    Vec out(theta_.size());
    for (Index j = 0; j < length(places_); ++j) {
      if (places_[j] >= 0) out[places_[j]] = values[j];
    }
    return out;
  }

  // The terms at the last call of loss(), and their derivatives.
  Vec terms() const {
    Vec out;
    for (const Index j : places_) out.push_back(j < 0 ? 0.0 : theta_[j]);
    out[MidasAt::kBeta] *= left_by_news();
    return out;
  }
  Matrix term_slopes() const {
    Matrix out(length(places_), length(theta_));
    for (Index j = 0; j < length(places_); ++j) {
      if (places_[j] >= 0) out(j, places_[j]) = 1.0;
    }
    const Index share = place(MidasAt::kBeta);
    out(MidasAt::kBeta, share) = left_by_news();
    for (const Index side : {MidasAt::kUp, MidasAt::kDown})
      out(MidasAt::kBeta, place(side)) -= 0.5 * theta_[share];
    return out;
  }

  double loss(const Vec& theta) override {
    theta_ = theta;
    return likelihood_.loss(terms());
  }

  Derivatives derivatives(Curvature kind) override {
    const Derivatives in_terms = likelihood_.derivatives(kind);
    const Matrix slopes = term_slopes();
    Matrix turned(slopes.cols(), slopes.rows());
    for (Index i = 0; i < turned.rows(); ++i) {
      for (Index j = 0; j < turned.cols(); ++j) turned(i, j) = slopes(j, i);
    }
    Derivatives out = {multiply(turned, in_terms.gradient),
                       sandwich(turned, in_terms.curvature)};
    if (kind != Curvature::kHessian) return out;
    const Index share = place(MidasAt::kBeta);
    for (const Index side : {MidasAt::kUp, MidasAt::kDown}) {
      out.curvature(place(side), share) -=
          0.5 * in_terms.gradient[MidasAt::kBeta];
      out.curvature(share, place(side)) = out.curvature(place(side), share);
    }
    return out;
  }

  Index rows() const override { return likelihood_.rows(); }

 private:
  double left_by_news() const {
    return 1.0 -
           0.5 * (theta_[place(MidasAt::kUp)] + theta_[place(MidasAt::kDown)]);
  }

  MidasLikelihood likelihood_;
  std::vector<Index> places_;
  Vec theta_;
};

// At its upper bound, a shape of the weights puts 99.9% on one lag.
Bounds midas_bounds(const MidasSearch& search, ErrorKind errors, Index lags) {
  const double most = std::log(8.0 * static_cast<double>(lags));
  Bounds all = {{-kInf, 0.0, 0.0, 0.0, -kInf, -kInf, 0.0, 0.0},
                {kInf, 0.999, 0.999, 1.0 - 1e-6, kInf, kInf, most, most}};
  add_shape_bounds(errors, all);
  return {search.packed(all.lower), search.packed(all.upper)};
}

void keep_better(Descent& best, const Descent& other) {
  const bool better = other.converged == best.converged
                          ? other.loss < best.loss - 1e-8
                          : other.converged;
  if (better) best = other;
}

// The weights mean nothing while theta is zero, and the likelihood often has
// several peaks in them. So the search first fits a plain GARCH. From there it
// finds theta at each of a few shapes of the weights, and only then frees them.
Descent search_midas(MidasSearch& search, const Bounds& bounds,
                     ErrorKind errors, Index lags, const Runtime& runtime) {
  const auto holding = [&](const Vec& from, Index first, int steps) {
    Bounds held = bounds;
    for (Index term = first; term < MidasAt::kCount; ++term) {
      const Index j = search.place(term);
      if (j >= 0) held.lower[j] = held.upper[j] = from[j];
    }
    return descend(search, held, from, runtime, steps);
  };
  Descent plain;
  for (const auto& [alpha, beta] : kGarchStarts) {
    Vec start = {0.0, alpha, alpha, beta / (1.0 - alpha), 0.0, 0.0, 0.0, 0.0};
    add_shape_start(errors, start);
    Vec flat = start;
    flat[MidasAt::kUp] = flat[MidasAt::kDown] = 0.0;
    const double constant = search.loss(search.packed(flat));
    keep_better(plain, holding(search.packed(start), MidasAt::kTheta, 200));
    if (plain.converged && plain.loss < constant - kClearGain) break;
  }
  Descent best;
  if (plain.theta.empty()) return best;
  for (const double w2 : {1.5, 5.0, 2.0 * static_cast<double>(lags)}) {
    Vec start = plain.theta;
    start[search.place(MidasAt::kLogW2)] = std::log(w2);
    start = holding(start, MidasAt::kLogW1, 2).theta;
    keep_better(best, descend(search, bounds, start, runtime));
  }
  return best;
}

struct MidasUnits {
  MidasUnits(Span y, Span covariate)
      : centre(mean(y)),
        scale(std::sqrt(variance_of(y))),
        x_centre(mean(covariate)),
        x_scale(std::sqrt(variance_of(covariate))) {}

  // Turns the terms and the rows of their derivatives into the data's units.
  void restore(Vec& terms, Matrix& slopes) const {
    terms[MidasAt::kMu] = centre + scale * terms[MidasAt::kMu];
    terms[MidasAt::kTheta] /= x_scale;
    terms[MidasAt::kM] +=
        2.0 * std::log(scale) - x_centre * terms[MidasAt::kTheta];
    for (Index j = 0; j < slopes.cols(); ++j) {
      slopes(MidasAt::kMu, j) *= scale;
      slopes(MidasAt::kTheta, j) /= x_scale;
      slopes(MidasAt::kM, j) -= x_centre * slopes(MidasAt::kTheta, j);
    }
  }

  double centre;
  double scale;
  double x_centre;
  double x_scale;
};

// Sets the coefficients and the terms, and returns the derivatives of the first
// in the parameters.
Matrix midas_coefficients(const MidasSearch& search, const MidasUnits& units,
                          GarchFit& fit) {
  Vec terms = search.terms();
  Matrix slopes = search.term_slopes();
  units.restore(terms, slopes);
  fit.terms.assign(terms.begin(), terms.begin() + MidasAt::kCount);
  fit.terms.push_back(
      ErrorLaw(Span(terms).from(MidasAt::kCount)).moments().fall);
  Matrix jacobian(slopes.cols(), slopes.cols());
  for (Index term = 0; term < length(terms); ++term) {
    const Index at = length(fit.coefficients);
    if (search.place(term) != at) continue;
    double value = terms[term];
    double slope = 1.0;
    if (term == MidasAt::kLogW1 || term == MidasAt::kLogW2) {
      value = slope = std::exp(value);
    } else if (term == MidasAt::kCount) {
      value = 1.0 / value;
      slope = -value * value;
    } else if (term == MidasAt::kDown) {
      value -= terms[MidasAt::kUp];
      jacobian(at, search.place(MidasAt::kUp)) = -1.0;
    }
    fit.coefficients.push_back(value);
    for (Index j = 0; j < slopes.cols(); ++j)
      jacobian(at, j) += slope * slopes(term, j);
  }
  return jacobian;
}

GarchFit failed_midas(MidasSpec spec) {
  const Index count = 6 + (spec.asymmetric ? 1 : 0) +
                      (spec.restricted ? 0 : 1) + shape_count(spec.errors);
  GarchFit fit;
  fit.coefficients.assign(count, kNaN);
  fit.terms.assign(MidasAt::kCount + 1, kNaN);
  fit.on_bound.assign(count, false);
  fit.status = Status::kSingular;
  return fit;
}

}  // namespace

GarchFit fit_midas(MidasSpec spec, Span y, MatrixView lags, bool inference,
                   const Runtime& runtime) {
  if (y.size() < 20) return failed_midas(spec);
  const MidasUnits units(y, lags.col(0));
  if (!(units.scale > 0.0 && units.x_scale > 1e-12 * std::abs(units.x_centre)))
    return failed_midas(spec);
  MidasSearch search(spec, {times(less(y, units.centre), 1.0 / units.scale),
                            lags, units.x_centre, units.x_scale});
  const Bounds bounds = midas_bounds(search, spec.errors, lags.cols());
  const Descent best =
      search_midas(search, bounds, spec.errors, lags.cols(), runtime);
  if (!std::isfinite(best.loss)) return failed_midas(spec);
  search.loss(best.theta);
  GarchFit fit;
  const Matrix jacobian = midas_coefficients(search, units, fit);
  fit.log_likelihood =
      -best.loss - static_cast<double>(y.size()) * std::log(units.scale);
  fit.status = best.converged ? Status::kOk : Status::kNotConverged;
  for (Index j = 0; j < length(best.theta); ++j) {
    fit.on_bound.push_back(best.theta[j] <= bounds.lower[j] ||
                           best.theta[j] >= bounds.upper[j]);
  }
  if (inference) add_covariances(search, jacobian, fit);
  return fit;
}

}  // namespace npvol
