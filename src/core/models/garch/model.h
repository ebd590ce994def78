// The GARCH family for the window engine. Its parameters are the mean and then
// the terms of GarchRecursion.
#ifndef NPVOL_CORE_MODELS_GARCH_MODEL_H_
#define NPVOL_CORE_MODELS_GARCH_MODEL_H_

#include "core/models/garch/fit.h"
#include "core/models/garch/state.h"
#include "core/window/model.h"

namespace npvol {

enum class GarchMean : unsigned char { kSample, kEstimate, kZero };

// How a covariate goes on beyond the origin: as a multiple of the variance, by
// an AR(1), or by whichever suits it.
enum class Carry : unsigned char { kChoose, kVariance, kAutoregression };

struct GarchSpec {
  bool asymmetric = false;
  bool has_beta = true;
  bool positive = true;
  GarchMean mean = GarchMean::kSample;
  Carry carry = Carry::kChoose;
  // Whether an estimate that explodes is made again on winsorised returns.
  bool stabilise = false;
  GarchType type = GarchType::kGarch;
  bool student = false;
};

class Garch : public Model {
 public:
  explicit Garch(const GarchSpec& spec) : spec_(spec) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override {
    return estimate(window, false, runtime);
  }
  Estimate estimate(const Rows& window, bool inference, const Runtime& runtime);
  const GarchFit& last_fit() const { return fit_; }

  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override { return 6 + window.x.cols(); }

 private:
  GarchSpec spec_;
  GarchFit fit_;
};

// For each covariate, the multiple of the variance that it is expected to be,
// or NaN if it follows an AR(1).
Vec variance_multiples(const Rows& window, Span theta, Carry carry);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_MODEL_H_
