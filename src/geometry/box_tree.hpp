// Complete binary trees of boxes over a point set.
//
// Boxes are halved by their size in the phase, not by count: a basis that is shared among far boxes
// has the rank that the largest of them needs, so they should be equally large. Some may be empty.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "base/context.hpp"
#include "geometry/lattice.hpp"
#include "geometry/points.hpp"
#include "geometry/signature.hpp"

namespace midbf {

class BoxTree {
 public:
  // Takes the points listed in `members`. Boxes split along `pieces` first, and then along the axis
  // that is longest by the `signatures`. Both have an element for every point, or none. Riding
  // coordinates count only where there are signatures.
  BoxTree(const Points& points, Indices members, std::span<const Signature> signatures,
          std::span<const std::int32_t> pieces, Context& context);
  // Halves a grid in index space, along one axis at each level, so that boxes of one size are
  // congruent. There is none if the signatures show that its boxes would be too unequal.
  static std::optional<BoxTree> of_lattice(const Lattice& lattice, Indices members,
                                           std::span<const Signature> signatures);

  // The deepest boxes hold about four points.
  int depth() const { return depth_; }
  Index size() const { return std::ssize(order_); }

  // The user's index of the point at each position.
  Indices order() const { return order_; }

  // The positions of a box's points.
  Range box(int depth, Index index) const {
    return {starts_[index << (depth_ - depth)], starts_[(index + 1) << (depth_ - depth)]};
  }
  Index box_at(int depth, Index position) const { return deepest_[position] >> (depth_ - depth); }

  bool on_lattice() const { return !patterns_.empty(); }
  // On a lattice: a hash that is the same for boxes whose points, in order, differ by one shift.
  std::uint64_t pattern(int depth, Index index) const {
    return patterns_[(Index{1} << depth) + index];
  }

 private:
  explicit BoxTree(Index size);
  void find_patterns(const Lattice& lattice);
  template <Index Axes>
  void grow(const Points& points, Indices members, std::span<const Signature> signatures,
            std::span<const std::int32_t> pieces, Context& context);

  int depth_;
  Buffer<Index> order_;
  Buffer<Index> starts_;            // of the deepest boxes
  Buffer<std::int32_t> deepest_;    // the box of each position
  Buffer<std::uint64_t> patterns_;  // numbered as in a heap, from 1
};

}  // namespace midbf
