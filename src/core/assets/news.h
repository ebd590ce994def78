// The regressors by which pooling corrects a forecast. ?vol_pool lists them.
#ifndef NPVOL_CORE_ASSETS_NEWS_H_
#define NPVOL_CORE_ASSETS_NEWS_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

// Matrices are as in standardise.h.
struct PoolData {
  MatrixView forecasts;  // Of one step, on the date that they are made.
  MatrixView ratios;     // Each date's outcome over its forecast.
  MatrixView shocks;     // Standardised returns.
  MatrixView closes;     // Any numbers in the order of the date's closes.
  Span days;             // Each date in days.
};

// The steps that a forecast is summed over.
struct Reach {
  Index first = 1;
  Index last = 1;
};

// The scale on which an outcome over its forecast is regressed. It has the
// slope of the log at one, and a zero or a wild day cannot swamp it.
double surprise_of(double ratio);

class News {
 public:
  static constexpr Index kTerms = 14;

  explicit News(const PoolData& data);

  // The dates on which the asset makes a forecast.
  const std::vector<Index>& dates(Index asset) const { return dates_[asset]; }
  // A row for each of those.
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
  std::vector<Index> rows_before_;  // Of all assets, before each date.
};

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_NEWS_H_
