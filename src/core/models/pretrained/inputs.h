// The inputs of the pretrained model. Each rests on its own row and earlier
// rows, and none depends on the units of the returns or of the measure. Shipped
// weights were trained on exactly these inputs, so a change here needs a new
// version of the weights, beside the old code.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_INPUTS_H_
#define NPVOL_CORE_MODELS_PRETRAINED_INPUTS_H_

#include "core/models/pretrained/seasons.h"

namespace npvol {

// The series that an asset has. Each kind has its own networks.
enum class Sources : unsigned char { kReturns, kBoth, kMeasure };

// One asset's rows. What it lacks is empty.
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
  // What the forecasts are relative to. NaN for a series that the asset lacks,
  // and until it has moved.
  TargetPair scales() const;
  // The mean return, as far as it is over three standard errors from zero, as
  // it is for a cash fund. The next return is taken about this.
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
  double level_ = 0.0;  // A robust recent level of that.
  double ratio_ = 1.0;  // Of the squared return to that.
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
