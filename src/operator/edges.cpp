// However fast K oscillates, a few neighbouring rows and a few neighbouring columns meet in a window
// of low rank, and nearby windows have much the same singular values. An edge or an outlier adds
// large ones that the windows on either side lack.
#include "operator/edges.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/magnitude.hpp"
#include "geometry/box_tree.hpp"
#include "geometry/graph.hpp"
#include "kernel/reading.hpp"
#include "kernel/tolerance.hpp"
#include "linalg/blas.hpp"
#include "linalg/qr.hpp"

namespace midbf {
namespace {

// A strip is this many neighbouring lines, and a window is some points along it. Two phases in the
// plane take six of the eight singular values.
constexpr Index kStripLines = 8;
constexpr Index kWindowPoints = 32;
constexpr Index kStrips = 4;  // on each side, beside the leads

// A singular value shows an edge if it is this share of the window's first, and this many times its
// median over the windows before and over those after. Smooth kernels stay below a tenth of that
// ratio, and edges in the plane reach hundreds.
constexpr double kVisibleStep = 1e-2;
constexpr double kSharpRise = 30;
constexpr Index kNearbyWindows = 5;

// In diameters of a window. From there on, the values that 1 / r raises are no longer visible.
constexpr double kSingularReach = 4;

struct Window {
  std::array<double, kStripLines> steps{};  // its singular values, roughly, over the first
  bool cut_off = false;                     // it is exactly zero beyond some line
};

// Runs of neighbouring points, none larger in space than a box of the tree.
std::vector<Indices> windows_of(const BoxTree& tree) {
  int depth = tree.depth();
  while (depth > 0 && tree.size() >> depth < kWindowPoints / 2) --depth;
  std::vector<Indices> windows;
  for (Index b = 0; b < Index{1} << depth; ++b) {
    const Range box = tree.box(depth, b);
    const Index count = ceil_div(box.size(), kWindowPoints);
    for (Index k = 0; k < count; ++k) {
      const Index first = box.first + k * box.size() / count;
      const Index last = box.first + (k + 1) * box.size() / count;
      if (last - first < kStripLines) continue;  // it would lack values that the others have
      windows.push_back(Indices(tree.order()).subspan(first, last - first));
    }
  }
  return windows;
}

std::vector<Index> nearest_points(const Matrix<double>& at, Index centre) {
  std::vector<Index> order = all_indices(at.columns());
  const auto last = order.begin() + std::min(kStripLines, at.columns());
  std::ranges::partial_sort(order, last, {}, [&](Index i) {
    return std::pair(squared_distance(&at(0, i), &at(0, centre), at.rows()), i != centre);
  });
  return {order.begin(), last};
}

// Points too sparse for any window to be of low rank still show a mute by its zeros. Masked lines
// and the odd zero of a sine do not count.
bool is_cut_off(const Matrix<Complex>& block, const std::vector<bool>& live) {
  Index mixed = 0;
  for (Index i = 0; i < block.rows(); ++i) {
    Index zeros = 0;
    Index visible = 0;
    for (Index k = 0; k < block.columns(); ++k) {
      zeros += live[k] && block(i, k) == 0.0 ? 1 : 0;
      visible += magnitude(block(i, k)) > kVisibleStep ? 1 : 0;
    }
    mixed += std::min(zeros, visible) >= 2 ? 1 : 0;
  }
  return mixed > 2;
}

std::vector<Window> read_strip(const Kernel& kernel, Side side, Indices lines,
                               std::span<const Indices> windows, Context& context) {
  Matrix<Complex> strip(kernel.size(opposite(side)), std::ssize(lines), Unset{});
  read_lines(kernel, side, lines, strip, context);
  const double unit = typical_size(strip);
  for (Complex& value : strip.values()) value /= unit;
  std::vector<bool> live;
  for (Index k = 0; k < strip.columns(); ++k) live.push_back(largest_magnitude(strip.column(k)) > 0);

  std::vector<Window> result(windows.size());
  Matrix<Complex> factor(strip.columns(), strip.columns());
  for (std::size_t w = 0; w < windows.size(); ++w) {
    const Matrix<Complex> block = select_rows(strip.view(), windows[w]);
    gram<Complex>(Op::kAdjoint, block, factor);
    const Index rank = pivoted_cholesky(factor.view(), 0).rank;
    const double weakest = kWeakestLine * std::sqrt(static_cast<double>(block.rows()));
    for (Index k = 0; k < rank; ++k) {
      result[w].steps[k] = std::abs(factor(k, k)) / std::max(std::abs(factor(0, 0)), weakest);
    }
    result[w].cut_off = is_cut_off(block, live);
  }
  return result;
}

// The most by which a singular value of at least `least` exceeds those on both sides.
double rise_at(const std::vector<Window>& strip, Index w, double least) {
  if (w < kNearbyWindows || w + kNearbyWindows >= std::ssize(strip)) return 0;
  double rise = 0;
  for (Index k = 0; k < kStripLines && strip[w].steps[k] > least; ++k) {
    double usual = 0;
    for (const Index direction : {-1, 1}) {
      std::array<double, kNearbyWindows> nearby{};
      for (Index d = 0; d < kNearbyWindows; ++d) nearby[d] = strip[w + direction * (d + 1)].steps[k];
      std::ranges::sort(nearby);
      usual = std::max(usual, nearby[kNearbyWindows / 2]);
    }
    rise = std::max(rise, strip[w].steps[k] / usual);
  }
  return rise;
}

bool touches(const Kernel& kernel, Side side, Index line, Indices window) {
  const Matrix<double>& own = kernel.points(side).coordinates();
  const Matrix<double>& other = kernel.points(opposite(side)).coordinates();
  if (own.rows() != other.rows()) return false;
  const double* first = &other(0, window.front());
  double diameter = 0;  // squared
  for (const Index i : window) {
    diameter = std::max(diameter, squared_distance(&other(0, i), first, own.rows()));
  }
  return squared_distance(&own(0, line), first, own.rows()) <=
         kSingularReach * kSingularReach * diameter;
}

std::optional<Both<Index>> scan_side(const Kernel& kernel, Side side, std::vector<Index> centres,
                                     Random random, Context& context) {
  const Index leads = std::ssize(centres);
  for (const Index i : random.distinct(kStrips, kernel.size(side))) centres.push_back(i);
  const Points& along = kernel.points(opposite(side));
  const BoxTree tree(along, all_indices(along.size()), {}, {}, context);
  const std::vector<Indices> windows = windows_of(tree);
  const Matrix<double> at = kernel.points(side).normalized();
  const Reservation memory(context.budget(),
                           static_cast<double>(sizeof(Complex) * kStripLines * along.size()),
                           "the search for edges");
  std::vector<std::vector<Window>> strips;
  strips.reserve(centres.size());
  for (const Index centre : centres) {
    strips.push_back(read_strip(kernel, side, nearest_points(at, centre), windows, context));
  }
  for (Index s = 0; s < std::ssize(strips); ++s) {
    for (Index w = 0; w < std::ssize(windows); ++w) {
      if (!strips[s][w].cut_off && rise_at(strips[s], w, kVisibleStep) < kSharpRise) continue;
      if (touches(kernel, side, centres[s], windows[w])) continue;
      // A border between pieces is in the same window of every strip, if less plainly in some.
      Index sharing = 0;
      for (Index other = leads; other < std::ssize(strips); ++other) {
        sharing += other != s && rise_at(strips[other], w, 0) > kSharpRise ? 1 : 0;
      }
      if (!strips[s][w].cut_off && 2 * sharing >= kStrips) continue;
      const Index point = windows[w][windows[w].size() / 2];
      return side == kRows ? Both<Index>{centres[s], point} : Both<Index>{point, centres[s]};
    }
  }
  return std::nullopt;
}

template <class T>
void add_lone_points(const Matrix<T>& factors, std::vector<Index>& points) {
  std::vector<double> sums(factors.rows());
  std::vector<std::pair<double, Index>> largest(factors.rows());
  for (Index i = 0; i < factors.columns(); ++i) {
    for (Index k = 0; k < factors.rows(); ++k) {
      const double square = std::norm(factors(k, i));
      sums[k] += square;
      if (square > largest[k].first) largest[k] = {square, i};
    }
  }
  for (Index k = 0; k < factors.rows(); ++k) {
    if (2 * largest[k].first > sums[k]) points.push_back(largest[k].second);
  }
}

}  // namespace

std::optional<Both<Index>> find_edge(const Kernel& kernel, const Both<std::vector<Index>>& leads,
                                     Random random, Context& context) {
  for (const Side side : kSides) {
    const auto first = leads[side].begin();
    const std::vector<Index> centres(first, first + std::min(kStrips, std::ssize(leads[side])));
    if (const auto place = scan_side(kernel, side, centres, random.stream(side), context)) {
      return place;
    }
  }
  return std::nullopt;
}

Both<std::vector<Index>> lone_points(const LowRankForm& form) {
  Both<std::vector<Index>> points;
  for (const Side side : kSides) {
    add_lone_points(form.sides[side].phase, points[side]);
    add_lone_points(form.sides[side].amplitude, points[side]);
    if (points[side].empty()) return {};
  }
  return points;
}

}  // namespace midbf
