// Solves the equations of parts.h.
#ifndef NPVOL_CORE_MODELS_GARCH_EQUATIONS_H_
#define NPVOL_CORE_MODELS_GARCH_EQUATIONS_H_

#include <algorithm>
#include <array>

#include "core/models/garch/parts.h"

namespace npvol {

// The values of every signal on consecutive rows, and on the earlier rows that
// their lags need.
class Signals {
 public:
  Signals(Index before, Index rows, Index covariates)
      : before_(before),
        values_(before + rows + 1, Signal::kCovariates + covariates) {}

  Index before() const { return before_; }
  Index rows() const { return values_.rows() - before_ - 1; }
  // Row zero of a signal.
  double* operator[](Index signal) { return &values_(before_, signal); }
  Span lagged(Index signal, Index lag = 0) const {
    return values_.col(signal).slice(before_ - lag, rows());
  }
  // Signals for the next `rows` rows. Their earlier rows are copied from the
  // end of this object.
  Signals next(Index rows) const;
  // Sets the data to the returns from row `first` on, less `centre`.
  void load(Span y, MatrixView x, Index first, double centre);

 private:
  Index before_;
  Matrix values_;
};

class GarchEquations {
 public:
  GarchEquations(const GarchSpec& spec, Index columns);

  const GarchSpec& spec() const { return spec_; }
  const GarchLayout& at() const { return at_; }
  const GarchTerms& terms() const { return terms_; }
  bool has(Index equation) const { return has_[equation]; }
  // Equations of one stage depend on each other. An earlier stage never depends
  // on a later one, so it can be solved for all rows first.
  Index stage(Index equation) const;
  static constexpr Index kStages = 3;

  // The first row of the data has no covariates. If the mean needs them, the
  // equations begin on the second row.
  Index first_row() const { return spec_.mean.covariates.empty() ? 0 : 1; }
  // Whether the state of the first row is the start variance itself. Otherwise
  // it follows from earlier rows that had that variance.
  bool starts_fixed() const {
    return first_row() == 0 &&
           (!spec_.is(GarchType::kGarch) || at_.variance_covariates() > 0);
  }
  // The signals before the first row, for that variance.
  Signals start(double variance) const;

  // Finds every signal from the data. With `fixed`, the first row's states
  // repeat those before it. `mean_known` says that the shocks are there
  // already, and cannot have changed.
  void filter(Span theta, Signals& signals, bool fixed,
              bool mean_known = false) const;

  // The two news signals of a shock. It is z for EGARCH, and e for the others.
  std::array<double, 2> news(double shock) const {
    const double size = spec_.in_variance() ? shock * shock : std::abs(shock);
    if (spec_.is(GarchType::kEgarch)) return {size, shock};
    const double down =
        size * static_cast<double>(spec_.asymmetric && shock < 0.0);
    return {size - down, down};
  }
  double sd_of(double state) const {
    if (spec_.is(GarchType::kEgarch)) return std::exp(0.5 * state);
    return spec_.in_variance() ? std::sqrt(state) : state;
  }

 private:
  // The last stage that a signal depends on. From the next stage on, the signal
  // is known on all rows.
  Index source_stage(Index signal) const;
  void solve_stage(Index which, Span theta, Signals& signals, bool fixed) const;
  void solve_plain_egarch(Span theta, Signals& signals, Index first) const;

  GarchSpec spec_;
  GarchLayout at_;
  Index columns_;
  GarchTerms terms_;
  std::array<bool, Signal::kEquations> has_ = {};
};

// Holds each term's weight and a pointer to its signal, so that an equation can
// be summed quickly row by row.
class RowSums {
 public:
  void add(const GarchTerm& term, Span theta, Signals& signals) {
    tied_[term.equation].push_back(
        {term.weight(theta), signals[term.signal] - term.lag});
  }
  double sum(Index equation, Index t, double from = 0.0) const {
    for (const Tied& term : tied_[equation])
      from += term.weight * term.values[t];
    return from;
  }

 private:
  struct Tied {
    double weight;
    const double* values;
  };
  std::array<std::vector<Tied>, Signal::kEquations> tied_;
};

// Runs the equations forward, where the shocks are given and the returns are
// not. For each row, call the three functions in their order.
class GarchStepper {
 public:
  GarchStepper(const GarchEquations& equations, Span theta, Signals& signals);

  // Finds the row's state. With `fixed`, it repeats the state before it.
  double state(Index t, bool fixed = false);
  // The row's expected return, given its standard deviation.
  double mean(Index t, double sd);
  // Completes the row.
  void close(Index t, double shock, std::array<double, 2> news);

 private:
  Signals& signals_;
  RowSums sums_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_EQUATIONS_H_
