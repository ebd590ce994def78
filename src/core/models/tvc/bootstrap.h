// The wild bootstrap of a HAR with time-varying coefficients.
#ifndef NPVOL_CORE_MODELS_TVC_BOOTSTRAP_H_
#define NPVOL_CORE_MODELS_TVC_BOOTSTRAP_H_

#include "core/infer/bands.h"
#include "core/models/har/design.h"
#include "core/models/tvc/polynomial.h"
#include "core/models/tvc/tvc_har.h"

namespace npvol {

enum class Multiplier { kNormal, kRademacher, kMammen };

// A rebuilt path is explosive when it strays from the data by over ten times
// their range. It is counted and drawn again; after 20 tries the draw is NaN.
struct WildOptions {
  BootstrapOptions bootstrap;
  Multiplier multiplier = Multiplier::kNormal;
};

struct CoefficientDraws {
  // Coefficient by coefficient, at the rows asked for, in units of `scale`.
  Deviations deviations;
  Vec scale;
  Index explosive = 0;
};

// The samples are drawn from the fit at the bandwidth `pilot`. Each deviation
// is a draw's estimate minus that pilot fit.
CoefficientDraws bootstrap_coefficients(const Har& har,
                                        const TvcOptions& options, double pilot,
                                        const std::vector<Index>& rows,
                                        const WildOptions& wild,
                                        const Runtime& runtime);

// The root mean square of each coefficient's t statistic from tvc_pivot(), with
// a row for each tau. The mean is over series that are drawn from the constant
// HAR. It measures a small-sample bias: a kernel window holds too few rows of a
// persistent series to estimate the coefficients without bias.
Matrix pivot_spread(const Har& har, const TvcOptions& options, Span tau,
                    const WildOptions& wild, const Runtime& runtime);

struct ConstancyTest {
  double statistic = kNaN;
  Vec draws;
  Index explosive = 0;
};

// The statistic (RSS0 - RSS1) / RSS1 and its draws under the null: a constant
// HAR when `powers` is empty, and otherwise the calibration with those powers.
// With a `rule`, each draw chooses its own bandwidth, as the data did.
ConstancyTest test_constancy(const Har& har, const TvcOptions& options,
                             std::optional<TvcRule> rule, const Powers& powers,
                             const WildOptions& wild, const Runtime& runtime);

// Tests whether one coefficient is constant, while the others may vary. The
// statistic is the mean squared distance of that coefficient from its own mean,
// measured in standard errors.
ConstancyTest test_coefficient(const Har& har, const TvcOptions& options,
                               std::optional<TvcRule> rule, Index term,
                               const WildOptions& wild, const Runtime& runtime);

// Like test_constancy(), for coefficients that change only at the regression
// rows `starts`. These rows are ascending and above zero. The draws use the
// residuals of the null model, because the residuals of a short subsample are
// too small.
ConstancyTest test_subsamples(const Har& har, const std::vector<Index>& starts,
                              const WildOptions& wild, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TVC_BOOTSTRAP_H_
