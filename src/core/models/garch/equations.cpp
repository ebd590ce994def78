#include "core/models/garch/equations.h"

#include "core/base/linalg.h"
#include "core/base/recur.h"

namespace npvol {

Signals Signals::next(Index count) const {
  Signals out(before_, count, values_.cols() - Signal::kCovariates);
  for (Index signal = 0; signal < Signal::kOne; ++signal) {
    std::copy_n(values_.col(signal).begin() + rows(), before_,
                out[signal] - before_);
  }
  std::fill_n(out[Signal::kOne], count, 1.0);
  return out;
}

void Signals::load(Span y, MatrixView x, Index first, double centre) {
  write_scaled(y.slice(first, rows()), centre, 1.0, (*this)[Signal::kReturn]);
  const Index lacking = first == 0 ? 1 : 0;
  for (Index j = 0; j < x.cols(); ++j) {
    std::copy_n(x.col(j).begin() + first + lacking - 1, rows() - lacking,
                (*this)[Signal::kCovariates + j] + lacking);
  }
}

GarchEquations::GarchEquations(const GarchSpec& spec, Index columns)
    : spec_(spec),
      at_(spec, columns),
      columns_(columns),
      terms_(variance_terms(spec, at_)) {
  const GarchTerms mean = mean_terms(spec, at_);
  terms_.insert(terms_.end(), mean.begin(), mean.end());
  for (const GarchTerm& term : terms_) has_[term.equation] = true;
}

Index GarchEquations::stage(Index equation) const {
  return spec_.mean.in_mean || equation < Signal::kDeviation
             ? kStages - 1
             : equation - Signal::kDeviation;
}

Index GarchEquations::source_stage(Index signal) const {
  if (signal < Signal::kEquations) return stage(signal);
  if (signal >= Signal::kOne) return -1;
  return stage(spec_.is(GarchType::kEgarch) ? Signal::kState : Signal::kShock);
}

Signals GarchEquations::start(double variance) const {
  Index before = 1;
  for (const GarchTerm& term : terms_) before = std::max(before, term.lag);
  Signals out(before, 0, columns_);
  // The news is the mean of that of a typical rise and a typical fall.
  const double normal_size = ErrorLaw({}).moments().size;
  const double shock =
      spec_.is(GarchType::kEgarch)
          ? normal_size
          : std::sqrt(variance) * (spec_.in_variance() ? 1.0 : normal_size);
  for (Index t = -before; t < 0; ++t) {
    out[Signal::kLongRun][t] = out[Signal::kState][t] =
        spec_.state_of(variance);
    for (Index side = 0; side < 2; ++side) {
      out[Signal::kUpNews + side][t] =
          0.5 * (news(shock)[side] + news(-shock)[side]);
    }
  }
  return out;
}

// The terms whose signals are known are added for all rows at once, and only
// the others go row by row.
void GarchEquations::solve_stage(Index which, Span theta, Signals& signals,
                                 bool fixed) const {
  const Index n = signals.rows();
  std::vector<Index> solved;
  for (Index equation = 0; equation < Signal::kEquations; ++equation) {
    if (!has(equation) || stage(equation) != which) continue;
    solved.push_back(equation);
    std::fill_n(signals[equation], n, 0.0);
  }
  GarchTerms inner;
  for (const GarchTerm& term : terms_) {
    if (stage(term.equation) != which) continue;
    if (source_stage(term.signal) == which) {
      inner.push_back(term);
    } else {
      add_multiple(signals.lagged(term.signal, term.lag), term.weight(theta),
                   signals[term.equation]);
    }
  }
  const bool with_news =
      source_stage(Signal::kUpNews) == kStages - 1 && which == kStages - 1;
  const Index first = fixed && which == kStages - 1 ? 1 : 0;
  if (first > 0) {
    signals[Signal::kLongRun][0] = signals[Signal::kLongRun][-1];
    signals[Signal::kState][0] = signals[Signal::kState][-1];
  }
  if (inner.empty() && !with_news) return;
  if (!with_news && inner.size() == 1 && inner[0].lag == 1) {
    double* values = signals[solved[0]] + first;
    const Vec drive(values, values + n - first);
    return recur(drive, inner[0].weight(theta), values[-1], values);
  }
  if (with_news && !spec_.mean.in_mean && spec_.news_lags == 1 &&
      spec_.state_lags <= 1)
    return solve_plain_egarch(theta, signals, first);
  RowSums sums;
  for (const GarchTerm& term : inner) sums.add(term, theta, signals);
  const bool logged = spec_.is(GarchType::kEgarch);
  for (Index t = 0; t < n; ++t) {
    for (const Index equation : solved) {
      double& value = signals[equation][t];
      if (t >= first || equation > Signal::kState)
        value = sums.sum(equation, t, value);
      if (equation == Signal::kState && spec_.mean.in_mean)
        signals[Signal::kSd][t] = sd_of(value);
    }
    if (!with_news) continue;
    double shock = signals[Signal::kShock][t];
    if (logged) shock *= std::exp(-0.5 * signals[Signal::kState][t]);
    const auto both = news(shock);
    signals[Signal::kUpNews][t] = both[0];
    signals[Signal::kDownNews][t] = both[1];
  }
}

// Each row must wait for the exponential of the row before. With one lag, that
// chain stays in registers.
void GarchEquations::solve_plain_egarch(Span theta, Signals& signals,
                                        Index first) const {
  const double alpha = theta[GarchLayout::kUp];
  const double gamma = spec_.asymmetric ? theta[at_.down] : 0.0;
  const double beta = spec_.state_lags > 0 ? theta[at_.beta] : 0.0;
  const Span shocks = signals.lagged(Signal::kShock);
  double* states = signals[Signal::kState];
  double* sizes = signals[Signal::kUpNews];
  double* z = signals[Signal::kDownNews];
  double state = states[-1];
  double news = alpha * sizes[-1] + gamma * z[-1];
  for (Index t = 0; t < shocks.size(); ++t) {
    if (t >= first) states[t] = state = (states[t] + beta * state) + news;
    const double e = shocks[t];
    const double factor = std::exp(-0.5 * state);
    news = (alpha * std::abs(e) + gamma * e) * factor;
    z[t] = e * factor;
    sizes[t] = std::abs(z[t]);
  }
}

void GarchEquations::filter(Span theta, Signals& signals, bool fixed,
                            bool mean_known) const {
  if (!spec_.mean.in_mean && !mean_known) {
    for (Index which = 0; which + 1 < kStages; ++which)
      solve_stage(which, theta, signals, fixed);
    const Span shocks = signals.lagged(Signal::kShock);
    double* up = signals[Signal::kUpNews];
    double* down = signals[Signal::kDownNews];
    for (Index t = 0; !spec_.is(GarchType::kEgarch) && t < shocks.size(); ++t) {
      const auto both = news(shocks[t]);
      up[t] = both[0];
      down[t] = both[1];
    }
  }
  solve_stage(kStages - 1, theta, signals, fixed);
}

GarchStepper::GarchStepper(const GarchEquations& equations, Span theta,
                           Signals& signals)
    : signals_(signals) {
  for (const GarchTerm& term : equations.terms())
    sums_.add(term, theta, signals);
}

double GarchStepper::state(Index t, bool fixed) {
  for (const Index equation : {Signal::kLongRun, Signal::kState}) {
    signals_[equation][t] =
        fixed ? signals_[equation][t - 1] : sums_.sum(equation, t);
  }
  return signals_[Signal::kState][t];
}

// The shock of a return of zero is minus the mean.
double GarchStepper::mean(Index t, double sd) {
  signals_[Signal::kSd][t] = sd;
  for (const Index equation : {Signal::kDeviation, Signal::kShock})
    signals_[equation][t] = sums_.sum(equation, t);
  return -signals_[Signal::kShock][t];
}

void GarchStepper::close(Index t, double shock, std::array<double, 2> news) {
  signals_[Signal::kDeviation][t] += shock - signals_[Signal::kShock][t];
  signals_[Signal::kShock][t] = shock;
  signals_[Signal::kUpNews][t] = news[0];
  signals_[Signal::kDownNews][t] = news[1];
}

}  // namespace npvol
