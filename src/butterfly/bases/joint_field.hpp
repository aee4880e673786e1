// The far field of a basis that serves several congruent boxes. Each of its points is a pair of a
// box and a far point, so that a checked ID fits, tries and mends the basis as if it had one box.
#pragma once

#include <span>
#include <vector>

#include "butterfly/bases/far_field.hpp"
#include "geometry/box_tree.hpp"

namespace midbf {

class JointField {
 public:
  // The net visits this many of the boxes, which is enough to see how they vary.
  static constexpr Index kFittedBoxes = 32;
  static constexpr Index kCalledPoints = 12;  // for each box in the roll call

  // `boxes` has a place for each, which is the farther from 0 the more unusual the box is. `far`
  // must outlive the object. With one box, the field is `far` itself.
  JointField(const FarField& far, std::span<const Signature> boxes, Random& random);

  const FarField& field() const { return boxes_ > 1 ? joint_ : far_; }
  Index box(Index pair) const { return (pair - far_.range.first) / far_.range.size(); }
  Index point(Index pair) const { return pair - box(pair) * far_.range.size(); }

  // Every box with a few of the hardest far points, since a box that is unlike the others is so
  // against nearly all of them. And the first `fitted` points of the net, each with a few boxes.
  std::vector<Index> roll_call(Index fitted, Random& random) const;

 private:
  Index pair(Index box, Index point) const { return box * far_.range.size() + point; }

  const FarField& far_;
  Index boxes_;
  FarField joint_;
};

}  // namespace midbf
