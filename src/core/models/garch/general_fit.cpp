#include "core/models/garch/general_fit.h"

#include <algorithm>
#include <numeric>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/models/garch/general_likelihood.h"

namespace npvol {
namespace {

// For each stored term after the start variance, its parameter; or -1 if the
// model lacks it.
std::vector<Index> stored_places(const GarchSpec& spec, const GarchLayout& at) {
  std::vector<Index> places = {0, GarchLayout::kUp,
                               spec.asymmetric ? at.down : -1,
                               spec.state_lags > 0 ? at.beta : -1};
  for (Index j = at.pi; j < at.beta; ++j) places.push_back(j);
  const Index end = spec.errors == ErrorKind::kSkewed ? at.size : at.shape;
  for (Index j = 0; j < end; ++j) {
    const bool kept = std::count(places.begin(), places.end(), j) > 0;
    if (!kept && (j < at.mu || j >= at.ar)) places.push_back(j);
  }
  return places;
}

bool weighs_falls(const GarchSpec& spec) {
  return spec.asymmetric && !spec.is(GarchType::kEgarch);
}

// The data in units in which the search is always the same: covariates of unit
// size, and returns whose least-squares residuals have unit variance.
struct ScaledReturns {
  ScaledReturns(const GarchSpec& spec, const GarchLayout& at, Span returns,
                MatrixView covariates)
      : centre(at.mu < at.ar ? mean(returns) : 0.0),
        y(less(returns, centre)),
        x(covariates),
        mean_start(at.shape - at.mu, 0.0),
        residuals(y) {
    for (Index j = 0; j < x.cols(); ++j) {
      sizes.push_back(std::sqrt(mean_square(covariates.col(j))));
      write_scaled(x.col(j), 0.0, 1.0 / sizes[j], &x(0, j));
    }
    const Index n = length(y);
    const std::vector<Index>& used = spec.mean.covariates;
    if (!used.empty()) {
      const Index ones = at.ar - at.mu;
      Matrix design(n - 1, ones + length(used), 1.0);
      for (Index j = 0; j < length(used); ++j)
        std::copy_n(x.col(used[j]).begin(), n - 1, &design(0, ones + j));
      const Vec line = take_out(design);
      std::copy_n(line.begin(), ones, mean_start.begin());
      std::copy(line.begin() + ones, line.end(),
                mean_start.begin() + (at.slope - at.mu));
    }
    if (spec.mean.ar > 0) {
      const Index count = length(residuals) - spec.mean.ar;
      Matrix design(count, spec.mean.ar);
      for (Index i = 0; i < spec.mean.ar; ++i)
        std::copy_n(&residuals[spec.mean.ar - 1 - i], count, &design(0, i));
      const Vec line = take_out(design);
      std::copy(line.begin(), line.end(), mean_start.begin() + (at.ar - at.mu));
    }
    scale = std::sqrt(mean_square(residuals));
    y = times(std::move(y), 1.0 / scale);
    residuals = times(std::move(residuals), 1.0 / scale);
    for (Index j = at.mu; j < at.delta; ++j) {
      if (j < at.ar || j >= at.slope) mean_start[j - at.mu] /= scale;
    }
    // TGARCH starts from the mean size, and the others from the mean square.
    const double size =
        sum_of(residuals, [](double v) { return std::abs(v); }) /
        static_cast<double>(residuals.size());
    start_variance = spec.is(GarchType::kTgarch) ? size * size : 1.0;
  }

  // Regresses the last residuals on the design, and keeps what is left.
  Vec take_out(const Matrix& design) {
    const Span last = Span(residuals).from(length(residuals) - design.rows());
    Matrix table(design.rows(), design.cols() + 1);
    std::copy(design.values().begin(), design.values().end(), &table(0, 0));
    std::copy(last.begin(), last.end(), &table(0, design.cols()));
    Vec line = solve_normal_equations(table).value_or(Vec(design.cols(), 0.0));
    residuals = difference(last, multiply(design, line));
    return line;
  }

  double centre;
  Vec y;
  Matrix x;
  Vec mean_start;  // The parameters of the mean.
  Vec residuals;   // About that mean.
  Vec sizes;
  double scale = 1.0;
  double start_variance = 1.0;
};

class Estimator {
 public:
  Estimator(const GarchSpec& spec, Span y, MatrixView x)
      : spec_(spec),
        equations_(spec, x.cols()),
        at_(equations_.at()),
        data_(spec, at_, y, x),
        likelihood_(equations_, data_.y, data_.x, data_.start_variance) {
    set_bounds();
  }
  Estimator(const Estimator&) = delete;
  Estimator& operator=(const Estimator&) = delete;

  GarchFit fit(Span warm, bool inference, const Runtime& runtime);

 private:
  bool logged() const { return spec_.is(GarchType::kEgarch); }
  double scored() const { return static_cast<double>(likelihood_.scored()); }
  // Such a likelihood often has several peaks, however much it gains on a
  // constant variance.
  bool has_many_peaks() const {
    return spec_.is(GarchType::kComponent) || spec_.state_lags > 1 ||
           (spec_.mean.ar > 0 && spec_.mean.ma > 0);
  }
  void set_bounds();
  Vec start(double alpha, double beta) const;
  std::vector<Vec> other_starts(const Vec& best) const;
  Descent settle(Vec theta, const Runtime& runtime);
  bool is_ordered(const Vec& theta) const;
  bool is_clear(const Descent& descent) const;
  Descent search(Span warm, const Runtime& runtime);
  Matrix convert(const Vec& theta, GarchFit& fit) const;

  GarchSpec spec_;
  GarchEquations equations_;
  GarchLayout at_;
  ScaledReturns data_;
  GeneralLikelihood likelihood_;
  Bounds bounds_;
};

void Estimator::set_bounds() {
  bounds_ = {Vec(at_.shape, -kInf), Vec(at_.shape, kInf)};
  const auto within_one = [&](Index first, Index end) {
    for (Index j = first; j < end; ++j) {
      bounds_.lower[j] = -1.0;
      bounds_.upper[j] = 1.0;
    }
  };
  const bool positive = spec_.positive && !logged();
  if (positive || spec_.state_lags == 1) within_one(at_.beta, at_.rho);
  within_one(at_.rho, at_.mu);
  if (spec_.mean.ar == 1) within_one(at_.ar, at_.ma);
  if (spec_.mean.ma == 1) within_one(at_.ma, at_.slope);
  if (positive) {
    std::fill_n(bounds_.lower.begin(), at_.mu, 0.0);
    bounds_.lower[0] = 1e-10;
  }
  // Below zero, a large shock lowers the variance, which makes the next shock
  // larger: the recursion no longer forgets its start (Wintenberger, 2013).
  if (logged()) bounds_.lower[GarchLayout::kUp] = 0.0;
  add_shape_bounds(spec_.errors, bounds_);
}

// A start with unit unconditional variance, and nothing on the later lags.
Vec Estimator::start(double alpha, double beta) const {
  if (spec_.state_lags == 0) beta = 0.0;
  Vec theta(at_.mu, 0.0);
  const double size = spec_.in_variance() ? 1.0 : ErrorLaw({}).moments().size;
  theta[0] = (logged() ? 0.0 : 1.0 - beta) - alpha * size;
  if (spec_.is(GarchType::kComponent)) {
    theta[at_.rho] = 0.995;
    theta[at_.rho + 1] = 0.02;
    theta[0] = 1.0 - theta[at_.rho];
    beta *= 0.95;
  }
  theta[GarchLayout::kUp] = alpha;
  if (weighs_falls(spec_)) theta[at_.down] = alpha;
  if (spec_.state_lags > 0) theta[at_.beta] = beta;
  theta.insert(theta.end(), data_.mean_start.begin(), data_.mean_start.end());
  add_shape_start(spec_.errors, theta);
  return theta;
}

// Starts near the other peaks that are usual, given the best one so far.
std::vector<Vec> Estimator::other_starts(const Vec& best) const {
  std::vector<Vec> starts;
  if (spec_.state_lags > 1) {
    // All the memory moves to the last lag. For EGARCH, a slow and a fast root.
    Vec theta = start(0.12, 0.85);
    std::swap(theta[at_.beta], theta[at_.rho - 1]);
    if (logged()) {
      theta[at_.rho - 1] = 0.0;
      theta[at_.beta] = 1.7;
      theta[at_.beta + 1] = -0.705;
      theta[0] *= 0.3;
      theta[GarchLayout::kUp] *= 0.3;
    }
    starts.push_back(theta);
  }
  // An AR and an MA root that nearly cancel.
  for (const double root : {0.9, -0.9}) {
    if (spec_.mean.ar == 0 || spec_.mean.ma == 0) break;
    Vec theta = best;
    std::fill(theta.begin() + at_.ar, theta.begin() + at_.slope, 0.0);
    theta[at_.ar] = root;
    theta[at_.ma] = -root;
    starts.push_back(theta);
  }
  return starts;
}

// |e| has a kink at every return, and the best mean may lie on one. So the mean
// gets a few steps, between searches that hold it. With the standard deviation
// in the mean, every parameter moves e. A search then ends on a kink, once the
// next step promises next to nothing.
Descent Estimator::settle(Vec theta, const Runtime& runtime) {
  if (at_.mu == at_.shape || spec_.in_variance())
    return descend(likelihood_, bounds_, std::move(theta), runtime);
  const auto holding_mean = [&](const Vec& from) {
    Bounds held = bounds_;
    for (Index j = at_.mu; j < at_.shape; ++j)
      held.lower[j] = held.upper[j] =
          std::clamp(from[j], bounds_.lower[j], bounds_.upper[j]);
    return descend(likelihood_, held, from, runtime);
  };
  Descent free = descend(likelihood_, bounds_, holding_mean(theta).theta,
                         runtime, spec_.mean.moves() ? 40 : 10);
  if (free.converged) return free;
  if (!spec_.mean.in_mean) return holding_mean(free.theta);
  free.converged = free.promise < 0.05;
  return free;
}

// The two components could change places. The long-run one must be the slower.
bool Estimator::is_ordered(const Vec& theta) const {
  if (!spec_.is(GarchType::kComponent)) return true;
  const auto sum = [&](Index first, Index end) {
    return std::accumulate(theta.begin() + first, theta.begin() + end, 0.0);
  };
  return sum(GarchLayout::kUp, at_.pi) / (spec_.asymmetric ? 2.0 : 1.0) +
             sum(at_.beta, at_.rho) <=
         theta[at_.rho];
}

// Against a constant variance under the same distribution.
bool Estimator::is_clear(const Descent& descent) const {
  if (!descent.converged) return false;
  Vec logs(data_.residuals.size());
  const double flat = ErrorLaw(Span(descent.theta).from(at_.shape))
                          .loss(data_.residuals, logs.data()) /
                      static_cast<double>(logs.size());
  return descent.loss < flat * scored() - kClearGain;
}

Descent Estimator::search(Span warm, const Runtime& runtime) {
  Descent best;
  if (!warm.empty()) {
    best = settle({warm.begin(), warm.end()}, runtime);
    if (is_clear(best)) return best;
  }
  best = {};
  const auto rank = [&](const Descent& descent) {
    if (!descent.converged) return 0;
    return is_ordered(descent.theta) ? 2 : 1;
  };
  const auto try_from = [&](const Vec& theta) {
    const Descent descent = settle(theta, runtime);
    const bool better = rank(descent) == rank(best)
                            ? descent.loss < best.loss - 1e-8
                            : rank(descent) > rank(best);
    if (better) best = descent;
  };
  for (const auto& from : kGarchStarts) {
    try_from(start(from[0], from[1]));
    if (!spec_.is(GarchType::kComponent) && is_clear(best)) break;
  }
  if (!std::isfinite(best.loss)) return best;
  for (const Vec& theta : other_starts(best.theta)) try_from(theta);
  return best;
}

// Sets the coefficients and the terms, and returns the derivatives of the first
// in the parameters.
Matrix Estimator::convert(const Vec& theta, GarchFit& fit) const {
  const double level = spec_.state_of(data_.scale * data_.scale);
  const double unit = logged() ? 1.0 : level;
  Matrix map(at_.size, at_.size);
  for (Index j = 0; j < at_.size; ++j) map(j, j) = 1.0;
  map(0, 0) = unit;
  for (Index j = at_.pi; j < at_.beta; ++j)
    map(j, j) = unit / data_.sizes[j - at_.pi];
  for (Index j = at_.beta; logged() && j < at_.rho; ++j) map(0, j) = -level;
  if (at_.mu < at_.ar) map(at_.mu, at_.mu) = data_.scale;
  for (Index j = at_.slope; j < at_.delta; ++j)
    map(j, j) = data_.scale / data_.sizes[spec_.mean.covariates[j - at_.slope]];
  Vec& c = fit.coefficients = multiply(map, theta);
  if (at_.mu < at_.ar) c[at_.mu] += data_.centre;
  if (logged()) c[0] += level;
  fit.terms = stored_terms(spec_, at_, c,
                           data_.start_variance * data_.scale * data_.scale);
  for (Index i = 0; weighs_falls(spec_) && i < spec_.news_lags; ++i) {
    c[at_.down + i] -= c[GarchLayout::kUp + i];
    map(at_.down + i, GarchLayout::kUp + i) = -1.0;
  }
  if (at_.shape < at_.size) {
    c[at_.shape] = 1.0 / theta[at_.shape];
    map(at_.shape, at_.shape) = -c[at_.shape] * c[at_.shape];
  }
  if (!logged()) return map;
  const Span shapes = Span(theta).from(at_.shape);
  const double size = ErrorLaw(shapes).moments().size;
  const Vec slopes = mean_size_slopes(shapes);
  for (Index j = GarchLayout::kUp; j < at_.down; ++j) {
    c[0] += c[j] * size;
    map(0, j) = size;
    for (Index k = 0; k < shapes.size(); ++k)
      map(0, at_.shape + k) += c[j] * slopes[k];
  }
  return map;
}

GarchFit Estimator::fit(Span warm, bool inference, const Runtime& runtime) {
  const Descent best = search(warm, runtime);
  GarchFit fit;
  fit.on_bound.assign(at_.size, false);
  if (!std::isfinite(best.loss)) {
    fit.coefficients.assign(at_.size, kNaN);
    fit.terms = stored_terms(spec_, at_, fit.coefficients, kNaN);
    fit.status = Status::kSingular;
    return fit;
  }
  const Matrix jacobian = convert(best.theta, fit);
  if (!has_many_peaks() && is_clear(best)) fit.warm = best.theta;
  fit.log_likelihood = -best.loss - scored() * std::log(data_.scale);
  fit.status = best.converged ? Status::kOk : Status::kNotConverged;
  for (Index j = 0; j < at_.size; ++j) {
    fit.on_bound[j] =
        best.theta[j] <= bounds_.lower[j] || best.theta[j] >= bounds_.upper[j];
  }
  if (!inference) return fit;
  likelihood_.loss(best.theta);
  add_covariances(likelihood_, jacobian, fit);
  const Span states = likelihood_.signals().lagged(Signal::kState);
  fit.variance.assign(length(data_.y) - likelihood_.scored(), kNaN);
  for (const double state : states.from(states.size() - likelihood_.scored()))
    fit.variance.push_back(spec_.variance_from(state) * data_.scale *
                           data_.scale);
  return fit;
}

}  // namespace

GarchFit fit_general(const GarchSpec& spec, Span y, MatrixView x, Span warm,
                     bool inference, const Runtime& runtime) {
  return Estimator(spec, y, x).fit(warm, inference, runtime);
}

Vec stored_terms(const GarchSpec& spec, const GarchLayout& at, Span parameters,
                 double start_variance) {
  Vec terms = {start_variance};
  for (const Index j : stored_places(spec, at))
    terms.push_back(j < 0 ? 0.0 : parameters[j]);
  if (weighs_falls(spec)) terms[3] -= terms[2];
  return terms;
}

Vec stored_parameters(const GarchSpec& spec, const GarchLayout& at,
                      Span terms) {
  Vec parameters(at.size, 0.0);
  const std::vector<Index> places = stored_places(spec, at);
  for (Index k = 0; k < length(places); ++k) {
    if (places[k] >= 0) parameters[places[k]] = terms[k + 1];
  }
  if (weighs_falls(spec)) parameters[at.down] += parameters[GarchLayout::kUp];
  return parameters;
}

}  // namespace npvol
