#include "butterfly/apply/middle.hpp"

#include <algorithm>

#include "base/threads.hpp"
#include "butterfly/apply/front_weights.hpp"
#include "butterfly/apply/pair.hpp"

namespace midbf {
namespace {

// In a tile a pair's weights have one number in each cache line. The lines of this many vectors
// stay in cache until the neighbouring pairs have used them, and those of a larger batch do not.
constexpr Index kVectorsInCache = 2;

// The numbers in a cache line, on each side: a larger task would share no more lines.
constexpr Index kMostPairsPerTask = simd::kLanes<float> * simd::kLanes<float>;

bool untiles(const Front& front, Index vectors) {
  return vectors > kVectorsInCache && front.width > 1;
}

// The weights on one port, found by the boxes of a pair.
template <class Real>
class PortWeights {
 public:
  PortWeights(const Middle& middle, Side side, Weights<Real> weights)
      : port_(middle.ports[side]),
        other_(middle.ports[opposite(side)]),
        side_(side),
        weights_(port_.front, weights, {other_.first_box, 0}) {}

  void untile(std::span<Scratch<Real>> scratch) {
    const Index width = port_.front.width;
    const Index first = weights_.tile_of({other_.first_box, 0}).far;
    const Index tiles = ceil_div(other_.first_box + other_.front.boxes - first, width);
    parallel_for(static_cast<int>(scratch.size()), tiles * weights_.vectors(),
                 [&](Index task, int thread) {
                   const Index far = first + task % tiles * width;
                   for (Index box = 0; box < port_.front.boxes; ++box) {
                     weights_.untile(task / tiles, {far, box}, scratch[thread].waves.data());
                   }
                 });
    untiled_ = true;
  }

  PairEnd<Real> end_of(const Both<Index>& boxes) const {
    const BoxPair pair{other_.first_box + boxes[opposite(side_)], boxes[side_]};
    const Index basis = port_.front.basis(pair.far, pair.box);
    return {.port = port_,
            .box = pair.box,
            .basis = basis,
            .rank = port_.front.rank(basis),
            .weights = untiled_ ? weights_.untiled_at(pair) : weights_.at(pair),
            .width = untiled_ ? 1 : port_.front.width};
  }

 private:
  const Port& port_;
  const Port& other_;
  Side side_;
  FrontWeights<Real> weights_;
  bool untiled_ = false;
};

// The boxes in a task, on each side. Neighbouring pairs share cache lines on both ports, so tasks
// are as large and as square as a fair division among the threads allows.
Both<Index> task_shape(const Middle& middle, Index threads) {
  const Index pairs = std::min(kMostPairsPerTask, middle.pairs() / (kTasksPerThread * threads));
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
  if (middle.pairs() == 0) return;
  const Index rows = middle.ports[kRows].front.boxes;
  const Index columns = middle.ports[kColumns].front.boxes;
  const Both<Index> shape = task_shape(middle, std::ssize(scratch));
  const Index across = ceil_div(columns, shape[kColumns]);
  const Index tasks = ceil_div(rows, shape[kRows]) * across;
  PortWeights<Real> in(middle, from, input);
  const PortWeights<Real> out(middle, opposite(from), output);
  const bool untiled = untiles(middle.ports[from].front, input.count);
  if (untiled) in.untile(scratch);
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
        apply_pair(butterfly, from, in.end_of(boxes), out.end_of(boxes), scratch[thread]);
      }
    }
  });
}

template void apply_middle(const Butterfly&, Side, Weights<double>, Weights<double>,
                           std::span<Scratch<double>>, FunctionRef<void()>);
template void apply_middle(const Butterfly&, Side, Weights<float>, Weights<float>,
                           std::span<Scratch<float>>, FunctionRef<void()>);

}  // namespace midbf
