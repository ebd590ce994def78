#include "core/semiarch/fitted.h"

#include <algorithm>
#include <cmath>

#include "core/base/chebyshev.h"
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
    if (!m.empty() && value.status != status) return false;
    status = value.status;
    m.push_back(value.m);
    leverage.push_back(value.leverage);
  }
  const Span offset = Span(likelihood.offset()).slice(first, z.size());
  const double least = *std::min_element(m.begin(), m.end()) +
                       *std::min_element(offset.begin(), offset.end());
  const Chebyshev curve(lower, upper, m);
  if (!(curve.tail() <= tolerance * least)) return false;
  m = curve(z);
  leverage = Chebyshev(lower, upper, leverage)(z);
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
                                            double pilot, bool linear,
                                            const Runtime& runtime) {
  constexpr Index kMostRounds = 10;
  const Index k = data.x.cols();
  SemiarchBandwidth choice;
  Matrix path(kMostRounds + 1, k + 2, kNaN);
  double h = pilot;
  Index rounds = 0;
  while (true) {
    const Robinson first_step = estimate_pi(data, h);
    path(rounds, 0) = h;
    for (Index j = 0; j < k; ++j) path(rounds, j + 1) = first_step.pi[j];
    if (first_step.status != Status::kOk) break;
    const auto loss = [&](double step) {
      const LocalLikelihood likelihood(data, first_step.pi,
                                       pilot * std::exp(step), linear);
      return quasi_likelihood_loss(data.y,
                                   leave_one_out_variance(likelihood, runtime));
    };
    path(rounds, k + 1) = loss(std::log(h / pilot));
    if (choice.settled || rounds == kMostRounds) break;
    choice.last =
        minimise_on_lattice(loss, std::log(1.0 / 4.0), std::log(16.0), 9, 5);
    const double next = pilot * std::exp(choice.last.best.at);
    choice.settled = k == 0 || std::abs(std::log(next / h)) < 0.02;
    h = next;
    ++rounds;
  }
  choice.path = Matrix(MatrixView(path).slice(0, rounds + 1));
  return choice;
}

}  // namespace npvol
