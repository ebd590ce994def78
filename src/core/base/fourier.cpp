#include "core/base/fourier.h"

#include <algorithm>
#include <complex>
#include <unsupported/Eigen/FFT>

namespace npvol {

struct Convolver::Plan {
  using Spectrum = std::vector<std::complex<double>>;

  Spectrum transform(Span values) {
    Vec padded(size, 0.0);
    std::copy(values.begin(), values.end(), padded.begin());
    Spectrum out(size / 2 + 1);
    fft.fwd(out.data(), padded.data(), size);
    return out;
  }

  Eigen::FFT<double> fft;
  Index size = 8;
  Spectrum series;
};

Convolver::Convolver() : plan_(std::make_unique<Plan>()) {
  plan_->fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
}

void Convolver::take(Span series) {
  for (plan_->size = 8; plan_->size < 2 * series.size();) plan_->size *= 2;
  plan_->series = plan_->transform(series);
}

Convolver::~Convolver() = default;

Vec Convolver::filter(Span weights) {
  Plan::Spectrum product = plan_->transform(weights);
  for (Index k = 0; k < length(product); ++k) product[k] *= plan_->series[k];
  Vec out(plan_->size);
  plan_->fft.inv(out.data(), product.data(), plan_->size);
  out.resize(weights.size());
  return out;
}

}  // namespace npvol
