// The middle factor: entries of K between skeletons, stored or as factors to compute them from.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "butterfly/bases/sorted_form.hpp"
#include "butterfly/build/build.hpp"

namespace midbf {
namespace {

void store_entries(const Build& build, const Both<Skeletons>& skeletons, Middle& middle) {
  const bool single = build.layout.goal.single_storage();
  build.memory.add((single ? 4.0 : 8.0) * middle.pair_starts.back() + 8.0 * middle.pairs(),
                   "the stored entries");
  middle.entries = Numbers(middle.pair_starts.back(), single);
  const Index columns = skeletons[kColumns].front.boxes;
  const double before = build.layout.method == Method::kDense ? 0 : 0.8;
  build.family.for_each(build.context, middle.pairs(), [&](Index pair, OnCaller on_caller) {
    if (middle.pair_starts[pair + 1] == middle.pair_starts[pair]) return;
    const Both<Index> boxes{pair / columns, pair % columns};
    Both<BoxSkeleton> ends;
    for (const Side side : kSides) {
      ends[side] = {build.layout.switch_depth(side), skeletons[side].first_box + boxes[side],
                    skeletons[side].of(middle.basis(side, boxes))};
    }
    middle.entries.set(middle.pair_starts[pair],
                       to_numbers<Complex>(build.family.block(ends, on_caller), single));
    if (pair % 16 != 0) return;
    on_caller([&] { build.context.report(before + (1 - before) * pair / middle.pairs()); });
  });
}

// Calls visit(position, centre, slot, stride) for each skeleton point, where plane q of a set of
// `planes` has the point at slot(planes) + q * stride.
template <class Visit>
void for_each_point(const Skeletons& skeletons, const Port& port, const Visit& visit) {
  for (Index basis = 0; basis < port.front.bases(); ++basis) {
    const Index stride = port.plane_starts[basis + 1] - port.plane_starts[basis];
    for (Index i = 0; i < port.front.rank(basis); ++i) {
      visit(
          skeletons.of(basis)[i], port.centres.column(basis % port.front.boxes),
          [&](Index planes) { return planes * port.plane_starts[basis] + i; }, stride);
    }
  }
}

// Whether single precision holds every residual phase well enough.
bool phases_fit_single(const Build& build, const Both<Skeletons>& skeletons, const Middle& middle) {
  const SortedForm& family = *build.family.phase();
  Both<std::vector<double>> reach;
  for (const Side side : kSides) {
    reach[side].resize(family.rank());
    for_each_point(skeletons[side], middle.ports[side], [&](Index point, auto centre, auto, Index) {
      for (Index q = 0; q < family.rank(); ++q) {
        reach[side][q] =
            std::max(reach[side][q], std::abs(family.factors(side)(q, point) - centre[q]));
      }
    });
  }
  double turns = 0;
  for (Index q = 0; q < family.rank(); ++q) {
    if (std::max(reach[kRows][q], reach[kColumns][q]) > 1e15) return false;
    turns += reach[kRows][q] * reach[kColumns][q];
  }
  return kTwoPi * turns * std::numeric_limits<float>::epsilon() < build.layout.goal.error / 2;
}

void store_factors(const Build& build, const Both<Skeletons>& skeletons, Middle& middle) {
  const SortedForm& family = *build.family.phase();
  const bool single = build.layout.goal.single_arithmetic();
  middle.amplitude_rank = family.amplitude_rank();
  middle.complex_amplitude = family.complex_amplitude();
  for (const Side side : kSides) {
    Port& port = middle.ports[side];
    port.centres = Matrix<double>(family.rank(), port.front.boxes);
    for (Index box = 0; box < port.front.boxes; ++box) {
      std::ranges::copy(family.centre(side, build.layout.switch_depth(side), port.first_box + box),
                        port.centres.column(box).begin());
    }
  }
  const bool single_phase = single && phases_fit_single(build, skeletons, middle);
  const Index planes = middle.amplitude_planes();
  for (const Side side : kSides) {
    Port& port = middle.ports[side];
    const Index slots = port.plane_starts.back();
    build.memory.add(8.0 * slots * (family.rank() + planes), "the middle factor");
    port.phase = Numbers(slots * family.rank(), single_phase);
    port.amplitude = Numbers(slots * planes, single);
    for_each_point(skeletons[side], port, [&](Index point, auto centre, auto slot, Index stride) {
      for (Index q = 0; q < family.rank(); ++q) {
        port.phase.set(slot(family.rank()) + q * stride,
                       family.factors(side)(q, point) - centre[q]);
      }
      for (Index plane = 0; plane < planes; ++plane) {
        const Complex value = family.amplitude(side)(plane % middle.amplitude_rank, point);
        const std::array sets{value.real(), value.imag(), value.real(), -value.imag()};
        port.amplitude.set(slot(planes) + plane * stride, sets[plane / middle.amplitude_rank]);
      }
    });
  }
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
    store_factors(build, skeletons, middle);
  }
  return middle;
}

}  // namespace midbf
