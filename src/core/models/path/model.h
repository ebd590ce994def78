// The path model for the window engine. Its parameters are the coefficients of
// path_shapes(). Everything else is computed from the window. So the forecasts
// of saved fits depend on the constants in this folder, and a change to those
// constants needs a migration of saved fits.
#ifndef NPVOL_CORE_MODELS_PATH_MODEL_H_
#define NPVOL_CORE_MODELS_PATH_MODEL_H_

#include "core/models/path/forecast.h"

namespace npvol {

class PathModel : public Model {
 public:
  explicit PathModel(const PathSpec& spec) : spec_(spec) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override;
  double working(double y) const override { return std::log(y); }

 private:
  PathSpec spec_;
  WindowDays days_;  // Of the last estimate's window.
  // The last estimate's window, which its forecaster takes over.
  mutable std::unique_ptr<PathWindow> prepared_;
  Span prepared_for_;
};

// The smallest number of rows that a fit needs, not counting gaps.
constexpr Index kLeastPathRows = 30;

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_MODEL_H_
