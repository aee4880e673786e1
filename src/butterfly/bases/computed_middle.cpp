#include "butterfly/bases/computed_middle.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace midbf {
namespace {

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
bool phases_fit_single(const SortedForm& form, double error, const Both<Skeletons>& skeletons,
                       const Middle& middle) {
  constexpr double kLargestFactor = 1e15;  // so that products stay within the range of a float
  Both<std::vector<double>> reach;
  for (const Side side : kSides) {
    reach[side].resize(form.rank());
    for_each_point(skeletons[side], middle.ports[side], [&](Index point, auto centre, auto, Index) {
      for (Index q = 0; q < form.rank(); ++q) {
        reach[side][q] =
            std::max(reach[side][q], std::abs(form.factors(side)(q, point) - centre[q]));
      }
    });
  }
  double turns = 0;
  for (Index q = 0; q < form.rank(); ++q) {
    if (std::max(reach[kRows][q], reach[kColumns][q]) > kLargestFactor) return false;
    turns += reach[kRows][q] * reach[kColumns][q];
  }
  return kTwoPi * turns * std::numeric_limits<float>::epsilon() < error / 2;
}

}  // namespace

void keep_middle_factors(const SortedForm& form, const Supplies& supplies,
                         const Both<Skeletons>& skeletons, Middle& middle) {
  const bool single = supplies.goal.single_arithmetic();
  middle.amplitude_rank = form.amplitude_rank();
  middle.complex_amplitude = form.complex_amplitude();
  for (const Side side : kSides) {
    Port& port = middle.ports[side];
    port.centres = Matrix<double>(form.rank(), port.front.boxes);
    for (Index box = 0; box < port.front.boxes; ++box) {
      std::ranges::copy(
          form.centre(side, middle.ports[opposite(side)].front.far_depth, port.first_box + box),
          port.centres.column(box).begin());
    }
  }
  const bool single_phase =
      single && phases_fit_single(form, supplies.goal.error, skeletons, middle);
  const Index planes = middle.amplitude_planes();
  for (const Side side : kSides) {
    Port& port = middle.ports[side];
    const Index slots = port.plane_starts.back();
    supplies.memory.add(8.0 * slots * (form.rank() + planes), "the middle factor");
    port.phase = Numbers(slots * form.rank(), single_phase);
    port.amplitude = Numbers(slots * planes, single);
    for_each_point(skeletons[side], port, [&](Index point, auto centre, auto slot, Index stride) {
      for (Index q = 0; q < form.rank(); ++q) {
        port.phase.set(slot(form.rank()) + q * stride, form.factors(side)(q, point) - centre[q]);
      }
      for (Index plane = 0; plane < planes; ++plane) {
        const Complex value = form.amplitude(side)(plane % middle.amplitude_rank, point);
        const std::array sets{value.real(), value.imag(), value.real(), -value.imag()};
        port.amplitude.set(slot(planes) + plane * stride, sets[plane / middle.amplitude_rank]);
      }
    });
  }
}

Cost middle_factors_cost(const SortedForm& form, const Goal& goal, const Both<LevelSize>& ports) {
  const auto& [rows, columns] = ports;
  const auto planes =
      static_cast<double>(form.rank() + form.amplitude_rank() * (form.complex_amplitude() ? 4 : 1));
  // One side is padded: without an amplitude the cheaper one, and otherwise the output's.
  const Both<double> padded{rows.padded * columns.skeleton, rows.skeleton * columns.padded};
  const double entries = (form.amplitude_rank() == 0 ? std::ranges::min(padded)
                                                     : (padded[kRows] + padded[kColumns]) / 2) *
                         goal.real_bytes() / sizeof(double);
  Cost cost;
  cost.bytes = goal.real_bytes() * planes * (rows.padded + columns.padded);
  cost.per_batch[Count::kWave] = entries;
  cost.per_batch[Count::kWaveFactor] = planes * entries;
  cost.per_vector[Count::kMultiplyAdd] = 4 * entries;  // a complex product
  return cost;
}

}  // namespace midbf
