// GARCH-MIDAS for the window engine. Its covariates are the columns of
// PeriodLags, and its parameters are the `terms` of fit.h.
#ifndef NPVOL_CORE_MODELS_MIDAS_MODEL_H_
#define NPVOL_CORE_MODELS_MIDAS_MODEL_H_

#include "core/models/midas/fit.h"
#include "core/window/model.h"

namespace npvol {

class Midas : public Model {
 public:
  explicit Midas(MidasSpec spec) : spec_(spec) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  GarchFit fit(const Rows& window, bool inference,
               const Runtime& runtime) const;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override {
    return MidasAt::kCount + 1;
  }

 private:
  MidasSpec spec_;
};

// The two components on each row. They are NaN until the lags are there.
struct MidasComponents {
  Vec tau;
  Vec g;
};
MidasComponents midas_components(Span terms, const Rows& rows);

// Returns that start from this `g`, for each column of standard shocks.
Matrix midas_returns(Span terms, double g, Span tau, MatrixView shocks);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_MIDAS_MODEL_H_
