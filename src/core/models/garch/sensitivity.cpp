#include "core/models/garch/sensitivity.h"

#include "core/base/linalg.h"

namespace npvol {
namespace {

template <typename Value>
void set_rows(Vec& to, Index rows, const Value& value) {
  to.resize(rows);
  for (Index t = 0; t < rows; ++t) to[t] = value(t);
}

// Writes the values times a factor, in a vector of their length.
void set_scaled(Vec& to, Span values, double factor) {
  to.resize(values.size());
  write_scaled(values, 0.0, factor, to.data());
}

}  // namespace

GarchSensitivity::GarchSensitivity(const GarchEquations& equations, Index rows)
    : equations_(equations), rows_(rows), first_(), room_(rows) {
  const GarchLayout& at = equations.at();
  for (Index equation = 0; equation < Signal::kEquations; ++equation) {
    const bool last = equations.stage(equation) + 1 == GarchEquations::kStages;
    first_[equation] = !equations.has(equation) ? at.shape : last ? 0 : at.mu;
    slopes_[equation] = Matrix(rows, at.shape - first_[equation]);
  }
}

template <typename Visit>
void GarchSensitivity::visit_sources(Index signal, const Visit& visit) const {
  if (signal < Signal::kEquations) {
    if (varies(signal)) visit(signal, Span());
  } else if (signal < Signal::kOne) {
    const RowSlopes& news = news_[signal - Signal::kEquations];
    if (!news.e.empty()) visit(Signal::kShock, Span(news.e));
    if (!news.s.empty()) visit(Signal::kState, Span(news.s));
  }
}

void GarchSensitivity::differentiate_news(const Signals& signals,
                                          Span inverse_sd) {
  const GarchSpec& spec = equations_.spec();
  const bool logged = spec.is(GarchType::kEgarch);
  const Span e = signals.lagged(Signal::kShock);
  for (Index side = 0; side < (spec.asymmetric ? 2 : 1); ++side) {
    RowSlopes& news = news_[side];
    if (logged) {
      set_scaled(news.s, signals.lagged(Signal::kUpNews + side), -0.5);
      set_scaled(news.ss, news.s, -0.5);
    }
    if (!varies(Signal::kShock)) continue;
    // The news of a unit shock of each sign.
    const double unit[2] = {equations_.news(1.0)[side],
                            equations_.news(-1.0)[side]};
    if (spec.in_variance()) {
      set_rows(news.ee, rows_, [&](Index t) { return 2.0 * unit[e[t] < 0.0]; });
      news.e.resize(rows_);
      multiply_each(news.ee, e, news.e.data());
      continue;
    }
    const double slope[2] = {unit[0], -unit[1]};
    set_rows(news.e, rows_, [&](Index t) { return slope[e[t] < 0.0]; });
    if (!logged) continue;
    multiply_each(news.e, inverse_sd, news.e.data());
    set_scaled(news.es, news.e, -0.5);
  }
  if (!spec.mean.in_mean) return;
  RowSlopes& sd = news_[Signal::kSd - Signal::kEquations];
  if (logged) {
    set_scaled(sd.s, signals.lagged(Signal::kSd), 0.5);
    set_scaled(sd.ss, sd.s, 0.5);
  } else if (spec.in_variance()) {
    set_scaled(sd.s, inverse_sd, 0.5);
    set_rows(sd.ss, rows_,
             [&](Index t) { return -2.0 * sd.s[t] * sd.s[t] * sd.s[t]; });
  } else {
    sd.s.assign(rows_, 1.0);
  }
}

void GarchSensitivity::weigh_links(Span theta) {
  for (Link& link : links_) link.weights.assign(rows_, 0.0);
  for (const GarchTerm& term : equations_.terms()) {
    visit_sources(term.signal, [&](Index from, Span slopes) {
      auto link = std::find_if(links_.begin(), links_.end(), [&](auto& one) {
        return one.to > term.equation ||
               (one.to == term.equation && one.from == from &&
                one.lag == term.lag);
      });
      if (link == links_.end() || link->to > term.equation)
        link = links_.insert(link, {term.equation, from, term.lag, Vec(rows_)});
      Vec& weights = link->weights;
      if (slopes.empty()) {
        write_scaled(weights, -term.weight(theta), 1.0, weights.data());
      } else {
        add_multiple(slopes, term.weight(theta), weights.data());
      }
    });
  }
}

void GarchSensitivity::run_forward(Span theta, const Signals& signals,
                                   Span inverse_sd) {
  differentiate_news(signals, inverse_sd);
  weigh_links(theta);
  for (Matrix& slopes : slopes_) {
    if (slopes.cols() > 0)
      std::fill_n(&slopes(0, 0), rows_ * slopes.cols(), 0.0);
  }
  const auto column = [&](Index equation, Index parameter) {
    return &slopes_[equation](0, parameter - first_[equation]);
  };
  for (const GarchTerm& term : equations_.terms()) {
    if (term.parameter == GarchTerm::kFixed) continue;
    const Index skipped =
        equations_.starts_fixed() && term.equation <= Signal::kState ? 1 : 0;
    add_multiple(signals.lagged(term.signal, term.lag).from(skipped),
                 term.factor, column(term.equation, term.parameter) + skipped);
  }
  const Index end = equations_.at().shape;
  struct Feedback {
    double* to;
    const double* from;
    const double* weights;
    Index lag;
    Index count;
  };
  for (Index stage = 0; stage < GarchEquations::kStages; ++stage) {
    std::vector<Feedback> inner;
    for (const Link& link : links_) {
      if (equations_.stage(link.to) != stage || link.lag >= rows_) continue;
      const Index first = first_[link.from];
      if (is_inner(link)) {
        inner.push_back({column(link.to, first), column(link.from, first),
                         link.weights.data(), link.lag, (end - first) * rows_});
        continue;
      }
      for (Index j = first; j < end; ++j) {
        multiply_each(link.weights, slope(link.from, j), room_.data());
        add_multiple(Span(room_).slice(0, rows_ - link.lag), 1.0,
                     column(link.to, j) + link.lag);
      }
    }
    const Index n = inner.empty() ? 0 : rows_;
    for (Index t = 0; t < n; ++t) {
      for (const Feedback& link : inner) {
        const Index source = t - link.lag;
        if (source < 0) continue;
        const double weight = link.weights[source];
        for (Index at = 0; at < link.count; at += n)
          link.to[at + t] += weight * link.from[at + source];
      }
    }
  }
}

void GarchSensitivity::run_backward(const RowSlopes& loss) {
  for (Index equation = 0; equation < Signal::kEquations; ++equation) {
    if (varies(equation)) adjoints_[equation].assign(rows_, 0.0);
  }
  adjoints_[Signal::kState] = loss.s;
  if (varies(Signal::kShock)) adjoints_[Signal::kShock] = loss.e;
  struct Feedback {
    const double* to;
    double* from;
    const double* weights;
    Index lag;
  };
  for (Index stage = GarchEquations::kStages - 1; stage >= 0; --stage) {
    std::vector<Feedback> inner;
    for (auto link = links_.rbegin(); link != links_.rend(); ++link) {
      if (equations_.stage(link->to) != stage || !is_inner(*link)) continue;
      inner.push_back({adjoints_[link->to].data(), adjoints_[link->from].data(),
                       link->weights.data(), link->lag});
    }
    if (inner.size() == 1 && inner[0].lag == 1) {
      // The usual case, whose sum can stay in a register.
      const Feedback link = inner[0];
      double later = link.from[rows_ - 1];
      for (Index t = rows_ - 2; t >= 0; --t)
        link.from[t] = later = link.from[t] + link.weights[t] * later;
      inner.clear();
    }
    for (Index t = inner.empty() ? -1 : rows_ - 1; t >= 0; --t) {
      for (const Feedback& link : inner) {
        const Index source = t - link.lag;
        if (source >= 0) link.from[source] += link.weights[source] * link.to[t];
      }
    }
    for (const Link& link : links_) {
      if (equations_.stage(link.to) != stage || is_inner(link) ||
          link.lag >= rows_)
        continue;
      const Span later = Span(adjoints_[link.to]).from(link.lag);
      multiply_each(later, link.weights, room_.data());
      add_multiple(Span(room_).slice(0, later.size()), 1.0,
                   adjoints_[link.from].data());
    }
  }
}

// Adds the sums over the rows of the weights times the derivatives of two
// equations. For one equation with itself, it adds half of that.
void GarchSensitivity::add_products(Span weights, Index left, Index right,
                                    Matrix& half) {
  const Index end = equations_.at().shape;
  for (Index j = first_[right]; j < end; ++j) {
    multiply_each(weights, slope(right, j), room_.data());
    for (Index i = first_[left]; i < (left == right ? j + 1 : end); ++i) {
      half(i, j) +=
          (left == right && i == j ? 0.5 : 1.0) * dot(room_, slope(left, i));
    }
  }
}

void GarchSensitivity::add_hessian(Span theta, RowSlopes& loss, Matrix& half) {
  run_backward(loss);
  for (const GarchTerm& term : equations_.terms()) {
    if (!varies(term.equation) || term.lag >= rows_) continue;
    const Span later = Span(adjoints_[term.equation]).from(term.lag);
    const Span product(room_.data(), later.size());
    // A term is a parameter times a signal, and the signal has derivatives too.
    visit_sources(term.signal, [&](Index from, Span slopes) {
      if (term.parameter == GarchTerm::kFixed) return;
      if (!slopes.empty()) multiply_each(later, slopes, room_.data());
      for (Index j = first_[from]; j < equations_.at().shape; ++j) {
        half(term.parameter, j) +=
            term.factor * dot(slopes.empty() ? later : product, slope(from, j));
      }
    });
    if (term.signal < Signal::kEquations || term.signal >= Signal::kOne)
      continue;
    const RowSlopes& news = news_[term.signal - Signal::kEquations];
    for (const auto part : {&RowSlopes::ee, &RowSlopes::es, &RowSlopes::ss}) {
      if ((news.*part).empty()) continue;
      multiply_each(later, news.*part, room_.data());
      add_multiple(product, term.weight(theta), (loss.*part).data());
    }
  }
  add_products(loss.ss, Signal::kState, Signal::kState, half);
  add_products(loss.es, Signal::kState, Signal::kShock, half);
  add_products(loss.ee, Signal::kShock, Signal::kShock, half);
}

}  // namespace npvol
