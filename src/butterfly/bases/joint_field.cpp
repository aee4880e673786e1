#include "butterfly/bases/joint_field.hpp"

#include <algorithm>

#include "geometry/box_samples.hpp"

namespace midbf {

JointField::JointField(const FarField& far, std::span<const Signature> boxes, Random& random)
    : far_(far), boxes_(std::ssize(boxes)) {
  if (boxes_ == 1) return;
  joint_ = {far.depth, {far.range.first, pair(boxes_, far.range.first)}, far.net, far.promoted};
  const std::vector<Index> fitted = even_order(boxes, kFittedBoxes, random);
  for (Index& point : joint_.net) {
    // The boxes on the fringe come first, and decide the rank, so they are drawn most often.
    const double share = random.uniform() * random.uniform();
    point = pair(fitted[static_cast<Index>(share * static_cast<double>(fitted.size()))], point);
  }
}

std::vector<Index> JointField::roll_call(Index fitted, Random& random) const {
  // Each box meets a quarter of the hardest points, so four neighbours meet them all.
  constexpr Index kNeighbours = 4;
  std::vector<Index> pairs;
  if (boxes_ == 1) return pairs;
  for (Index box = 0; box < boxes_; ++box) {
    const Index hardest = std::min<Index>(kNeighbours * kCalledPoints, std::ssize(far_.net));
    for (Index i = box % std::min(kNeighbours, hardest); i < hardest; i += kNeighbours) {
      pairs.push_back(pair(box, far_.net[i]));
    }
  }
  // The fitted points are the hardest, yet each has met one box only, and folded with others.
  for (const Index point : Indices(far_.net).first(std::min<Index>(fitted, std::ssize(far_.net)))) {
    for (const Index box : random.distinct(kNeighbours / 2, boxes_))
      pairs.push_back(pair(box, point));
  }
  std::ranges::sort(pairs);  // box by box, which is how they are sampled
  return pairs;
}

}  // namespace midbf
