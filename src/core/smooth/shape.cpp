#include "core/smooth/shape.h"

#include <algorithm>

namespace npvol {

Vec make_increasing(Span values, Span weights) {
  struct Pool {
    double mean;
    double weight;
    Index size;
  };
  std::vector<Pool> pools;
  for (Index i = 0; i < values.size(); ++i) {
    Pool pool = {values[i], weights[i], 1};
    for (; !pools.empty() && pools.back().mean > pool.mean; pools.pop_back()) {
      const Pool& last = pools.back();
      const double weight = last.weight + pool.weight;
      pool = {(last.weight * last.mean + pool.weight * pool.mean) / weight,
              weight, last.size + pool.size};
    }
    pools.push_back(pool);
  }
  Vec out;
  for (const Pool& pool : pools) out.insert(out.end(), pool.size, pool.mean);
  return out;
}

Vec make_convex(Span values, Span weights) {
  const Index n = values.size();
  Vec slopes(n - 1);
  Vec between(n - 1);
  for (Index i = 0; i + 1 < n; ++i) {
    slopes[i] = values[i + 1] - values[i];
    between[i] = weights[i] + weights[i + 1];
  }
  slopes = make_increasing(slopes, between);
  Vec out(n, 0.0);
  double gap = 0.0;
  double mass = 0.0;
  for (Index i = 0; i < n; ++i) {
    if (i > 0) out[i] = out[i - 1] + slopes[i - 1];
    gap += weights[i] * (values[i] - out[i]);
    mass += weights[i];
  }
  const double least = *std::min_element(values.begin(), values.end());
  for (double& value : out) value = std::max(value + gap / mass, least);
  return out;
}

}  // namespace npvol
