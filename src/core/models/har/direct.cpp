#include "core/models/har/direct.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"
#include "core/models/har/leverage.h"

namespace npvol {
namespace {

class DirectHarForecaster : public Forecaster {
 public:
  DirectHarForecaster(DirectHarSpec spec, const Rows& window,
                      std::unique_ptr<Forecaster> iterated)
      : spec_(std::move(spec)),
        window_(window),
        iterated_(std::move(iterated)) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    Forecast out = iterated_->forecast(rows, steps);
    if (!spec_.always && may_be_negative()) return out;
    for (Index k = 0; k < length(steps); ++k) {
      if (steps[k] == 1 || std::isnan(out.value[k])) continue;
      // A covariate such as HARQ's holds back an autoregression that would
      // explode alone. It cannot do so once it follows a line of its own.
      const bool ran_off =
          out.value[k] <= 0.0 ||
          (out.status[k] == Status::kExplosive && rows.x.cols() > 0);
      if (!spec_.always && !ran_off) continue;
      out.status[k] = spec_.always ? Status::kOk : Status::kStabilised;
      out.value[k] = direct(rows, steps[k], out.status[k]);
    }
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return iterated_->shocks(rows, first);
  }
  void restart() override { iterated_->restart(); }
  bool may_be_negative() const override { return iterated_->may_be_negative(); }

 private:
  struct Line {
    Vec coefficients;
    double variance = kNaN;
    Status status = Status::kOk;
  };

  // The covariates of the rows from `first` on, as they act on a step. One that
  // is known in advance has its value of that step's row.
  Matrix covariates(const Rows& rows, Index first, Index step) const {
    const Index count = rows.size() - first;
    Matrix x(rows.x.slice(first, count));
    for (Index j = 0; j < x.cols(); ++j) {
      for (Index t = 0; rows.shift[j] < 0.0 && t < count; ++t) {
        const Index later = t + step - 1;
        x(t, j) =
            later < count ? x(later, j) : known_value(rows, later - count, j);
        // Beyond what is known, it is at its mean.
        if (std::isnan(x(t, j))) x(t, j) = mean(window_.x.col(j));
      }
    }
    return spec_.leverage ? with_leverage(x, spec_.form.periods) : x;
  }

  Line line_of(Index step) const {
    const Matrix x = covariates(window_, 0, step);
    const Har har = {spec_.form.periods, window_.y, x};
    const Index count = har.rows() - step + 1;
    if (count < 3 * har.size()) return {{}, kNaN, Status::kTooFar};
    const Matrix design = har.design();
    const MatrixView used = MatrixView(design).slice(0, count);
    const Span response = har.response().from(step - 1);
    Vec coefficients = line_coefficients(used, response);
    if (std::isnan(coefficients[0])) return {{}, kNaN, Status::kSingular};
    const double variance =
        mean_square(difference(response, multiply(used, coefficients)));
    return {std::move(coefficients), variance, Status::kOk};
  }

  double direct(const Rows& rows, Index step, Status& status) {
    auto found = lines_.find(step);
    if (found == lines_.end())
      found = lines_.emplace(step, line_of(step)).first;
    const Line& line = found->second;
    if (line.status != Status::kOk) {
      status = line.status;
      return kNaN;
    }
    const Index first = rows.size() - spec_.form.periods.back();
    const Matrix x = covariates(rows, first, step);
    const Har har = {spec_.form.periods, rows.y.from(first), x};
    Vec regressors(har.size());
    har.regressors(har.z, x, x.rows() - 1, regressors.data());
    const double value =
        spec_.form.natural(dot(regressors, line.coefficients), line.variance);
    if (value > 0.0 || may_be_negative()) return value;
    // The filter of Bollerslev, Patton and Quaedvlieg (2016).
    status = Status::kStabilised;
    return mean(window_.y);
  }

  DirectHarSpec spec_;
  Rows window_;
  std::unique_ptr<Forecaster> iterated_;
  std::map<Index, Line> lines_;
};

}  // namespace

std::unique_ptr<Forecaster> DirectHar::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& runtime) const {
  return std::make_unique<DirectHarForecaster>(
      spec_, window, iterated_->forecaster(window, estimate, runtime));
}

}  // namespace npvol
