#include "butterfly/build/classes.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace midbf {

std::vector<Class> find_classes(const BoxTree& tree, const LevelLayout& level, const Level* below,
                                const Skeletons& after) {
  const Front& front = after.front;
  std::vector<Class> classes;
  std::map<std::array<Index, 6>, Index> numbers;
  for (Index basis = 0; basis < front.bases(); ++basis) {
    if (level.region_height == 0) {
      classes.push_back({basis});
      continue;
    }
    const Index group = basis / front.boxes;
    const Index box = basis % front.boxes;
    const Index in_tree = after.first_box + box;
    const auto child = [&](Index half) {
      if (below == nullptr) return Index{0};
      return below->original(below->front.basis(
          group * front.group_size() >> (front.far_depth - below->front.far_depth),
          2 * box + half));
    };
    // The size makes a collision of the patterns' hashes harmless.
    const std::array key{group,
                         in_tree >> level.region_height,
                         static_cast<Index>(tree.pattern(level.depth, in_tree)),
                         tree.box(level.depth, in_tree).size(),
                         child(0),
                         child(1)};
    const auto [place, fresh] = numbers.try_emplace(key, std::ssize(classes));
    if (fresh) classes.emplace_back();
    classes[place->second].push_back(basis);
  }
  return classes;
}

std::vector<Class> split_class(const Class& whole) {
  // If no boxes are alike, the fits that fail on the way are a third of those that are needed.
  constexpr Index kQuarters = 4;
  const Index size = ceil_div(std::ssize(whole), kQuarters);
  std::vector<Class> parts;
  for (Index first = 0; first < std::ssize(whole); first += size) {
    parts.emplace_back(whole.begin() + first,
                       whole.begin() + std::min<Index>(first + size, std::ssize(whole)));
  }
  return parts;
}

}  // namespace midbf
