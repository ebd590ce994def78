#include "core/models/pretrained/train.h"

#include <algorithm>

#include "core/base/random.h"
#include "core/base/simd.h"

namespace npvol {
namespace {

constexpr Index kBatch = 512;
// A larger outcome over its forecast pulls no harder than this.
constexpr float kMostRatio = 100.0F;

using FloatPack = float __attribute__((vector_size(32)));

// A matrix with any distance between its rows and between its columns.
struct Strided {
  Strided transposed() const { return {values, cols, rows, across, down}; }

  const float* values;
  Index rows;
  Index cols;
  Index down;
  Index across;
};

// Adds a b to c. The rows of b and c have `width` numbers, a multiple of 16.
template <Index kRows>
NPVOL_INLINE void add_rows(const Strided& a, Index row, const float* b,
                           Index width, float* c) {
  for (Index first = 0; first < width; first += 16) {
    FloatPack sums[2 * kRows] = {};
    for (Index k = 0; k < a.cols; ++k) {
      FloatPack left = {};
      FloatPack right = {};
      std::memcpy(&left, b + k * width + first, sizeof(left));
      std::memcpy(&right, b + k * width + first + 8, sizeof(right));
#pragma GCC unroll 4
      for (Index i = 0; i < kRows; ++i) {
        const float value = a.values[(row + i) * a.down + k * a.across];
        sums[2 * i] += value * left;
        sums[2 * i + 1] += value * right;
      }
    }
#pragma GCC unroll 8
    for (Index p = 0; p < 2 * kRows; ++p) {
      float* to = c + (row + p / 2) * width + first + 8 * (p % 2);
      FloatPack old = {};
      std::memcpy(&old, to, sizeof(old));
      old += sums[p];
      std::memcpy(to, &old, sizeof(old));
    }
  }
}

NPVOL_CLONES void add_product(const Strided& a, const float* b, Index width,
                              float* c) {
  Index row = 0;
  for (; row + 4 <= a.rows; row += 4) add_rows<4>(a, row, b, width, c);
  for (; row < a.rows; ++row) add_rows<1>(a, row, b, width, c);
}

// One layer on a batch. Each row of `in` ends with a one, for the intercepts.
struct BatchLayer {
  BatchLayer(Index inputs, Index outputs, Index first)
      : count(inputs),
        width(outputs),
        start(first),
        in(kBatch * (inputs + 1), 1.0F),
        out(kBatch * outputs),
        slopes(kBatch * outputs) {}

  Strided batch() const { return {in.data(), kBatch, count + 1, count + 1, 1}; }

  void forward(const Floats& weights) {
    std::fill(out.begin(), out.end(), 0.0F);
    add_product(batch(), &weights[start], width, out.data());
  }

  void forward(const Floats& weights, const BatchLayer& before) {
    for (Index i = 0; i < kBatch; ++i) {
      for (Index k = 0; k < count; ++k)
        in[i * (count + 1) + k] = swish(before.out[i * before.width + k]);
    }
    forward(weights);
  }

  // Gives the layer `before` the slopes of the loss in its hidden units.
  void backward(const Floats& weights, BatchLayer& before) const {
    Floats turned(width * count);
    for (Index k = 0; k < count; ++k) {
      for (Index j = 0; j < width; ++j)
        turned[j * count + k] = weights[start + k * width + j];
    }
    Floats units(kBatch * count, 0.0F);
    add_product({slopes.data(), kBatch, width, width, 1}, turned.data(), count,
                units.data());
    for (Index i = 0; i < kBatch; ++i) {
      for (Index k = 0; k < count; ++k) {
        const float x = before.out[i * before.width + k];
        const float gate = std::clamp(0.2F * x + 0.5F, 0.0F, 1.0F);
        const float bend = static_cast<float>(std::abs(x) < 2.5F) * 0.2F * x;
        before.slopes[i * before.width + k] =
            units[i * count + k] * (gate + bend);
      }
    }
  }

  Index count;
  Index width;
  Index start;  // Of its weights.
  Floats in;
  Floats out;
  Floats slopes;  // Of the loss, in `out`.
};

class Trainer {
 public:
  Trainer(const Examples& examples, const TrainingPlan& plan, Index network)
      : examples_(examples),
        plan_(plan),
        layout_(examples.width),
        random_(plan.seed, network),
        layers_{BatchLayer(layout_.inputs, Layout::kWide, 0),
                BatchLayer(Layout::kFirst, Layout::kSecond, layout_.second),
                BatchLayer(Layout::kSecond, kOutputs, layout_.third)},
        weights_(layout_.size, 0.0F),
        gradient_(layout_.size),
        momentum_(layout_.size, 0.0F),
        squares_(layout_.size, 0.0F) {
    start_hidden(layers_[0], Layout::kFirst);
    start_hidden(layers_[1], Layout::kSecond);
    for (Index j = 0; j < kKnots; ++j) {
      std::array<double, kKnots> alone = {};
      alone[j] = 1.0;
      for (Index k = 0; k < kKnots; ++k) {
        double sum = 0.0;
        for (Index step = 1; step <= kKnotSteps[k]; ++step)
          sum += at_step(alone.data(), step);
        shares_[k][j] = sum / static_cast<double>(kKnotSteps[k]);
      }
    }
  }

  // The step rises for a twentieth of the time, and then falls to nothing.
  const Floats& run(const Runtime& runtime) {
    const double steps =
        plan_.passes * static_cast<double>(length(examples_.drawn)) / kBatch;
    for (Index step = 1; static_cast<double>(step) < steps; ++step) {
      runtime.poll();
      find_gradient();
      const double done = static_cast<double>(step) / steps;
      move(plan_.rate * std::min(20.0 * done, 1.0 - done), step);
    }
    return weights_;
  }

 private:
  void start_hidden(const BatchLayer& layer, Index units) {
    const double spread = 0.6 / std::sqrt(static_cast<double>(layer.count));
    for (Index k = 0; k < layer.count; ++k) {
      for (Index j = 0; j < units; ++j)
        weights_[layer.start + k * layer.width + j] =
            static_cast<float>(spread * random_.normal());
    }
  }

  void find_gradient() {
    auto& [first, second, third] = layers_;
    std::array<Index, kBatch> rows = {};
    for (Index& row : rows)
      row = examples_.drawn[random_.below(length(examples_.drawn))];
    Floats targets(kBatch * kOutputs);
    for (Index i = 0; i < kBatch; ++i) {
      std::copy_n(&examples_.inputs[rows[i] * first.count], first.count,
                  &first.in[i * (first.count + 1)]);
      std::copy_n(&examples_.targets[rows[i] * kOutputs], kOutputs,
                  &targets[i * kOutputs]);
    }
    first.forward(weights_);
    second.forward(weights_, first);
    third.forward(weights_, second);
    for (Index i = 0; i < kBatch; ++i) {
      const Index linear = i * Layout::kWide + Layout::kFirst;
      Outputs values = {};
      for (Index k = 0; k < kOutputs; ++k) {
        values[k] = std::clamp(
            third.out[i * kOutputs + k] + first.out[linear + k], -9.0F, 9.0F);
      }
      const Outputs slopes = loss_slopes(values, &targets[i * kOutputs]);
      for (Index k = 0; k < kOutputs; ++k) {
        first.slopes[linear + k] = third.slopes[i * kOutputs + k] =
            static_cast<float>(slopes[k]);
      }
    }
    third.backward(weights_, second);
    second.backward(weights_, first);
    std::fill(gradient_.begin(), gradient_.end(), 0.0F);
    for (const BatchLayer& layer : layers_) {
      add_product(layer.batch().transposed(), layer.slopes.data(), layer.width,
                  &gradient_[layer.start]);
    }
  }

  Outputs loss_slopes(Outputs values, const float* targets) const {
    exp_in_place(values.data(), kOutputs);
    Outputs slopes = {};
    for (Index k = 0; k < kOutputs; ++k) {
      if (std::isnan(targets[k])) continue;
      const Index knot = k % kKnots;
      const Index first = k - knot;
      double forecast = 0.0;
      for (Index j = 0; j <= knot; ++j)
        forecast += shares_[knot][j] * values[first + j];
      const double ratio = std::min<double>(targets[k] / forecast, kMostRatio);
      const double slope = plan_.emphasis[k] * (1.0 - ratio) / forecast;
      for (Index j = 0; j <= knot; ++j)
        slopes[first + j] += slope * shares_[knot][j] * values[first + j];
    }
    return slopes;
  }

  void move(double rate, Index step) {
    const auto count = static_cast<double>(step);
    const auto size =
        static_cast<float>(rate * std::sqrt(1.0 - std::pow(0.99, count)) /
                           (1.0 - std::pow(0.9, count)));
    const auto kept = static_cast<float>(1.0 - rate * plan_.decay);
    for (Index k = 0; k < layout_.size; ++k) {
      momentum_[k] += 0.1F * (gradient_[k] - momentum_[k]);
      squares_[k] += 0.01F * (gradient_[k] * gradient_[k] - squares_[k]);
      weights_[k] = kept * weights_[k] -
                    size * momentum_[k] / (std::sqrt(squares_[k]) + 1e-6F);
    }
  }

  const Examples& examples_;
  const TrainingPlan& plan_;
  Layout layout_;
  Random random_;
  std::array<BatchLayer, 3> layers_;
  // What each knot adds to the mean over the steps up to each knot.
  std::array<std::array<double, kKnots>, kKnots> shares_ = {};
  Floats weights_;
  Floats gradient_;
  Floats momentum_;
  Floats squares_;
};

}  // namespace

Matrix train_networks(const Examples& examples, const TrainingPlan& plan,
                      const Runtime& runtime) {
  Matrix weights(Layout(examples.width).size, plan.networks);
  const Runtime inner = runtime.threads == 1 ? runtime : Runtime();
  parallel_for(plan.networks, runtime, [&](Index network) {
    Trainer trainer(examples, plan, network);
    const Floats& found = trainer.run(inner);
    std::copy(found.begin(), found.end(), &weights(0, network));
  });
  return weights;
}

}  // namespace npvol
