#include "butterfly/bases/joint_field.hpp"

#include <algorithm>

namespace midbf {

JointField::JointField(const FarField& far, Index boxes, Random& random)
    : far_(far), boxes_(boxes) {
  if (boxes == 1) return;
  joint_ = {far.depth, {far.range.first, pair(boxes, far.range.first)}, far.net, far.promoted};
  // In tree order, the first box and the last are in opposite corners.
  std::vector<Index> fitted = random.distinct(kFittedBoxes - 2, boxes - 2);
  for (Index& box : fitted) ++box;
  fitted.insert(fitted.begin(), {0, boxes - 1});
  for (Index i = 0; i < std::ssize(far.net); ++i) {
    joint_.net[i] = pair(fitted[random.below(std::ssize(fitted))], far.net[i]);
  }
}

std::vector<Index> JointField::roll_call() const {
  // Each box meets a quarter of the hardest points, so four neighbours meet them all.
  constexpr Index kNeighbours = 4;
  std::vector<Index> pairs;
  for (Index box = 0; box < boxes_ && boxes_ > 1; ++box) {
    const Index hardest = std::min(kNeighbours * kCalledPoints, std::ssize(far_.net));
    for (Index i = box % std::min(kNeighbours, hardest); i < hardest; i += kNeighbours) {
      pairs.push_back(pair(box, far_.net[i]));
    }
  }
  return pairs;
}

}  // namespace midbf
