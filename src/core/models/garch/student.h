// The constants of Student's t with unit variance.
#ifndef NPVOL_CORE_MODELS_GARCH_STUDENT_H_
#define NPVOL_CORE_MODELS_GARCH_STUDENT_H_

namespace npvol {

// A function of the degrees of freedom, with its two derivatives in them.
struct Expansion {
  double value = 0.0;
  double slope = 0.0;
  double second = 0.0;
};

// The log of the density at zero.
Expansion student_log_peak(double degrees);

// The mean absolute value, with its slope alone. Infinite degrees are normal.
Expansion student_mean_size(double degrees);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_STUDENT_H_
