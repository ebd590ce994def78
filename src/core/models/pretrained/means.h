// Exponential means that can be used from their first value.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_MEANS_H_
#define NPVOL_CORE_MODELS_PRETRAINED_MEANS_H_

#include <cmath>
#include <initializer_list>

#include "core/base/types.h"

namespace npvol {

// The weights halve every `life` values, and are divided by their sum.
class FadingMean {
 public:
  explicit FadingMean(double life) : kept_(std::exp2(-1.0 / life)) {}

  void add(double value) {
    weight_ = kept_ * weight_ + 1.0;
    mean_ += (value - mean_) / weight_;
  }
  double mean() const { return mean_; }
  // The sum of the weights, where the last value has a weight of one.
  double weight() const { return weight_; }
  // The mean, as if there had also been `zeros` values of zero.
  double shrunk(double zeros) const {
    return mean_ * weight_ / (weight_ + zeros);
  }
  // The weighted sum, divided by the standard deviation that it would have for
  // independent values of variance one.
  double trend() const {
    return mean_ * weight_ * std::sqrt(1.0 - kept_ * kept_);
  }

 private:
  double kept_;
  double weight_ = 0.0;
  double mean_ = 0.0;
};

// Means of one series, with several half-lives.
class FadingMeans {
 public:
  FadingMeans(std::initializer_list<double> lives)
      : means_(lives.begin(), lives.end()) {}

  void add(double value) {
    for (FadingMean& mean : means_) mean.add(value);
  }
  auto begin() const { return means_.begin(); }
  auto end() const { return means_.end(); }
  const FadingMean& operator[](Index k) const { return means_[k]; }

 private:
  std::vector<FadingMean> means_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_MEANS_H_
