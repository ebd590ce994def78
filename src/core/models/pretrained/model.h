// The pretrained model for the window engine. It has nothing to estimate, and
// reads every row that it is given.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_MODEL_H_
#define NPVOL_CORE_MODELS_PRETRAINED_MODEL_H_

#include "core/models/pretrained/inputs.h"
#include "core/models/pretrained/network.h"
#include "core/window/model.h"

namespace npvol {

// The series y is the one that is forecast. A column of x is the other one.
struct PretrainedSpec {
  bool of_measure = false;
  // Sets of networks, and the last day of each set's training data, ascending.
  std::vector<Networks> sets;
  Vec trained_to;
};

class Pretrained : public FixedModel {
 public:
  explicit Pretrained(PretrainedSpec spec) : spec_(std::move(spec)) {}

  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;

 private:
  PretrainedSpec spec_;
};

// Simulates the series y. Each return is its forecast standard deviation times
// its shock, and each measure is its forecast times its shock. A row without a
// forecast stays as observed, and so does x. The forecasts are kept within the
// `limits`, because the model has no fixed level to return to.
Vec pretrained_simulate(const PretrainedSpec& spec, Rows rows, Span shocks,
                        std::pair<double, double> limits);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_MODEL_H_
