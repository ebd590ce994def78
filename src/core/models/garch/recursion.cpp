#include "core/models/garch/recursion.h"

#include <cmath>

#include "core/base/linalg.h"
#include "core/base/recur.h"

namespace npvol {

GarchRecursion GarchRecursion::from_terms(Span terms) {
  return {terms[1],
          terms[2],
          terms[3],
          terms[4],
          Vec(terms.begin() + 5, terms.end()),
          terms[0]};
}

double GarchRecursion::first_variance() const {
  return pi.empty() ? omega + persistence() * start_variance : start_variance;
}

Vec GarchRecursion::filter(Vec e, MatrixView x, double first) const {
  Vec& drive = e;
  for (double& value : drive) value = news(value);
  for (Index j = 0; j < length(pi); ++j)
    add_multiple(x.col(j), pi[j], drive.data());
  Vec h(e.size() + 1);
  h[0] = first;
  recur(drive, beta, first, h.data() + 1);
  return h;
}

Matrix GarchRecursion::simulate(MatrixView shocks) const {
  Matrix paths(shocks.rows(), shocks.cols());
  for (Index p = 0; p < shocks.cols(); ++p) {
    double h = first_variance();
    for (Index t = 0; t < shocks.rows(); ++t) {
      paths(t, p) = h > 0.0 ? std::sqrt(h) * shocks(t, p) : kNaN;
      h = news(paths(t, p)) + beta * h;
    }
  }
  return paths;
}

}  // namespace npvol
