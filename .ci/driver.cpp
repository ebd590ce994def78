// Runs the core without R, so that it can be built for other platforms. Each
// line of output has the name of a job and its numbers. The program fails if
// any job gives other bits on three threads than on one.
#include <cmath>
#include <cstdio>
#include <functional>
#include <string>

#include "core/base/random.h"
#include "core/infer/fluctuation.h"
#include "core/models/arfima/model.h"
#include "core/models/garch/model.h"
#include "core/models/har/model.h"
#include "core/models/kernel/model.h"
#include "core/models/midas/lags.h"
#include "core/models/midas/model.h"
#include "core/models/nonneg/model.h"
#include "core/models/path/model.h"
#include "core/models/realgarch/model.h"
#include "core/models/semiarch/model.h"
#include "core/models/tvc/model.h"
#include "core/risk/shapes.h"
#include "core/window/engine.h"

namespace npvol {
namespace {

constexpr Index kRows = 1200;
constexpr Index kWindow = 1000;

// Weekdays, with returns in percent and a noisy measure of their variance.
struct Market {
  Market() {
    Random random(1, 0);
    double log_variance = 0.0;
    for (Index t = 0; t < kRows; ++t) {
      const double shock = random.normal();
      const Index day = 11323 + t + 2 * (t / 5);
      days.push_back(static_cast<double>(day));
      returns.push_back(std::exp(0.5 * log_variance) * shock);
      measure.push_back(std::exp(log_variance + 0.3 * random.normal()));
      log_variance = 0.96 * log_variance - 0.15 * shock + 0.2 * random.normal();
    }
  }

  Vec days;
  Vec returns;
  Vec measure;
};

using Job = std::function<Vec(const Runtime&)>;

// Forecasts at one and five steps, from a model that is refitted every tenth
// row.
Job backtest(const ModelMaker& maker, Span y, MatrixView x, Span days = {}) {
  return [=](const Runtime& runtime) {
    const Vec shift(x.cols(), 0.0);
    Plan plan = {{}, {1, 5}};
    for (Index end = kWindow; end < kRows; end += 10)
      plan.windows.push_back({end - kWindow, end, true, end % 50 == 0});
    const Engine engine(maker, {y, x, {}, shift, days}, runtime);
    return engine.roll(plan)[0].value.values();
  };
}

bool run(const char* name, const Job& job) {
  const Vec values = job({1});
  std::printf("%s", name);
  for (const double value : values) std::printf(" %.17g", value);
  std::printf("\n");
  if (values == job({3})) return true;
  std::fputs((std::string(name) + ": the threads disagree\n").c_str(), stderr);
  return false;
}

bool run_all() {
  const Market market;
  const Span y = market.returns;
  const Span rv = market.measure;
  const Matrix none(kRows, 0);
  const MatrixView x = as_column(rv);
  const Matrix lags =
      period_lags({Period::kWeek, 8, 0}, market.days, market.days, rv).values;
  GarchSpec gjr;
  gjr.asymmetric = true;
  GarchSpec full = gjr;
  full.mean.level = GarchMean::kEstimate;
  full.mean.ar = 1;
  full.errors = ErrorKind::kSkewed;
  const HarForm form = {{1, 5, 22}};
  Matrix powers(2, 1, -2.0);
  powers(1, 0) = -0.01;
  const std::vector<std::pair<const char*, Job>> jobs = {
      {"gjr", backtest(maker_of<Garch>(gjr), y, none)},
      {"ar_gjr", backtest(maker_of<Garch>(full), y, none)},
      {"midas", backtest(maker_of<Midas>(MidasSpec()), y, lags)},
      {"realized", backtest(maker_of<RealizedGarch>(RealizedSpec{{1}}), y, x)},
      {"kernel",
       backtest(maker_of<KernelVolatility>(KernelSpec{{{0.5}, {}}, 1, {}}), y,
                x)},
      {"semiarch",
       backtest(maker_of<Semiarch>(SemiarchSpec{{0.8, true, 20}, {}}), y, x)},
      {"har", backtest(maker_of<HarModel>(HarSpec{form}), rv, none)},
      {"tvc_har", backtest(maker_of<TvcHar>(TvcSpec{form, {}}), rv, none)},
      {"nonneg", backtest(maker_of<Nonneg>(NonnegSpec{powers}), rv, none)},
      {"arfima", backtest(maker_of<ArfimaModel>(false), rv, none)},
      {"path", backtest(maker_of<PathModel>(PathSpec{true}), rv, as_column(y),
                        market.days)},
      {"tails",
       [&](const Runtime& runtime) {
         const ShapePlan plan = {{1, 10}, {0.01}, true, 16384};
         return tail_shapes(y, {600, 900, 1200}, plan, runtime)
             .quantile.values();
       }},
      {"bootstrap", [&](const Runtime& runtime) {
         BootstrapOptions options;
         options.draws = 99;
         return flipped_maxima(y, {40, 20}, {300}, options, runtime).maxima;
       }}};
  bool agreed = true;
  for (const auto& [name, job] : jobs) agreed = run(name, job) && agreed;
  return agreed;
}

}  // namespace
}  // namespace npvol

int main() { return npvol::run_all() ? 0 : 1; }
