#include "core/models/garch/general_fit.h"

#include <algorithm>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/models/garch/general_likelihood.h"
#include "core/models/garch/student.h"

namespace npvol {
namespace {

constexpr double kFewestDegrees = 2.05;
constexpr double kMostDegrees = 500.0;
constexpr double kFirstDegrees = 8.0;

// The search, on returns and covariates of unit size.
class Estimator {
 public:
  Estimator(const GarchModel& data, GarchType type, bool student, bool positive)
      : type_(type),
        student_(student),
        centre_(data.w.cols() > 0 ? mean(data.y) : 0.0),
        scale_(std::sqrt(mean_square(data.y, centre_))),
        y_(times(less(data.y, centre_), 1.0 / scale_)),
        x_(data.x),
        model_{y_, data.w, x_, data.asymmetric, data.has_beta},
        likelihood_(model_, type, student) {
    for (Index j = 0; j < x_.cols(); ++j) {
      sizes_.push_back(std::sqrt(mean_square(data.x.col(j))));
      for (Index t = 0; t < x_.rows(); ++t) x_(t, j) /= sizes_[j];
    }
    set_bounds(positive && !logged());
  }
  Estimator(const Estimator&) = delete;
  Estimator& operator=(const Estimator&) = delete;

  GarchFit fit(Span warm, bool inference, const Runtime& runtime);

 private:
  bool logged() const { return type_ == GarchType::kEgarch; }
  double scored() const {
    return static_cast<double>(length(y_) - model_.first_scored());
  }
  void set_bounds(bool positive);
  Vec start(double alpha, double beta) const;
  Descent settle(Vec theta, const Runtime& runtime);
  bool is_clear(const Descent& descent) const;
  Descent search(Span warm, const Runtime& runtime);
  Matrix convert(const Vec& theta, GarchFit& fit) const;

  GarchType type_;
  bool student_;
  double centre_;
  double scale_;
  Vec y_;
  Matrix x_;
  Vec sizes_;
  GarchModel model_;
  GeneralLikelihood likelihood_;
  Bounds bounds_;
};

void Estimator::set_bounds(bool positive) {
  bounds_ = {Vec(likelihood_.size(), -kInf), Vec(likelihood_.size(), kInf)};
  if (positive) {
    std::fill_n(bounds_.lower.begin(), model_.mean(), 0.0);
    bounds_.lower[0] = 1e-10;
  }
  if (model_.has_beta) {
    bounds_.lower[model_.beta()] = positive ? 0.0 : -1.0;
    bounds_.upper[model_.beta()] = 1.0;
  }
  // Below zero, a large shock lowers the variance, which makes the next shock
  // larger: the recursion no longer forgets its start (Wintenberger, 2013).
  if (logged()) bounds_.lower[GarchModel::kUp] = 0.0;
  if (student_) {
    bounds_.lower.back() = 1.0 / kMostDegrees;
    bounds_.upper.back() = 1.0 / kFewestDegrees;
  }
}

Vec Estimator::start(double alpha, double beta) const {
  if (!model_.has_beta) beta = 0.0;
  const double size =
      type_ == GarchType::kGarch ? 1.0 : student_mean_size(kInf).value;
  Vec theta(likelihood_.size(), 0.0);
  theta[0] = (logged() ? 0.0 : 1.0 - beta) - alpha * size;
  theta[model_.down()] = logged() ? 0.0 : alpha;
  theta[GarchModel::kUp] = alpha;
  if (model_.has_beta) theta[model_.beta()] = beta;
  if (student_) theta.back() = 1.0 / kFirstDegrees;
  return theta;
}

// |e| has a kink in the mean at every return, and the best mean may lie on one.
// So the mean gets a few steps, between searches that hold it.
Descent Estimator::settle(Vec theta, const Runtime& runtime) {
  if (model_.w.cols() == 0 || type_ == GarchType::kGarch)
    return descend(likelihood_, bounds_, std::move(theta), runtime);
  const auto holding_mean = [&](const Vec& from) {
    Bounds held = bounds_;
    held.lower[model_.mean()] = held.upper[model_.mean()] = from[model_.mean()];
    return descend(likelihood_, held, from, runtime);
  };
  const Descent free =
      descend(likelihood_, bounds_, holding_mean(theta).theta, runtime, 10);
  return free.converged ? free : holding_mean(free.theta);
}

// Against a constant variance under the same law of the errors.
bool Estimator::is_clear(const Descent& descent) const {
  if (!descent.converged) return false;
  double flat = 0.5 * (std::log(2.0 * std::acos(-1.0)) + 1.0);
  if (student_) {
    const double degrees = 1.0 / descent.theta.back();
    Vec logs = squares_of(y_);
    for (double& value : logs) value = 1.0 + value / (degrees - 2.0);
    log_in_place(logs.data(), length(logs));
    flat = 0.5 * (degrees + 1.0) * mean(logs) - student_log_peak(degrees).value;
  }
  return descent.loss < flat * scored() - kClearGain;
}

Descent Estimator::search(Span warm, const Runtime& runtime) {
  Descent best;
  if (!warm.empty()) {
    best = settle({warm.begin(), warm.end()}, runtime);
    if (is_clear(best)) return best;
  }
  best = {};
  for (const auto& from : kGarchStarts) {
    const Descent descent = settle(start(from[0], from[1]), runtime);
    const bool better = descent.converged == best.converged
                            ? descent.loss < best.loss - 1e-8
                            : descent.converged;
    if (better) best = descent;
    if (is_clear(best)) break;
  }
  return best;
}

// Sets the coefficients and the terms, and returns the derivatives of the first
// in the parameters.
Matrix Estimator::convert(const Vec& theta, GarchFit& fit) const {
  const Index p = length(theta);
  const double level = state_of(type_, scale_ * scale_);
  const double unit = logged() ? 1.0 : level;
  Matrix map(p, p);
  for (Index j = 0; j < p; ++j) map(j, j) = 1.0;
  map(0, 0) = unit;
  for (Index j = 0; j < x_.cols(); ++j)
    map(model_.pi() + j, model_.pi() + j) = unit / sizes_[j];
  if (model_.asymmetric && !logged())
    map(model_.down(), GarchModel::kUp) = -1.0;
  if (model_.w.cols() > 0) map(model_.mean(), model_.mean()) = scale_;
  if (logged() && model_.has_beta) map(0, model_.beta()) = -level;
  Vec& c = fit.coefficients = multiply(map, theta);
  if (model_.w.cols() > 0) c[model_.mean()] += centre_;
  if (logged()) c[0] += level;
  fit.terms = {likelihood_.start_variance() * scale_ * scale_, c[0], c[1],
               model_.asymmetric ? c[2] : 0.0,
               model_.has_beta ? c[model_.beta()] : 0.0};
  fit.terms.insert(fit.terms.end(), c.begin() + model_.pi(),
                   c.begin() + model_.beta());
  const double degrees = student_ ? 1.0 / theta.back() : kInf;
  if (student_) {
    c.back() = degrees;
    map(p - 1, p - 1) = -degrees * degrees;
  }
  if (logged()) {
    const Expansion size = student_mean_size(degrees);
    c[0] += c[1] * size.value;
    map(0, GarchModel::kUp) = size.value;
    if (student_) map(0, p - 1) = c[1] * size.slope * map(p - 1, p - 1);
  }
  return map;
}

GarchFit Estimator::fit(Span warm, bool inference, const Runtime& runtime) {
  const Descent best = search(warm, runtime);
  GarchFit fit;
  fit.on_bound.assign(likelihood_.size(), false);
  if (!std::isfinite(best.loss)) {
    fit.coefficients.assign(likelihood_.size(), kNaN);
    fit.terms.assign(5 + x_.cols(), kNaN);
    fit.status = Status::kSingular;
    return fit;
  }
  const Matrix jacobian = convert(best.theta, fit);
  if (is_clear(best)) fit.warm = best.theta;
  fit.log_likelihood = -best.loss - scored() * std::log(scale_);
  fit.status = best.converged ? Status::kOk : Status::kNotConverged;
  for (Index j = 0; j < likelihood_.size(); ++j) {
    fit.on_bound[j] =
        best.theta[j] <= bounds_.lower[j] || best.theta[j] >= bounds_.upper[j];
  }
  if (!inference) return fit;
  likelihood_.loss(best.theta);
  add_covariances(likelihood_, jacobian, fit);
  const Span variance = likelihood_.variance();
  fit.variance = times(Vec(variance.begin(), variance.end()), scale_ * scale_);
  if (model_.first_scored() > 0) fit.variance[0] = kNaN;
  return fit;
}

}  // namespace

GarchFit fit_general(const GarchModel& model, GarchType type, bool student,
                     bool positive, Span warm, bool inference,
                     const Runtime& runtime) {
  return Estimator(model, type, student, positive)
      .fit(warm, inference, runtime);
}

}  // namespace npvol
