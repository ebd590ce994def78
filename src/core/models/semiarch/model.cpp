#include "core/models/semiarch/model.h"

#include <cmath>
#include <map>
#include <optional>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/models/semiarch/weights.h"
#include "core/window/direct.h"

namespace npvol {
namespace {

// Divides the values by their root mean square, and returns it.
double standardise(Vec& values) {
  const double sd = std::sqrt(mean_square(values));
  for (double& value : values) value /= sd;
  return sd;
}

// A window's shocks in units of their standard deviation, and the regression of
// each square on the row before.
struct SemiarchRows {
  SemiarchRows(Span y, MatrixView x, double centre)
      : shocks(less(y, centre)),
        sd(standardise(shocks)),
        squares(squares_of(shocks)),
        data(Span(shocks).slice(0, y.size() - 1), Span(squares).from(1),
             x.slice(0, y.size() - 1)) {}

  Vec shocks;
  double sd;
  Vec squares;
  SemiarchData data;
};

class SemiarchForecaster : public Forecaster {
 public:
  SemiarchForecaster(const SemiarchSpec& spec, const Rows& window,
                     double centre, const Runtime& runtime)
      : centre_(centre),
        rows_(window.y, window.x, centre),
        how_{spec.news.h / rows_.sd, spec.news.linear, spec.news.min_points},
        block_ends_(spec.block_ends),
        runtime_(runtime) {
    if (window.x.cols() > 0)
      grid_.emplace(rows_.data.z, rows_.data.order, how_.h);
    // The variances of one step weight the later steps too.
    if (spec.news.weighted)
      rows_.data.variance = settled_variances(rows_.data, how_, runtime);
    rows_.data.weighted = !rows_.data.variance.empty();
  }

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const Index last = rows.size() - 1;
    const Index furthest = length(rows_.shocks) - 10 - rows.x.cols();
    return project_blocks(
        steps, block_ends_, furthest, runtime_, [&](Block block) {
          const std::shared_ptr<const Regression> fit = regression(block);
          const Robinson& line = fit->line;
          if (line.status != Status::kOk) return Projection(kNaN, line.status);
          const auto [news, status] =
              fit->news.value((rows.y[last] - centre_) / rows_.sd);
          const double offset = multiply(rows.x.slice(last, 1), line.pi)[0];
          const bool constrained = line.pi != line.unconstrained;
          const bool sound =
              status == Status::kOk || status == Status::kWidened;
          return Projection(rows_.sd * rows_.sd * (news + offset),
                            sound && constrained ? Status::kEdge : status);
        });
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), centre_), {}};
  }

 private:
  struct Regression {
    Regression(SemiarchData rows, const std::optional<GaussianGrid>& grid,
               NewsSmoother how)
        : data(std::move(rows)),
          line(grid ? estimate_pi(data, *grid, false) : Robinson()),
          news(data, line.status == Status::kOk ? line.pi : Vec(data.x.cols()),
               how) {}

    SemiarchData data;
    Robinson line;
    LocalLikelihood news;
  };

  // Those of the first steps are kept for later origins, while they are small.
  std::shared_ptr<const Regression> regression(Block block) {
    constexpr Index kMostRows = 500000;
    const auto kept = regressions_.find(block.last);
    if (kept != regressions_.end()) return kept->second;
    auto made = std::make_shared<const Regression>(
        SemiarchData(rows_.data, block.outcomes(rows_.squares)), grid_, how_);
    if (length(regressions_) * rows_.data.size() < kMostRows)
      regressions_[block.last] = made;
    return made;
  }

  double centre_;
  SemiarchRows rows_;
  NewsSmoother how_;
  Steps block_ends_;
  const Runtime& runtime_;
  std::optional<GaussianGrid> grid_;
  // By the last step of a block.
  std::map<Index, std::shared_ptr<const Regression>> regressions_;
};

}  // namespace

Estimate Semiarch::estimate(const Rows& window, const Runtime& /*runtime*/) {
  return {{mean(window.y)}, Status::kOk};
}

std::unique_ptr<Forecaster> Semiarch::forecaster(const Rows& window,
                                                 const Estimate& estimate,
                                                 const Runtime& runtime) const {
  return std::make_unique<SemiarchForecaster>(spec_, window, estimate.theta[0],
                                              runtime);
}

}  // namespace npvol
