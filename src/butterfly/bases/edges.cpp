#include "butterfly/bases/edges.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace midbf {
namespace {

// The samples of a real kernel that oscillates differ in size by chance, but rarely by this ratio.
constexpr double kLeastStep = 1.5;
// A block that has more steps than two bands make is rough throughout, which any trial shows.
constexpr std::size_t kMostEdges = 4;

struct Strength {
  Index point;
  double size;
};

struct Bracket {
  Strength low;  // the one that comes first in the tree
  Strength high;

  double step() const { return std::abs(high.size - low.size); }
  bool is_settled() const {
    return high.point - low.point < 2 ||
           std::max(low.size, high.size) <= kLeastStep * std::min(low.size, high.size);
  }
};

template <class T>
std::vector<Strength> strengths(Indices far, View<const T> block, std::span<const Complex> scales,
                                double negligible) {
  std::vector<Strength> all;
  all.reserve(far.size());
  for (Index j = 0; j < block.columns; ++j) {
    const double mean = squared_norm(block.column_range(j, 1)) / static_cast<double>(block.rows);
    all.push_back({far[j], std::max(std::sqrt(mean), negligible) * scales[far[j]].real()});
  }
  return all;
}

}  // namespace

template <class T>
std::vector<Index> edge_points(Sampler<T> sample, Indices near, Indices far, View<const T> block,
                               std::span<const Complex> scales, double negligible) {
  std::vector<Strength> known = strengths(far, block, scales, negligible);
  std::ranges::sort(known, {}, &Strength::point);
  std::vector<Bracket> brackets;
  for (std::size_t j = 1; j < known.size(); ++j) brackets.push_back({known[j - 1], known[j]});
  std::erase_if(brackets, std::mem_fn(&Bracket::is_settled));
  std::ranges::stable_sort(brackets, std::greater(), &Bracket::step);
  brackets.resize(std::min(brackets.size(), kMostEdges));

  std::vector<Index> found;
  while (!brackets.empty()) {
    for (const Bracket& each : brackets) found.push_back((each.low.point + each.high.point) / 2);
    const Indices middles = Indices(found).last(brackets.size());
    known = strengths(middles, sample(near, middles), scales, negligible);
    for (std::size_t b = 0; b < brackets.size(); ++b) {
      brackets[b] = std::ranges::max(Bracket{brackets[b].low, known[b]},
                                     Bracket{known[b], brackets[b].high}, {}, &Bracket::step);
    }
    std::erase_if(brackets, std::mem_fn(&Bracket::is_settled));
  }
  return found;
}

template std::vector<Index> edge_points(Sampler<double>, Indices, Indices, View<const double>,
                                        std::span<const Complex>, double);
template std::vector<Index> edge_points(Sampler<Complex>, Indices, Indices, View<const Complex>,
                                        std::span<const Complex>, double);

}  // namespace midbf
