// The middle factor: entries of K between skeletons, stored or as factors to compute them from.
#include <atomic>
#include <span>

#include "butterfly/build/build.hpp"

namespace midbf {
namespace {

// All real parts, and then all imaginary ones if they are wanted.
template <class Real>
void split_parts(std::span<const Complex> values, bool imaginary, Real* out) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    out[i] = static_cast<Real>(values[i].real());
    if (imaginary) out[values.size() + i] = static_cast<Real>(values[i].imag());
  }
}

// False if an entry is complex, and the middle is not.
bool read_entries(const Build& build, const Both<Skeletons>& skeletons, Middle& middle) {
  const bool single = build.layout.goal.single_storage();
  middle.entries = Numbers(middle.pair_starts.back(), single, Unset{});
  const Index columns = skeletons[kColumns].front.boxes;
  const double before = wings_share(build.layout);
  std::atomic<bool> fits = true;
  build.family.for_each(build.context, middle.pairs(), [&](Index pair, OnCaller on_caller) {
    if (!fits || middle.pair_starts[pair + 1] == middle.pair_starts[pair]) return;
    const Both<Index> boxes{pair / columns, pair % columns};
    Both<BoxSkeleton> ends;
    for (const Side side : kSides) {
      ends[side] = {build.layout.switch_depth(side), skeletons[side].first_box + boxes[side],
                    skeletons[side].of(middle.basis(side, boxes))};
    }
    const Matrix<Complex> block = build.family.block(ends, on_caller);
    if (!middle.complex_entries && !all_real(block.values())) {
      fits = false;
    } else if (single) {
      split_parts(block.values(), middle.complex_entries,
                  &middle.entries.singles[middle.pair_starts[pair]]);
    } else {
      split_parts(block.values(), middle.complex_entries,
                  &middle.entries.doubles[middle.pair_starts[pair]]);
    }
    if (boxes[kColumns] != 0) return;
    on_caller([&] { build.context.report(before + (1 - before) * pair / middle.pairs()); });
  });
  return fits;
}

void store_entries(const Build& build, const Both<Skeletons>& skeletons, Middle& middle) {
  const double bytes = (build.layout.goal.single_storage() ? 4.0 : 8.0) * middle.pair_starts.back();
  build.memory.add(bytes + 8.0 * middle.pairs(), "the stored entries");
  if (read_entries(build, skeletons, middle)) return;
  build.memory.add(bytes, "the stored entries");
  middle.entries = {};
  middle.complex_entries = true;
  index_middle(middle, build.layout.goal.single_arithmetic());
  read_entries(build, skeletons, middle);
}

}  // namespace

Middle build_middle(const Build& build, const Both<Skeletons>& skeletons) {
  Middle middle;
  middle.stored = build.layout.stored_middle;
  middle.complex_entries = !build.family.traits().real_entries;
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
