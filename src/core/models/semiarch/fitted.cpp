#include "core/models/semiarch/fitted.h"

#include <algorithm>
#include <cmath>

#include "core/base/chebyshev.h"
#include "core/base/qlike.h"
#include "core/base/stats.h"
#include "core/smooth/sample.h"

namespace npvol {
namespace {

constexpr Index kNodes = 17;

bool interpolate(const LocalLikelihood& likelihood, double tolerance,
                 Index first, Index last, std::vector<NewsValue>& out) {
  const Span z = Span(likelihood.data().z).slice(first, last - first);
  const double lower = z[0];
  const double upper = z[z.size() - 1];
  Vec m;
  Vec leverage;
  Status status = Status::kOk;
  for (const double node : Chebyshev::nodes(lower, upper, kNodes)) {
    const NewsValue value = likelihood.solve(node);
    // A widened bandwidth turns a corner from row to row.
    if (value.status == Status::kWidened ||
        (!m.empty() && value.status != status))
      return false;
    status = value.status;
    m.push_back(value.m);
    leverage.push_back(value.leverage);
  }
  const Span offset = Span(likelihood.offset()).slice(first, z.size());
  const double least = *std::min_element(m.begin(), m.end()) +
                       *std::min_element(offset.begin(), offset.end());
  const Chebyshev curve(lower, upper, m);
  if (!(curve.tail() <= tolerance * least)) return false;
  // Leverage soars toward a tail, so it is checked too. If it dipped below zero
  // among crowded rows, each of those would need an exact fit.
  const Chebyshev pull(lower, upper, leverage);
  const double lowest = *std::min_element(leverage.begin(), leverage.end());
  if (lowest > 0.0 && pull.tail() > 0.01 * lowest) return false;
  m = curve(z);
  leverage = pull(z);
  for (Index i = 0; i < z.size(); ++i) {
    out[first + i] = {std::max(m[i], kLeastNews), leverage[i], kNaN, status};
  }
  return true;
}

void fill_panel(const LocalLikelihood& likelihood, double tolerance,
                Index first, Index last, std::vector<NewsValue>& out) {
  const Vec& z = likelihood.data().z;
  Index distinct = 1;
  for (Index i = first + 1; i < last; ++i) distinct += z[i] != z[i - 1] ? 1 : 0;
  if (distinct <= 2 * kNodes) {
    for (Index i = first; i < last; ++i) {
      out[i] =
          i > first && z[i] == z[i - 1] ? out[i - 1] : likelihood.solve(z[i]);
    }
  } else if (!interpolate(likelihood, tolerance, first, last, out)) {
    const double middle = 0.5 * (z[first] + z[last - 1]);
    const Index split =
        std::upper_bound(z.begin() + first, z.begin() + last, middle) -
        z.begin();
    fill_panel(likelihood, tolerance, first, split, out);
    fill_panel(likelihood, tolerance, split, last, out);
  }
}

}  // namespace

std::vector<NewsValue> news_at_rows(const LocalLikelihood& likelihood,
                                    double tolerance, const Runtime& runtime) {
  const SemiarchData& data = likelihood.data();
  std::vector<NewsValue> out(data.size());
  const std::vector<Box> panels =
      make_boxes(data.z, 2.0 * likelihood.bandwidth(), data.size());
  parallel_for(length(panels), runtime, [&](Index p) {
    fill_panel(likelihood, tolerance, panels[p].first, panels[p].last, out);
  });
  return out;
}

Vec leave_one_out_variance(const LocalLikelihood& likelihood,
                           const Runtime& runtime) {
  const SemiarchData& data = likelihood.data();
  const std::vector<NewsValue> fits = news_at_rows(likelihood, 1e-5, runtime);
  Vec variance(data.size());
  parallel_blocks(data.size(), 128, runtime, [&](Index first, Index last) {
    for (Index i = first; i < last; ++i) {
      const double v = fits[i].m + likelihood.offset()[i];
      const double ratio = data.y[i] / v;
      const double pull = fits[i].leverage / (v * v);
      const double rest = 1.0 - pull * (2.0 * ratio - 1.0);
      const double move = pull * (1.0 - ratio) / rest;
      // On a limit there is no leverage, so count the neighbours instead.
      const Index reach = 100;
      const bool crowded =
          i >= reach && i + reach < data.size() &&
          data.z[i + reach] - data.z[i - reach] < 2.0 * likelihood.bandwidth();
      const bool small = (fits[i].status == Status::kOk || crowded) &&
                         pull >= 0.0 && pull < 0.1 && rest > 0.5 &&
                         std::abs(move) < 0.01;
      const double m = small ? std::max(fits[i].m + move * v, kLeastNews)
                             : likelihood.solve(data.z[i], i).m;
      variance[i] = m + likelihood.offset()[i];
    }
  });
  return variance;
}

SemiarchBandwidth choose_semiarch_bandwidth(const SemiarchData& data,
                                            NewsSmoother pilot,
                                            const Runtime& runtime) {
  const Index k = data.x.cols();
  std::vector<Vec> rounds;
  const auto loss = [&](double step) {
    NewsSmoother how = pilot;
    how.h *= std::exp(step);
    const Robinson first_step = estimate_pi(data, how.h);
    if (first_step.status != Status::kOk) return kNaN;
    const double score = quasi_likelihood_loss(
        data.y, leave_one_out_variance(
                    LocalLikelihood(data, first_step.pi, how), runtime));
    if (rounds.empty() || score < rounds.back().back()) {
      rounds.push_back({how.h});
      rounds.back().insert(rounds.back().end(), first_step.pi.begin(),
                           first_step.pi.end());
      rounds.back().push_back(score);
    }
    return score;
  };
  // The pilot is scored first, and is a point of the lattice.
  const double start = loss(0.0);
  SemiarchBandwidth choice;
  choice.search = minimise_on_lattice(
      [&](double step) { return std::abs(step) < 1e-9 ? start : loss(step); },
      std::log(1.0 / 4.0), std::log(64.0), 9, 5);
  choice.path = Matrix(length(rounds), k + 2);
  for (Index i = 0; i < length(rounds); ++i) {
    for (Index j = 0; j < k + 2; ++j) choice.path(i, j) = rounds[i][j];
  }
  return choice;
}

}  // namespace npvol
