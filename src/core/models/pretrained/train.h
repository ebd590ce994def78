// Training the networks of the pretrained model, by AdamW (Loshchilov and
// Hutter, 2019) on the QLIKE of the mean outcome up to each knot.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_TRAIN_H_
#define NPVOL_CORE_MODELS_PRETRAINED_TRAIN_H_

#include <cstdint>

#include "core/models/pretrained/examples.h"

namespace npvol {

struct TrainingPlan {
  Index networks = 0;
  double passes = 0.0;
  double rate = 0.0;   // The largest learning rate.
  double decay = 0.0;  // The weight decay, per unit of the learning rate.
  Vec emphasis;        // The weight of each output's loss.
  std::uint64_t seed = 0;
};

// Gives the `weights` of Networks. Each network has its own random stream and
// runs on one thread, so the result does not depend on the number of threads.
Matrix train_networks(const Examples& examples, const TrainingPlan& plan,
                      const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_TRAIN_H_
