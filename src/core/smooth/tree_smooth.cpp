#include "core/smooth/tree_smooth.h"

#include <algorithm>
#include <cmath>

#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/smooth/plane.h"
#include "core/smooth/tree.h"

namespace npvol {
namespace {

// What is left out of a sum stays below this share of it.
constexpr double kLeftOut = 2e-9;
// A grid covers at most this many bandwidths each way, and pays from this many
// rows on.
constexpr double kGridSide = 64.0;
constexpr Index kGridRows = 128;

// Adds exp((least - distance) * rate), and that times y, over a run of rows.
NPVOL_CLONES void add_rows(MatrixView x, Span y, Span point, double least,
                           double rate, Lanes& mass, Lanes& response) {
  for (Index i = 0; i < y.size(); i += kLanes) {
    Pack weight = Pack{} + least;
    Pack value = {};
    for (Index j = 0; j < x.cols(); ++j) {
      load(value, x.col(j).begin() + i, y.size() - i, 1e100);
      value -= point[j];
      weight -= value * value;
    }
    weight *= rate;
    take_exp(weight);
    load(value, y.begin() + i, y.size() - i, 0.0);
    mass.v += weight;
    response.v += weight * value;
  }
}

class TreeSmoother {
 public:
  TreeSmoother(MatrixView x, Span y, Span h, const SmoothOptions& options)
      : tree_(x, h),
        options_(options),
        y_(y.size()),
        magnitude_(sum_of(y, [](double v) { return std::abs(v); })),
        neighbours_(std::clamp<Index>(
            options.min_points, 1, y.size() - (options.leave_one_out ? 1 : 0))),
        out_(y.size()),
        done_(y.size(), 0) {
    for (Index i = 0; i < y.size(); ++i) y_[i] = y[tree_.order()[i]];
  }

  Smooth run(const Runtime& runtime) {
    std::vector<Index> patches;
    if (tree_.points().cols() == 2) find_patches(0, patches);
    parallel_for(length(patches), runtime,
                 [&](Index p) { read_grid(patches[p]); });
    parallel_blocks(length(y_), 1024, runtime, [&](Index first, Index last) {
      Search search(*this);
      for (Index i = first; i < last; ++i) {
        if (done_[i] == 0) sum_directly(i, search);
      }
    });
    return std::move(out_);
  }

 private:
  // The scratch of one thread.
  struct Search {
    explicit Search(const TreeSmoother& owner)
        : point(owner.tree_.points().cols()), nearest(owner.neighbours_) {}
    Vec point;
    std::vector<std::pair<double, Index>> nearest;
    std::vector<std::pair<Index, Index>> runs;
  };

  double side(Index node, Index j) const {
    return tree_.highest(node, j) - tree_.lowest(node, j);
  }

  void find_patches(Index node, std::vector<Index>& patches) const {
    const KdTree::Node& box = tree_.nodes()[node];
    if (box.size() < kGridRows) return;
    const double area = side(node, 0) * side(node, 1);
    if (std::max(side(node, 0), side(node, 1)) <= kGridSide &&
        area < 2.0 * static_cast<double>(box.size()))
      return patches.push_back(node);
    find_patches(box.left, patches);
    find_patches(box.left + 1, patches);
  }

  void look_about(Index i, Search& search) const {
    for (Index j = 0; j < length(search.point); ++j)
      search.point[j] = tree_.points()(i, j);
    tree_.find_nearest(search.point, options_.leave_one_out ? i : -1,
                       search.nearest);
  }

  // Adds the rows of `node` that lie in the rectangle, and returns the sum of
  // their absolute responses.
  double fill(Index node, PlaneGrid::Place lowest, PlaneGrid::Place highest,
              PlaneGrid& grid) const {
    for (Index j = 0; j < 2; ++j) {
      if (tree_.lowest(node, j) > highest[j] ||
          tree_.highest(node, j) < lowest[j])
        return 0.0;
    }
    const KdTree::Node& box = tree_.nodes()[node];
    if (box.left > 0) {
      const double first = fill(box.left, lowest, highest, grid);
      return first + fill(box.left + 1, lowest, highest, grid);
    }
    double magnitude = 0.0;
    for (Index i = box.first; i < box.last; ++i) {
      const PlaneGrid::Place row = {tree_.points()(i, 0), tree_.points()(i, 1)};
      if (row[0] < lowest[0] || row[0] > highest[0] || row[1] < lowest[1] ||
          row[1] > highest[1])
        continue;
      grid.add(row, y_[i]);
      magnitude += std::abs(y_[i]);
    }
    return magnitude;
  }

  void read_grid(Index patch) {
    PlaneGrid::Place lowest = {};
    PlaneGrid::Place highest = {};
    for (Index j = 0; j < 2; ++j) {
      lowest[j] = std::max(tree_.lowest(patch, j) - PlaneGrid::kReach,
                           tree_.lowest(0, j));
      highest[j] = std::min(tree_.highest(patch, j) + PlaneGrid::kReach,
                            tree_.highest(0, j));
    }
    PlaneGrid grid(lowest, highest);
    const double error =
        PlaneGrid::kError *
        std::max(fill(0, lowest, highest, grid), 0.05 * magnitude_);
    Search search(*this);
    const double self_weight = options_.leave_one_out ? 0.0 : 1.0;
    // The patch's nodes, in the order of their rows. A leaf under a bandwidth
    // across holds enough rows to spare each of them the search.
    std::vector<Index> stack = {patch};
    while (!stack.empty()) {
      const Index node = stack.back();
      stack.pop_back();
      const KdTree::Node& rows = tree_.nodes()[node];
      const bool crowded = options_.min_points == 0 ||
                           (rows.size() > neighbours_ &&
                            std::hypot(side(node, 0), side(node, 1)) < 1.0);
      if (!crowded && rows.left > 0) {
        stack.insert(stack.end(), {rows.left + 1, rows.left});
        continue;
      }
      for (Index i = rows.first; i < rows.last; ++i) {
        if (!crowded) look_about(i, search);
        if (!crowded && search.nearest.back().first > 1.0) continue;
        const PlaneGrid::Sums sums =
            grid.others({tree_.points()(i, 0), tree_.points()(i, 1)}, y_[i]);
        const double mass = sums.mass + self_weight;
        const double response = sums.response + self_weight * y_[i];
        if (mass < 0.1 || !(std::abs(response) * 2.0 * kLeftOut > error))
          continue;
        record(i, mass, response / mass, Status::kOk);
      }
    }
  }

  // The runs of rows in the leaves within `reach`, a squared distance.
  void find_runs(Index node, double reach, Search& search) const {
    const double gap = tree_.gap(node, search.point);
    if (gap > reach) return;
    const KdTree::Node& box = tree_.nodes()[node];
    if (box.left > 0 && box.size() > 64) {
      find_runs(box.left, reach, search);
      return find_runs(box.left + 1, reach, search);
    }
    if (search.runs.empty() || search.runs.back().second != box.first)
      search.runs.emplace_back(box.first, box.last);
    search.runs.back().second = box.last;
  }

  void sum_directly(Index i, Search& search) {
    look_about(i, search);
    const double least = search.nearest.front().first;
    const double stretch = options_.min_points > 0
                               ? std::max(1.0, search.nearest.back().first)
                               : 1.0;
    // Weights are relative to the nearest, which cannot all underflow.
    const double rate = 0.5 / stretch;
    double known = 0.0;
    for (const auto& [distance, row] : search.nearest)
      known += std::abs(y_[row]);
    const double beyond = std::max(static_cast<double>(length(y_)),
                                   2.0 * magnitude_ / (known + 1e-300));
    search.runs.clear();
    find_runs(0, least + std::log(beyond / kLeftOut) / rate, search);
    Lanes mass;
    Lanes response;
    const auto add = [&](Index first, Index last) {
      add_rows(tree_.points().slice(first, last - first),
               Span(y_).slice(first, last - first), search.point, least, rate,
               mass, response);
    };
    for (const auto& [first, last] : search.runs) {
      const bool holds = options_.leave_one_out && i >= first && i < last;
      add(first, holds ? i : last);
      if (holds) add(i + 1, last);
    }
    record(i, total(mass.v) * std::exp(-least * rate),
           total(response.v) / total(mass.v),
           stretch > 1.0 ? Status::kWidened : Status::kOk);
  }

  void record(Index i, double mass, double estimate, Status status) {
    const Index row = tree_.order()[i];
    out_.mass[row] = mass;
    out_.estimate[row] = estimate;
    out_.status[row] = status;
    done_[i] = 1;
  }

  KdTree tree_;
  SmoothOptions options_;
  Vec y_;
  double magnitude_;
  Index neighbours_;
  Smooth out_;
  std::vector<char> done_;
};

}  // namespace

bool suits_tree(MatrixView x, MatrixView at, Span h,
                const SmoothOptions& options) {
  if (options.kernel != Kernel::kGaussian ||
      options.method != Method::kConstant || x.rows() < 200 ||
      at.rows() != x.rows() || options.min_points > 200)
    return false;
  for (Index j = 0; j < x.cols(); ++j) {
    const Span column = x.col(j);
    const auto [lowest, highest] =
        std::minmax_element(column.begin(), column.end());
    // Over more bandwidths than this, scaling would cost a distance its digits.
    if (!(*highest - *lowest < 1e5 * h[j]) ||
        !std::equal(column.begin(), column.end(), at.col(j).begin()))
      return false;
  }
  return true;
}

Smooth tree_smooth(MatrixView x, Span y, Span h, const SmoothOptions& options,
                   const Runtime& runtime) {
  return TreeSmoother(x, y, h, options).run(runtime);
}

}  // namespace npvol
