#include "core/models/har/forecast.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

Vec first_row(MatrixView table) { return Matrix(table.slice(0, 1)).values(); }

// The covariance of the errors of a HAR, which come first, and those of the
// same days in its covariates' lines. A covariate that is known in advance has
// none.
Matrix error_covariance(const Rows& window,
                        const std::vector<CovariateLine>& lines, Span errors,
                        double variance) {
  const Index first = window.size() - errors.size();
  const Index p = window.x.cols();
  const double longest = std::max(
      *std::max_element(window.shift.begin(), window.shift.end()), 0.0);
  const Index count =
      std::max<Index>(errors.size() - static_cast<Index>(longest), 0);
  Matrix shocks(count, p + 1);
  const double scale =
      std::sqrt(variance / mean_square(errors.slice(0, count)));
  if (count > 0 && std::isfinite(scale))
    add_multiple(errors.slice(0, count), scale, &shocks(0, 0));
  for (Index j = 0; j < p && count > 0; ++j) {
    if (window.shift[j] < 0.0) continue;
    const Span values =
        window.x.col(j).from(first + static_cast<Index>(window.shift[j]) - 1);
    std::fill_n(&shocks(0, j + 1), count, -lines[j].next(0.0));
    add_multiple(values.slice(1, count), 1.0, &shocks(0, j + 1));
    add_multiple(values.slice(0, count), -lines[j].slope(), &shocks(0, j + 1));
  }
  Matrix covariance(p + 1, p + 1);
  for (Index j = 0; j <= p && count > 0; ++j) {
    for (Index i = 0; i <= p; ++i)
      covariance(i, j) =
          dot(shocks.col(i), shocks.col(j)) / static_cast<double>(count);
  }
  return covariance;
}

}  // namespace

double HarForm::working(double y) const {
  if (transform == Transform::kLog) return std::log(y);
  return transform == Transform::kSqrt ? std::sqrt(y) : y;
}

double HarForm::natural(double mean, double variance) const {
  if (transform == Transform::kLog) return std::exp(mean + 0.5 * variance);
  return transform == Transform::kSqrt ? mean * mean + variance : mean;
}

Stages constant_stages(const Har& har, Span coefficients) {
  Status status = Status::kSingular;
  if (!std::isnan(coefficients[0]))
    status = is_explosive(har.autoregression(coefficients)) ? Status::kExplosive
                                                            : Status::kOk;
  return {Matrix(as_row(coefficients)), {status}};
}

HarForecaster::HarForecaster(HarForm form, const Rows& window, Stages stages,
                             double variance, Span garch)
    : form_(std::move(form)),
      window_(window),
      stages_(std::move(stages)),
      variance_(variance),
      constant_(garch.empty()),
      errors_(constant_ ? GarchRecursion() : GarchRecursion::from_terms(garch)),
      signed_(form_.transform == Transform::kNone &&
              *std::min_element(window.y.begin(), window.y.end()) < 0.0),
      lines_(covariate_lines(window.x)) {}

Forecast HarForecaster::forecast(const Rows& rows, const Steps& steps) {
  const Index last = steps.back();
  extend(stages_, last);
  const Vec path = form_.on(rows).iterate(
      stages_.coefficients, carry_forward(lines_, rows, last - 1), last);
  const Vec variance = error_variance(rows, last);
  Forecast out(length(steps));
  for (Index k = 0; k < length(steps); ++k) {
    out.value[k] = form_.natural(path[steps[k] - 1], variance[steps[k] - 1]);
    out.status[k] =
        stages_.status[std::min(steps[k], length(stages_.status)) - 1];
  }
  return out;
}

Vec HarForecaster::residuals(const Rows& rows, Index first) const {
  const Index start = first - form_.periods.back();
  const Har tail = {form_.periods, rows.y.from(start),
                    rows.x.slice(start, rows.size() - start)};
  return tail.residuals(MatrixView(stages_.coefficients).slice(0, 1));
}

Shocks HarForecaster::shocks(const Rows& rows, Index first) {
  extend(stages_, 1);
  const Index lags = form_.periods.back();
  Shocks out = {residuals(rows, first),
                Vec(rows.size() - first, std::sqrt(variance_))};
  if (constant_) return out;
  const Vec variance =
      errors_.filter(residuals(rows, lags), {}, errors_.first_variance());
  for (Index t = first; t < rows.size(); ++t)
    out.sd[t - first] = std::sqrt(variance[t - lags]);
  return out;
}

Vec HarForecaster::error_variance(const Rows& rows, Index steps) {
  if (!constant_ && done_ < rows.size()) {
    if (done_ == 0) next_variance_ = errors_.first_variance();
    next_variance_ =
        errors_
            .filter(residuals(rows, std::max(done_, form_.periods.back())), {},
                    next_variance_)
            .back();
    done_ = rows.size();
  }
  if (steps == 1) return {constant_ ? variance_ : next_variance_};
  const Vec response = impulse_response(
      har().autoregression(first_row(stages_.coefficients)), steps);
  Vec variance = constant_
                     ? forecast_variance(response, variance_, 0.0, 1.0)
                     : forecast_variance(response, next_variance_,
                                         errors_.omega, errors_.persistence());
  if (!lines_.empty()) add_covariate_error(response, variance);
  return variance;
}

// The error in a covariate's own forecast reaches the series a row later, or k
// rows later through lag k, and is correlated with the series' error of its
// day.
void HarForecaster::add_covariate_error(Span response, Vec& variance) {
  const Index p = length(lines_);
  const Vec coefficients = first_row(stages_.coefficients);
  if (covariance_.rows() == 0) {
    covariance_ = error_covariance(
        window_, lines_, har().residuals(as_row(coefficients)), variance_);
  }
  const Span slopes = Span(coefficients).from(length(coefficients) - p);
  Vec effect(p + 1, 0.0);
  double of_series = variance_;
  double cross = 0.0;
  double others = 0.0;
  for (Index k = 1; k < response.size(); ++k) {
    for (Index j = 0; j < p; ++j) {
      const Index age = k - 1 - static_cast<Index>(window_.shift[j]);
      if (age >= 0 && age < k)
        effect[j + 1] =
            lines_[j].slope() * effect[j + 1] + slopes[j] * response[age];
    }
    const Vec weighted = multiply(covariance_, effect);
    of_series += response[k] * response[k] * variance_;
    cross += 2.0 * response[k] * weighted[0];
    others += dot(effect, weighted);
    // Under GARCH errors the correlation stays as the variance moves.
    variance[k] +=
        others +
        (of_series > 0.0 ? cross * std::sqrt(variance[k] / of_series) : 0.0);
  }
}

}  // namespace npvol
