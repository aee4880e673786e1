// The middle factor: entries of K between skeletons, stored or as factors to compute them from.
#include <span>

#include "butterfly/build/build.hpp"

namespace midbf {
namespace {

// All real parts, and then all imaginary ones.
template <class Real>
void split_parts(std::span<const Complex> values, Real* out) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    out[i] = static_cast<Real>(values[i].real());
    out[values.size() + i] = static_cast<Real>(values[i].imag());
  }
}

void store_entries(const Build& build, const Both<Skeletons>& skeletons, Middle& middle) {
  const bool single = build.layout.goal.single_storage();
  build.memory.add((single ? 4.0 : 8.0) * middle.pair_starts.back() + 8.0 * middle.pairs(),
                   "the stored entries");
  middle.entries = Numbers(middle.pair_starts.back(), single, Unset{});
  const Index columns = skeletons[kColumns].front.boxes;
  const double before = wings_share(build.layout);
  build.family.for_each(build.context, middle.pairs(), [&](Index pair, OnCaller on_caller) {
    if (middle.pair_starts[pair + 1] == middle.pair_starts[pair]) return;
    const Both<Index> boxes{pair / columns, pair % columns};
    Both<BoxSkeleton> ends;
    for (const Side side : kSides) {
      ends[side] = {build.layout.switch_depth(side), skeletons[side].first_box + boxes[side],
                    skeletons[side].of(middle.basis(side, boxes))};
    }
    const Matrix<Complex> block = build.family.block(ends, on_caller);
    if (single) {
      split_parts(block.values(), &middle.entries.singles[middle.pair_starts[pair]]);
    } else {
      split_parts(block.values(), &middle.entries.doubles[middle.pair_starts[pair]]);
    }
    if (boxes[kColumns] != 0) return;
    on_caller([&] { build.context.report(before + (1 - before) * pair / middle.pairs()); });
  });
}

}  // namespace

Middle build_middle(const Build& build, const Both<Skeletons>& skeletons) {
  Middle middle;
  middle.stored = build.layout.stored_middle;
  for (const Side side : kSides) {
    middle.ports[side].front = skeletons[side].front;
    middle.ports[side].first_box = skeletons[side].first_box;
  }
  index_middle(middle, build.layout.goal.single_arithmetic());
  if (middle.stored) {
    store_entries(build, skeletons, middle);
  } else {
    build.family.keep_factors(build.supplies(), skeletons, middle);
  }
  return middle;
}

}  // namespace midbf
