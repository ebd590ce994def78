// Forecasts of a HAR, with constant coefficients or a set for each step.
#ifndef NPVOL_CORE_MODELS_HAR_FORECAST_H_
#define NPVOL_CORE_MODELS_HAR_FORECAST_H_

#include "core/models/garch/recursion.h"
#include "core/models/har/design.h"
#include "core/window/covariates.h"

namespace npvol {

enum class Transform : unsigned char { kNone, kLog, kSqrt };

struct HarForm {
  Har on(const Rows& rows) const { return {periods, rows.y, rows.x}; }
  Index size(const Rows& rows) const { return on(rows).size(); }
  double working(double y) const;
  // The mean of the series when its transform has this mean and variance. Under
  // the log, the errors are taken to be normal.
  double natural(double mean, double variance) const;

  std::vector<Index> periods;
  Transform transform = Transform::kLog;
};

// Coefficients and their status, with a row for each forecast step. The last
// row is also used for any later steps. The first row determines the variance
// of the forecast errors.
struct Stages {
  Matrix coefficients;
  std::vector<Status> status;
};

// One row of coefficients for all steps, flagged if it is explosive.
Stages constant_stages(const Har& har, Span coefficients);

class HarForecaster : public Forecaster {
 public:
  // The errors have this constant `variance`, unless `garch` has the terms of a
  // GARCH recursion.
  HarForecaster(HarForm form, const Rows& window, Stages stages,
                double variance, Span garch = {});

  Forecast forecast(const Rows& rows, const Steps& steps) override;
  Shocks shocks(const Rows& rows, Index first) override;
  void restart() override { done_ = 0; }
  bool may_be_negative() const override { return signed_; }

 protected:
  Har har() const { return form_.on(window_); }
  double variance() const { return variance_; }
  const Rows& window() const { return window_; }
  const std::vector<CovariateLine>& lines() const { return lines_; }
  // Makes `stages` reach this many steps.
  virtual void extend(Stages& /*stages*/, Index /*steps*/) {}

 private:
  Vec residuals(const Rows& rows, Index first) const;
  Vec error_variance(const Rows& rows, Index steps);
  void add_covariate_error(Span response, Vec& variance);

  HarForm form_;
  Rows window_;
  Stages stages_;
  double variance_;
  bool constant_;
  GarchRecursion errors_;
  bool signed_;
  std::vector<CovariateLine> lines_;
  Matrix covariance_;  // Of the errors of the series and of the covariates.
  Index done_ = 0;     // The number of rows that next_variance_ has used.
  double next_variance_ = kNaN;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_HAR_FORECAST_H_
