// However fast K oscillates, a few neighbouring rows and a few neighbouring columns meet in a
// window of low rank, and nearby windows have much the same singular values. An edge or an outlier
// adds large ones that the windows on either side lack.
#include "operator/edges.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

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
constexpr Index kStrips = 8;  // on each side, beside the leads

// A singular value shows an edge if it is this many times its median over the windows before, and
// over those after. Smooth kernels stay below a tenth of that, and edges in the plane reach
// hundreds.
constexpr double kSharpRise = 30;
constexpr Index kNearbyWindows = 5;
// A value is plain from this share of the first on. Fainter ones vary too much with the points.
constexpr double kPlainStep = 1e-2;
// The Gram matrix resolves no smaller share of the first value.
constexpr double kFaintestStep = 1e-6;

// In diameters of a window. From there on, the values that 1 / r raises are no longer plain.
constexpr double kSingularReach = 4;

// Roughly the singular values of a window. They are infinite where they cannot be had.
using Steps = std::array<double, kStripLines>;

struct Strip {
  std::vector<Steps> entries;     // over the first
  std::vector<Steps> logarithms;  // over the root of the number of entries
  std::vector<bool> strong;       // the window is not far weaker than the strip
  std::vector<bool> cut_off;      // the window is exactly zero beyond some line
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
      visible += magnitude(block(i, k)) > kPlainStep ? 1 : 0;
    }
    mixed += std::min(zeros, visible) >= 2 ? 1 : 0;
  }
  return mixed > 2;
}

Steps singular_values(const Matrix<Complex>& block) {
  Matrix<Complex> factor(block.columns(), block.columns());
  gram<Complex>(Op::kAdjoint, block, factor);
  const Index rank = pivoted_cholesky(factor.view(), 0).rank;
  Steps values{};
  for (Index k = 0; k < rank; ++k) values[k] = std::abs(factor(k, k));
  return values;
}

Steps steps_of_entries(const Matrix<Complex>& block) {
  Steps steps = singular_values(block);
  const double first = steps[0];
  for (double& step : steps) step = first > 0 ? step / first : 0;
  return steps;
}

// Where K has one phase and an even size, the logarithm of a window, less its first row and column,
// is nearly bilinear. It shows steps that are far too faint for the entries to show.
Steps steps_of_logarithms(const Matrix<Complex>& block) {
  constexpr double kEven = 0.5;  // the least size over the largest: no zero is near
  Steps unknown;
  unknown.fill(std::numeric_limits<double>::infinity());
  const double least = kEven * largest_magnitude(block.values());
  const auto uneven = [&](Complex value) { return !(magnitude(value) > least); };
  if (std::ranges::any_of(block.values(), uneven)) return unknown;
  const auto over = [](Complex a, Complex b) { return times(a, std::conj(b)) / std::norm(b); };
  Matrix<Complex> logarithms(block.rows(), block.columns());
  for (Index k = 0; k < block.columns(); ++k) {
    const Complex top = over(block(0, k), block(0, 0));
    for (Index i = 0; i < block.rows(); ++i) {
      const Complex mixed = over(block(i, k), times(top, block(i, 0)));
      if (!(mixed.real() > 0)) return unknown;
      logarithms(i, k) =
          Complex(std::log(std::norm(mixed)) / 2, std::atan(mixed.imag() / mixed.real())) /
          std::sqrt(block.size());
    }
  }
  return singular_values(logarithms);
}

class SideScan {
 public:
  SideScan(const Kernel& kernel, Side side, Context& context)
      : kernel_(kernel),
        side_(side),
        context_(context),
        own_(kernel.points(side).normalized()),
        tree_(kernel.points(opposite(side)), all_indices(kernel.size(opposite(side))), {}, {},
              context),
        windows_(windows_of(tree_)) {
    const Matrix<double> at = kernel.points(opposite(side)).normalized();
    for (const Indices window : windows_) diameters_.push_back(diameter(at, window));
  }

  // The strips after the first `leads` are random ones.
  std::optional<Both<Index>> run(Indices centres, Index leads, EdgeSize least) {
    std::vector<Strip> strips;
    for (const Index centre : centres) strips.push_back(read_strip(centre, least));
    const double faint = std::max(kFaintestStep, context_.options().tolerance);
    for (Index s = 0; s < std::ssize(strips); ++s) {
      for (Index w = 0; w < std::ssize(windows_); ++w) {
        if (!strips[s].strong[w]) continue;
        // A border between pieces stays in one window, where two strips may meet an edge by chance.
        const auto moves = [&](std::vector<Steps> Strip::*view, double visible) {
          const auto rises = [&](const Strip& strip) { return rises_at(strip.*view, w, 0); };
          return rises_at(strips[s].*view, w, visible) &&
                 std::count_if(strips.begin() + leads, strips.end(), rises) <= 2;
        };
        const bool found = strips[s].cut_off[w] || moves(&Strip::entries, kPlainStep) ||
                           (least == EdgeSize::kFaint && moves(&Strip::logarithms, faint));
        if (!found || touches(centres[s], windows_[w])) continue;
        const Index point = windows_[w][windows_[w].size() / 2];
        return side_ == kRows ? Both<Index>{centres[s], point} : Both<Index>{point, centres[s]};
      }
    }
    return std::nullopt;
  }

 private:
  static double diameter(const Matrix<double>& at, Indices window) {
    double squared = 0;
    for (const Index i : window) {
      for (const Index end : {window.front(), window.back()}) {
        squared = std::max(squared, squared_distance(&at(0, i), &at(0, end), at.rows()));
      }
    }
    return std::sqrt(squared);
  }

  Strip read_strip(Index centre, EdgeSize least) {
    const std::vector<Index> lines = nearest_points(own_, centre);
    const Index length = kernel_.size(opposite(side_));
    const Reservation memory(context_.budget(),
                             static_cast<double>(sizeof(Complex) * kStripLines * length),
                             "the search for edges");
    Matrix<Complex> values(length, std::ssize(lines), Unset{});
    read_lines(kernel_, side_, lines, values, context_);
    const double unit = typical_size(values);
    for (Complex& value : values.values()) value /= unit;
    std::vector<bool> live;
    for (Index k = 0; k < values.columns(); ++k) {
      live.push_back(largest_magnitude(values.column(k)) > 0);
    }
    Strip strip;
    for (const Indices window : windows_) {
      const Matrix<Complex> block = select_rows(values.view(), window);
      strip.entries.push_back(steps_of_entries(block));
      strip.strong.push_back(largest_magnitude(block.values()) > kWeakestLine);
      strip.cut_off.push_back(is_cut_off(block, live));
      if (least == EdgeSize::kFaint) strip.logarithms.push_back(steps_of_logarithms(block));
    }
    return strip;
  }

  // The next windows on one side, if there are enough. Much smaller ones, as in a cluster, have
  // smaller values anyway and are passed over.
  std::optional<std::array<Index, kNearbyWindows>> beside(Index w, Index direction) const {
    std::array<Index, kNearbyWindows> found{};
    Index count = 0;
    for (Index next = w + direction; next >= 0 && next < std::ssize(windows_); next += direction) {
      if (std::numbers::sqrt2 * diameters_[next] < diameters_[w]) continue;
      found[count++] = next;
      if (count == kNearbyWindows) return found;
    }
    return std::nullopt;
  }

  // Whether a value above `visible` rises sharply at this window.
  bool rises_at(const std::vector<Steps>& steps, Index w, double visible) const {
    if (!(steps[w][0] > visible) || std::isinf(steps[w][0])) return false;
    const std::array sides{beside(w, -1), beside(w, 1)};
    if (!sides[0] || !sides[1]) return false;
    const double least = std::max(visible, kFaintestStep * steps[w][0]);
    for (Index k = 0; k < kStripLines && steps[w][k] > least; ++k) {
      const auto far_below = [&](Index other) {
        return kSharpRise * steps[other][k] < steps[w][k];
      };
      const auto mostly_below = [&](const auto& nearby) {
        return 2 * std::ranges::count_if(*nearby, far_below) > kNearbyWindows;
      };
      if (std::ranges::all_of(sides, mostly_below)) return true;
    }
    return false;
  }

  bool touches(Index line, Indices window) const {
    const Matrix<double>& own = kernel_.points(side_).coordinates();
    const Matrix<double>& other = kernel_.points(opposite(side_)).coordinates();
    return own.rows() == other.rows() &&
           std::sqrt(squared_distance(&own(0, line), &other(0, window.front()), own.rows())) <=
               kSingularReach * diameter(other, window);
  }

  const Kernel& kernel_;
  Side side_;
  Context& context_;
  Matrix<double> own_;
  BoxTree tree_;
  std::vector<Indices> windows_;
  std::vector<double> diameters_;
};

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
                                     EdgeSize least, Random random, Context& context) {
  for (const Side side : kSides) {
    const Index count = std::min<Index>(kStrips, std::ssize(leads[side]));
    std::vector<Index> centres(leads[side].begin(), leads[side].begin() + count);
    for (const Index i : random.distinct(kStrips, kernel.size(side))) centres.push_back(i);
    if (const auto place = SideScan(kernel, side, context).run(centres, count, least)) return place;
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
