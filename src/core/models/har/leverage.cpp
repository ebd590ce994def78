#include "core/models/har/leverage.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr double kDensityAtZero = 0.3989422804014327;

// The sum of up to `count` values before `end`.
double sum_before(Span values, Index end, Index count) {
  return std::accumulate(values.begin() + std::max<Index>(end - count, 0),
                         values.begin() + end, 0.0);
}

// Writes the rows from `first` on.
void fill_leverage(MatrixView x, const std::vector<Index>& periods, Index first,
                   Matrix& out) {
  const Index returns_at = x.cols() - 1;
  const Span returns = x.col(returns_at);
  for (Index j = 0; j < returns_at; ++j)
    std::copy(x.col(j).begin() + first, x.col(j).end(), &out(first, j));
  for (Index j = 0; j < length(periods); ++j) {
    const Index period = periods[j];
    const double share = 1.0 / static_cast<double>(period);
    double sum = sum_before(returns, first, period);
    for (Index t = first; t < x.rows(); ++t) {
      sum += returns[t] - (t < period ? 0.0 : returns[t - period]);
      out(t, returns_at + j) = std::min(sum * share, 0.0);
    }
  }
}

// The mean of the negative part of a normal variable.
double negative_part(double centre, double sd) {
  if (!(sd > 0.0)) return std::min(centre, 0.0);
  const double z = centre / sd;
  return 0.5 * centre * std::erfc(z * std::sqrt(0.5)) -
         sd * kDensityAtZero * std::exp(-0.5 * z * z);
}

Vec with_leverage(Span shift, Index periods) {
  Vec out(shift.begin(), shift.end());
  out.resize(out.size() + periods - 1, 0.0);
  return out;
}

Rows with_covariates(Rows rows, MatrixView x, Span shift) {
  rows.x = x.slice(0, rows.size());
  rows.shift = shift;
  return rows;
}

class LeverageForecaster : public Forecaster {
 public:
  LeverageForecaster(const HarModel& har, const HarForm& form,
                     const Rows& window, const Estimate& estimate,
                     const Runtime& runtime)
      : periods_(form.periods),
        transform_(form.transform),
        measure_(window.y),
        window_(npvol::with_leverage(window.x, periods_)),
        shift_(with_leverage(window.shift, length(periods_))),
        har_(har.forecaster(with_covariates(window, window_, shift_), estimate,
                            runtime)),
        x_(window_),
        done_(window.size()) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    Rows extended = widened(rows);
    Steps before(steps.back() - 1);
    std::iota(before.begin(), before.end(), 1);
    Matrix later = expected(rows, Vec(before.size(), 1.0));
    if (!before.empty() && !may_be_negative()) {
      // A first pass tells how volatile the returns to come will be.
      extended.later = later;
      const Vec first = har_->forecast(extended, before).value;
      later = expected(rows, times(first, 1.0 / (usual_root() * usual_root())));
    }
    extended.later = later;
    return har_->forecast(extended, steps);
  }
  Shocks shocks(const Rows& rows, Index first) override {
    return har_->shocks(widened(rows), first);
  }
  void restart() override {
    done_ = 0;
    har_->restart();
  }
  bool may_be_negative() const override { return har_->may_be_negative(); }

 private:
  Rows widened(const Rows& rows) {
    if (rows.size() > x_.rows()) {
      x_ = Matrix(2 * rows.size(), x_.cols());
      done_ = 0;
    }
    // The last row of a known covariate changes as the rows go on.
    if (done_ < rows.size())
      fill_leverage(rows.x, periods_, std::max<Index>(done_ - 1, 0), x_);
    done_ = rows.size();
    return with_covariates(rows, x_, shift_);
  }

  double usual_root() {
    if (std::isnan(root_)) {
      Vec roots(measure_.begin(), measure_.end());
      if (transform_ == Transform::kLog) {
        roots = times(std::move(roots), 0.5);
        exp_in_place(roots.data(), length(roots));
      } else if (transform_ == Transform::kNone) {
        for (double& root : roots) root = std::sqrt(root);
      }
      root_ = mean(roots);
    }
    return root_;
  }

  // Returns to come are taken as normal about zero. At a relative variance of
  // one, their spread leads each term to its mean over the window.
  Matrix expected(const Rows& rows, Span variances) const {
    const Index returns_at = rows.x.cols() - 1;
    const Index count = variances.size();
    Matrix later(count, x_.cols());
    for (Index j = 0; j < later.cols() && count > 0; ++j) {
      const double usual = mean(window_.col(j));
      for (Index k = 0; k < count; ++k) {
        if (j < returns_at) {
          later(k, j) = known_value(rows, k, j);
          continue;
        }
        const Index unseen = std::min(k + 1, periods_[j - returns_at]);
        const auto period = static_cast<double>(periods_[j - returns_at]);
        const double seen = sum_before(rows.x.col(returns_at), rows.size(),
                                       periods_[j - returns_at] - unseen);
        later(k, j) = negative_part(
            seen / period,
            -usual / kDensityAtZero *
                std::sqrt(sum_before(variances, k + 1, unseen) / period));
      }
    }
    return later;
  }

  std::vector<Index> periods_;
  Transform transform_;
  Span measure_;
  double root_ = kNaN;  // The mean root of the measure.
  Matrix window_;
  Vec shift_;
  std::unique_ptr<Forecaster> har_;
  Matrix x_;  // Has room for later rows.
  Index done_;
};

}  // namespace

Matrix with_leverage(MatrixView x, const std::vector<Index>& periods) {
  Matrix out(x.rows(), x.cols() + length(periods) - 1);
  fill_leverage(x, periods, 0, out);
  return out;
}

Estimate LeverageHar::estimate(const Rows& window, const Runtime& runtime) {
  const Matrix x = with_leverage(window.x, form_.periods);
  const Vec shift = with_leverage(window.shift, length(form_.periods));
  return har_.estimate(with_covariates(window, x, shift), runtime);
}

std::unique_ptr<Forecaster> LeverageHar::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& runtime) const {
  return std::make_unique<LeverageForecaster>(har_, form_, window, estimate,
                                              runtime);
}

}  // namespace npvol
