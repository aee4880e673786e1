// Grids with one axis, whose steps change slowly.
#include <algorithm>

#include "geometry/lattices/search.hpp"

namespace midbf::lattices {
namespace {

// The steps that may change by more, such as those at the ends of a Chebyshev grid: one in so many.
constexpr Index kStepsPerKink = 8;

// Sorts the points by their widest coordinate, and tells whether their steps then change slowly.
bool sort_into_line(const Coordinates& x, Keyed& line) {
  Index widest = 0;
  double width = 0;
  for (Index row = 0; row < x.rows(); ++row) {
    for (auto& [key, i] : line) key = x(row, i);
    const auto [low, high] = std::ranges::minmax(line);
    if (high.first - low.first <= width) continue;
    width = high.first - low.first;
    widest = row;
  }
  for (auto& [key, i] : line) key = x(widest, i);
  std::ranges::sort(line);

  Index kinks = 0;
  for (Index k = 2; k < std::ssize(line); ++k) {
    const Tuple step = step_between(x, line[k - 1].second, line[k].second);
    Tuple change = step_between(x, line[k - 2].second, line[k - 1].second);
    add_multiple(change, -1, step);
    if (!(inner(change, change) < kStepSlack * kStepSlack * inner(step, step))) ++kinks;
  }
  return kinks * kStepsPerKink <= std::ssize(line);
}

}  // namespace

std::optional<Lattice> line_lattice(const Coordinates& x, Keyed near) {
  if (!sort_into_line(x, near)) return std::nullopt;
  Keyed line(x.columns());
  for (Index i = 0; i < x.columns(); ++i) line[i].second = i;
  if (!sort_into_line(x, line)) return std::nullopt;
  Sites sites(1, x.columns(), Unset{});
  for (Index k = 0; k < x.columns(); ++k) sites(0, line[k].second) = static_cast<std::int32_t>(k);
  return Lattice{{x.columns()}, std::move(sites)};
}

}  // namespace midbf::lattices
