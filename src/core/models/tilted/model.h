// The variance function of Xu and Phillips (2011) for the window engine. Its
// parameters are the residuals about the mean, one for each row that has its
// lags. Covariates are of the same row as the response.
#ifndef NPVOL_CORE_MODELS_TILTED_MODEL_H_
#define NPVOL_CORE_MODELS_TILTED_MODEL_H_

#include "core/models/tilted/variance.h"
#include "core/window/model.h"

namespace npvol {

enum class TiltedMean : unsigned char { kEstimate, kZero, kKnown };

struct TiltedSpec {
  VarianceForm variance;
  TiltedMean mean = TiltedMean::kEstimate;
  Smoother mean_smoother;
  Index lags = 1;    // Of the series itself; zero where there are covariates.
  Steps block_ends;  // See Block.
};

class Tilted : public Model {
 public:
  explicit Tilted(TiltedSpec spec) : spec_(std::move(spec)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override {
    return window.size() - spec_.lags;
  }

 private:
  TiltedSpec spec_;
};

// Paths of an autoregression, one for each column of shocks. The mean and
// variance functions are constant beyond the data, so that no path explodes.
Matrix simulate_tilted(const TiltedSpec& spec, const Rows& window,
                       Span residuals, MatrixView shocks,
                       const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TILTED_MODEL_H_
