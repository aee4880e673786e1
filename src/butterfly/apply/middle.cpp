#include "butterfly/apply/middle.hpp"

#include <algorithm>

#include "base/threads.hpp"
#include "butterfly/apply/pair.hpp"

namespace midbf {
namespace {

// Where a box's weights against a far box begin on a port.
Index port_offset(const Middle& middle, Side side, Index far, Index box) {
  const Front& front = middle.ports[side].front;
  const Index first_far = middle.ports[opposite(side)].first_box;
  return front.offset(first_far + far, box) - front.offset(first_far & -front.width, 0);
}

// In a tile a pair's weights have one number in each cache line. The lines of one vector stay in
// cache until the neighbouring pairs have used them, and those of a batch do not.
bool untiles(const Front& front, Index vectors) { return vectors > 2 && front.width > 1; }

// Turns each box's part of each tile into the weights of one far box after another, in place.
template <class Real>
void untile(const Middle& middle, Side side, Weights<Real> weights,
            std::span<Scratch<Real>> scratch) {
  const Front& front = middle.ports[side].front;
  const Port& other = middle.ports[opposite(side)];
  const Index first = other.first_box & -front.width;
  if (other.front.boxes == 0) return;
  const Index tiles = ceil_div(other.first_box + other.front.boxes - first, front.width);
  parallel_for(
      static_cast<int>(scratch.size()), tiles * weights.count, [&](Index task, int thread) {
        const Index far = first + task % tiles * front.width;
        Real* copy = scratch[thread].waves.data();
        for (Index box = 0; box < front.boxes; ++box) {
          const Index length = 2 * front.rank(front.basis(far, box));
          Real* tile =
              weights.at(task / tiles, port_offset(middle, side, far - other.first_box, box));
          std::copy_n(tile, length * front.width, copy);
          for (Index lane = 0; lane < front.width; ++lane) {
            for (Index i = 0; i < length; ++i)
              tile[lane * length + i] = copy[i * front.width + lane];
          }
        }
      });
}

template <class Real>
PairEnd<Real> pair_end(const Middle& middle, const Both<Index>& boxes, Side side,
                       Weights<Real> weights, bool untiled) {
  const Port& port = middle.ports[side];
  const Index basis = middle.basis(side, boxes);
  const Index rank = port.front.rank(basis);
  const Index far = boxes[opposite(side)];
  const Index lane = (middle.ports[opposite(side)].first_box + far) & (port.front.width - 1);
  weights.data +=
      port_offset(middle, side, far, boxes[side]) + (untiled ? lane * (2 * rank - 1) : 0);
  return {port, boxes[side], basis, rank, weights, untiled ? 1 : port.front.width};
}

// The boxes in a task, on each side. Neighbouring pairs share cache lines on both ports, so tasks
// are as large and as square as a fair division among the threads allows.
Both<Index> task_shape(const Middle& middle, Index threads) {
  constexpr Index kLargest = 256;
  const Index pairs = std::min(kLargest, middle.pairs() / (32 * threads));
  Both<Index> shape{1, 1};
  while (2 * shape[kRows] * shape[kColumns] <= pairs) {
    const Side shorter = shape[kRows] < shape[kColumns] ? kRows : kColumns;
    shape[shape[shorter] < middle.ports[shorter].front.boxes ? shorter : opposite(shorter)] *= 2;
  }
  return shape;
}

}  // namespace

ScratchSizes middle_scratch(const Butterfly& butterfly, Index batch) {
  ScratchSizes sizes = pair_scratch(butterfly, batch);
  for (const Port& port : butterfly.middle.ports) {
    if (!untiles(port.front, batch)) continue;
    sizes.cover({.waves = port.front.stride() * port.front.largest_rank()});
  }
  return sizes;
}

template <class Real>
void apply_middle(const Butterfly& butterfly, Side from, Weights<Real> input, Weights<Real> output,
                  std::span<Scratch<Real>> scratch, FunctionRef<void()> pause) {
  const Middle& middle = butterfly.middle;
  const Index rows = middle.ports[kRows].front.boxes;
  const Index columns = middle.ports[kColumns].front.boxes;
  const Both<Index> shape = task_shape(middle, std::ssize(scratch));
  const Index across = ceil_div(columns, shape[kColumns]);
  const Index tasks = ceil_div(rows, shape[kRows]) * across;
  const bool untiled = untiles(middle.ports[from].front, input.count);
  if (untiled) untile(middle, from, input, scratch);
  // Pairs in a row then write to the same cache lines, or read stored entries in their order.
  const Side inner = middle.stored && !untiled ? kColumns : from;
  const Side outer = opposite(inner);
  parallel_for(static_cast<int>(scratch.size()), tasks, [&](Index task, int thread) {
    if (thread == 0) pause();
    const Both<Index> first{task / across * shape[kRows], task % across * shape[kColumns]};
    const Both<Index> last{std::min(first[kRows] + shape[kRows], rows),
                           std::min(first[kColumns] + shape[kColumns], columns)};
    Both<Index> boxes{};
    for (boxes[outer] = first[outer]; boxes[outer] < last[outer]; ++boxes[outer]) {
      for (boxes[inner] = first[inner]; boxes[inner] < last[inner]; ++boxes[inner]) {
        apply_pair(butterfly, from, pair_end(middle, boxes, from, input, untiled),
                   pair_end(middle, boxes, opposite(from), output, false), scratch[thread]);
      }
    }
  });
}

template void apply_middle(const Butterfly&, Side, Weights<double>, Weights<double>,
                           std::span<Scratch<double>>, FunctionRef<void()>);
template void apply_middle(const Butterfly&, Side, Weights<float>, Weights<float>,
                           std::span<Scratch<float>>, FunctionRef<void()>);

}  // namespace midbf
