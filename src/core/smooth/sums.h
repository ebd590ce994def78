// Kernel-weighted sums at a box of targets, in time linear in the data.
#ifndef NPVOL_CORE_SMOOTH_SUMS_H_
#define NPVOL_CORE_SMOOTH_SUMS_H_

#include <array>

#include "core/smooth/kernel.h"
#include "core/smooth/sample.h"

namespace npvol {

// With s = (x - centre of the targets' box) / h, the sums of K times 1, y, s,
// s y and s^2. A local constant fit needs the first two.
enum Channel { kCount, kResponse, kFirst, kCross, kSecond, kChannels };

struct BoxSums {
  std::array<Vec, kChannels> sum;  // One value per target.
  // Bounds on the absolute error of three of the sums, for any target.
  double count_error = 0.0;
  double response_error = 0.0;
  double second_error = 0.0;
  Index sources = 0;  // The number of groups within reach.
};

// The fast Gauss transform (Greengard and Strain, 1991): power sums in boxes
// one bandwidth wide become a Taylor series about each box of targets.
class GaussianSums {
 public:
  static constexpr Index kTerms = 20;

  GaussianSums(const Sample& sample, double h, bool linear);
  // Returns false, with no sums, where so few points are near that a direct
  // sum is cheaper. The targets lie within half a bandwidth of `centre`.
  bool evaluate(Span targets, double centre, BoxSums& out) const;

 private:
  struct Source {
    std::array<double, kTerms + 2> count;
    std::array<double, kTerms + 2> response;
    double magnitude;
    double radius;
  };

  const Sample& sample_;
  double h_;
  bool linear_;
  std::vector<Box> boxes_;
  std::vector<Source> sources_;
};

// A compact kernel is a polynomial, so running power sums give it exactly. The
// sums grow outward from the centre and are never subtracted from.
void polynomial_sums(const Sample& sample, Kernel kernel, double h, bool linear,
                     Span targets, double centre, BoxSums& out);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_SUMS_H_
