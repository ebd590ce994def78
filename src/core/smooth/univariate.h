// Local constant and local linear smoothing on one covariate, in linear time
// after the sort.
#ifndef NPVOL_CORE_SMOOTH_UNIVARIATE_H_
#define NPVOL_CORE_SMOOTH_UNIVARIATE_H_

#include <optional>

#include "core/base/runtime.h"
#include "core/smooth/kernel.h"
#include "core/smooth/sample.h"

namespace npvol {

// Stores everything that does not depend on the bandwidth, so that a bandwidth
// search sorts the data only once.
class UnivariateSmoother {
 public:
  // `at` is ignored under leave-one-out.
  UnivariateSmoother(Span x, Span y, Span at, const SmoothOptions& options);

  const Groups& targets() const { return at_ ? *at_ : sample_.groups; }
  // Fills `out`, which has one entry per target, in the order of
  // targets().order.
  void run_sorted(double h, const Runtime& runtime, Smooth& out) const;
  // The same in the order that the targets were given.
  Smooth run(double h, const Runtime& runtime) const;

 private:
  SmoothOptions options_;
  Sample sample_;
  std::optional<Groups> at_;
  Vec least_bandwidth_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_UNIVARIATE_H_
