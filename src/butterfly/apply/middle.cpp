#include "butterfly/apply/middle.hpp"

#include <algorithm>

#include "base/threads.hpp"
#include "butterfly/apply/pair.hpp"

namespace midbf {
namespace {

// The numbers in a cache line, on each side: a larger task would share no more lines.
constexpr Index kMostPairsPerTask = simd::kLanes<float> * simd::kLanes<float>;
// A task of so many entries takes some milliseconds, which is soon enough for a pause.
constexpr Index kMostEntriesPerTask = Index{1} << 22;

template <class Real>
PairEnd<Real> end_of(const Middle& middle, Side side, const WindowWeights<Real>& weights,
                     const Both<Index>& boxes) {
  const Port& port = middle.ports[side];
  const Side far = opposite(side);
  const BoxPair pair{middle.ports[far].first_box + boxes[far], boxes[side]};
  const Index basis = port.front.basis(pair.far, pair.box);
  return {.port = port,
          .box = pair.box,
          .basis = basis,
          .rank = port.front.rank(basis),
          .weights = weights.at(pair),
          .width = weights.window.width()};
}

// The boxes in a task, on each side. Neighbouring pairs share cache lines on both ports, so tasks
// are as large and as square as a fair division among the threads allows.
Both<Index> task_shape(const Middle& middle, const Both<Range>& boxes, Index threads) {
  Index pairs = boxes[kRows].size() * boxes[kColumns].size();
  if (threads > 1) pairs /= kTasksPerThread * threads;
  Index affordable = kMostEntriesPerTask;
  for (const Port& port : middle.ports) {
    affordable /= std::max<Index>(port.front.starts.back() / port.front.bases(), 1);
  }
  pairs = std::min({pairs, kMostPairsPerTask, affordable});
  Both<Index> shape{1, 1};
  while (2 * shape[kRows] * shape[kColumns] <= pairs) {
    const Side shorter = shape[kRows] < shape[kColumns] ? kRows : kColumns;
    shape[shape[shorter] < boxes[shorter].size() ? shorter : opposite(shorter)] *= 2;
  }
  return shape;
}

}  // namespace

template <class Real>
void apply_middle(const Butterfly& butterfly, Side from, const Both<Range>& boxes,
                  const Both<WindowWeights<Real>>& ports, std::span<Scratch<Real>> scratch,
                  FunctionRef<void()> pause) {
  const Middle& middle = butterfly.middle;
  if (middle.pairs() == 0) return;
  const Side to = opposite(from);
  const Both<Index> shape = task_shape(middle, boxes, std::ssize(scratch));
  const Index across = ceil_div(boxes[kColumns].size(), shape[kColumns]);
  const Index tasks = ceil_div(boxes[kRows].size(), shape[kRows]) * across;
  // Pairs in a row then write to the same cache lines, or read stored entries in their order.
  const Side inner = middle.stored ? kColumns : from;
  const Side outer = opposite(inner);
  parallel_for(static_cast<int>(scratch.size()), tasks, [&](Index task, int thread) {
    if (thread == 0) pause();
    const Both<Index> first{boxes[kRows].first + task / across * shape[kRows],
                            boxes[kColumns].first + task % across * shape[kColumns]};
    const Both<Index> last{std::min(first[kRows] + shape[kRows], boxes[kRows].last),
                           std::min(first[kColumns] + shape[kColumns], boxes[kColumns].last)};
    Both<Index> pair{};
    for (pair[outer] = first[outer]; pair[outer] < last[outer]; ++pair[outer]) {
      for (pair[inner] = first[inner]; pair[inner] < last[inner]; ++pair[inner]) {
        apply_pair(butterfly, from, end_of(middle, from, ports[from], pair),
                   end_of(middle, to, ports[to], pair), scratch[thread]);
      }
    }
  });
}

template void apply_middle(const Butterfly&, Side, const Both<Range>&,
                           const Both<WindowWeights<double>>&, std::span<Scratch<double>>,
                           FunctionRef<void()>);
template void apply_middle(const Butterfly&, Side, const Both<Range>&,
                           const Both<WindowWeights<float>>&, std::span<Scratch<float>>,
                           FunctionRef<void()>);

}  // namespace midbf
