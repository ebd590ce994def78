// The regressors by which pooling corrects a forecast. ?vol_pool lists them.
#ifndef NPVOL_CORE_ASSETS_NEWS_H_
#define NPVOL_CORE_ASSETS_NEWS_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

// Matrices are as in standardise.h.
struct PoolData {
  MatrixView forecasts;  // One-step forecasts, by their origins.
  MatrixView ratios;     // Each date's outcome over its forecast.
  MatrixView shocks;     // Standardised returns.
  MatrixView closes;     // On each date, a larger number is a later close.
  Span days;             // Each date in days.
};

// The steps that a forecast is summed over.
struct Reach {
  Index first = 1;
  Index last = 1;
};

// Transforms the ratio of an outcome to its forecast for the regression. Like
// the log, the transform has slope 1 at a ratio of 1. Unlike the log, it is
// bounded, so a zero or an outlier cannot dominate the regression.
double surprise_of(double ratio);

class News {
 public:
  static constexpr Index kTerms = 14;

  explicit News(const PoolData& data);

  // The dates on which the asset makes a forecast.
  const std::vector<Index>& dates(Index asset) const { return dates_[asset]; }
  // The regressors, with a row for each of those dates.
  Matrix terms(Index asset, Reach reach) const;
  // Whether no other asset has had a row in the last ten dates.
  bool is_alone(Index date, Index asset) const;

 private:
  enum Signal : unsigned char { kSurprise, kShock, kLevel, kSignals };

  Matrix common_part(const Matrix& values) const;
  Vec column(const Matrix& values, Index asset) const;
  void add_anniversaries(Index asset, Span relative, Reach reach,
                         Matrix& terms) const;

  PoolData data_;
  std::vector<std::vector<Index>> dates_;
  std::array<Matrix, kSignals> signals_, common_;
  std::vector<Index> rows_before_;  // All assets' rows before each date.
};

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_NEWS_H_
