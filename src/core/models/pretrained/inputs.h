// The inputs of the pretrained model. Each input uses only its own row and
// earlier rows. No input depends on the units of the returns or of the measure.
// The package's weights were trained on exactly these inputs. So a change here
// needs another version of the weights, and the existing code must stay for the
// existing version.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_INPUTS_H_
#define NPVOL_CORE_MODELS_PRETRAINED_INPUTS_H_

#include "core/models/pretrained/seasons.h"

namespace npvol {

// The series that an asset has. Each kind has its own networks.
enum class Sources : unsigned char { kReturns, kBoth, kMeasure };

// One asset's rows. A series that the asset lacks is empty.
struct History {
  Sources sources() const {
    if (returns.empty()) return Sources::kMeasure;
    return measure.empty() ? Sources::kReturns : Sources::kBoth;
  }
  Index size() const { return std::max(returns.size(), measure.size()); }

  Span returns;
  Span measure;
  Span days;  // Since 1970-01-01.
};

// No forecast is made from fewer rows.
constexpr Index kFewestRows = 15;

// A number for the variance of returns, and then one for the measure.
using TargetPair = std::array<double, 2>;

class PretrainedInputs {
 public:
  PretrainedInputs(Sources sources, bool dated)
      : sources_(sources), seasons_(dated) {}

  // Takes in the next row of the history.
  void advance(const History& history);
  Index rows() const { return rows_; }
  // The squared return and the measure of the last row.
  const TargetPair& outcomes() const { return outcomes_; }
  // The levels that the forecasts are multiples of. A level is NaN if the asset
  // lacks that series, or if the series has not moved yet.
  TargetPair scales() const;
  // The mean return that is subtracted from the next return. It is zero unless
  // the mean is over three standard errors from zero, as it is for a cash fund.
  // Otherwise it is the mean, shrunk toward zero.
  double drift() const;
  // Overwrites `inputs`.
  void fill(Vec& inputs) const;

 private:
  bool has_returns() const { return sources_ != Sources::kMeasure; }
  void add_surprise(double day, double variance, double square, double z);
  void append_levels(Vec& inputs) const;
  void append_habits(Vec& inputs) const;

  Sources sources_;
  Index rows_ = 0;
  TargetPair outcomes_ = {kNaN, kNaN};
  // The day's `variance` is the measure, or else the squared return.
  double level_ = 0.0;  // A robust recent level of the day's variance.
  double ratio_ = 1.0;  // The ratio of the squared return to that variance.
  std::array<double, 2> last_variances_ = {};
  std::array<double, 2> last_shocks_ = {};
  double last_surprise_ = 0.0;
  FadingMeans variances_{1, 2, 4, 8, 16, 32, 64, 128, 256, 1024};
  FadingMeans sizes_{1, 2, 4, 8, 16, 32, 64, 128, 256, 1024};
  FadingMeans squares_{2, 8, 32, 128, 1024};
  FadingMeans falls_{2, 8, 32};
  FadingMeans trends_{1, 2, 4, 8, 16, 32, 64, 128};
  FadingMean return_size_{256.0};
  FadingMean drift_{128.0};
  FadingMean raw_square_{128.0};
  FadingMeans surprises_{4, 256};
  FadingMeans squared_surprises_{32, 512};
  // The slow means that append_habits() lists.
  std::vector<FadingMean> habits_{10, FadingMean(512.0)};
  FadingMeans zeros_{8, 64};
  Seasons seasons_;
};

// How many inputs there are.
Index input_count(Sources sources);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_INPUTS_H_
