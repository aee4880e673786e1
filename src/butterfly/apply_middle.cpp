#include "butterfly/apply_middle.hpp"

#include <algorithm>
#include <type_traits>

#include "base/threads.hpp"
#include "base/turns.hpp"
#include "butterfly/complex_product.hpp"

namespace midbf {
namespace {

// Entries are computed in blocks of this many input points by one panel of output points, which
// stay in the first-level cache until every vector has used them.
constexpr Index kChunk = 32;
template <class Real>
constexpr Index kPanel = 4 * simd::kLanes<Real>;

// One box's skeleton within a pair.
template <class Real>
struct End {
  const Port& port;
  Index box;
  Index basis;
  Index rank;
  Weights<Real> weights;

  Real& real(Index vector, Index j) const { return *weights.at(vector, j * port.front.stride()); }
  Real& imaginary(Index vector, Index j) const { return (&real(vector, j))[port.front.width]; }
  Index stride() const { return port.plane_starts[basis + 1] - port.plane_starts[basis]; }
  template <class T>
  const T* planes(const Numbers& numbers, Index count, Index point) const {
    return count == 0 ? nullptr : numbers.data<T>() + count * port.plane_starts[basis] + point;
  }
};

template <class Real>
void stored_pair(const Middle& middle, Index pair, Side from, const End<Real>& in,
                 const End<Real>& out, Scratch<Real>& scratch) {
  const Index count = in.weights.count;
  const Real* matrix =
      middle.entries.read(middle.pair_starts[pair], 2 * in.rank * out.rank, scratch.matrix.data());
  Real* x = scratch.input.data();
  Real* y = scratch.output.data();
  for (Index v = 0; v < count; ++v) {
    for (Index j = 0; j < in.rank; ++j) {
      x[2 * (j * count + v)] = in.real(v, j);
      x[2 * (j * count + v) + 1] = in.imaginary(v, j);
    }
  }
  if (from == kColumns) {
    complex_product(matrix, out.rank, in.rank, x, y, count, false);
  } else {
    complex_transposed_product(matrix, in.rank, out.rank, x, y, count);
  }
  for (Index v = 0; v < count; ++v) {
    for (Index i = 0; i < out.rank; ++i) {
      out.real(v, i) = y[2 * (i * count + v)];
      out.imaginary(v, i) = y[2 * (i * count + v) + 1];
    }
  }
}

// Multiplies the waves of input points [j, j + count) and output points [i, i + width).
template <class Real>
void weigh_block(const Middle& middle, const End<Real>& in, Index j, Index count,
                 const End<Real>& out, Index i, Index width, Scratch<Real>& scratch) {
  const Index planes = middle.amplitude_planes();
  const auto amplitude = [&](Index first_set, Real* block) {
    simd::multiply(
        simd::Product<Real>{.rows = count,
                            .inner = middle.complex_amplitude ? planes / 2 : planes,
                            .width = width,
                            .a = in.template planes<Real>(in.port.amplitude, planes, j),
                            .a_row_stride = 1,
                            .a_inner_stride = in.stride(),
                            .b = out.template planes<Real>(out.port.amplitude, planes, i) +
                                 first_set * middle.amplitude_rank * out.stride(),
                            .b_stride = out.stride(),
                            .c = block,
                            .c_stride = width});
    return block;
  };
  Real* block = scratch.matrix.data();
  if (middle.complex_amplitude) {
    simd::weigh(scratch.waves.data(), count, width, amplitude(2, block),
                amplitude(1, block + count * width));
  } else {
    simd::weigh(scratch.waves.data(), count, width, amplitude(0, block), nullptr);
  }
}

// Both ends are divided by their carriers, which leaves the phase (u - c) . (v - d) - c . d for
// centres c and d.
template <class Factor, class Real>
void computed_pair(const Butterfly& butterfly, const End<Real>& in, const End<Real>& out,
                   Scratch<Real>& scratch) {
  const Index rank = butterfly.phase_rank;
  const Index vectors = in.weights.count;
  const Index padded = round_up(out.rank, simd::kLanes<Real>);
  double centres = 0;
  for (Index q = 0; q < rank; ++q) {
    centres += in.port.centres(q, in.box) * out.port.centres(q, out.box);
  }
  Real* x = scratch.input.data();
  Real* y = scratch.output.data();
  if (in.rank == 0) std::fill_n(y, 2 * vectors * padded, Real{0});

  const Index chunk = round_up(ceil_div(in.rank, std::max<Index>(ceil_div(in.rank, kChunk), 1)), 4);
  for (Index j = 0; j < in.rank; j += chunk) {
    const Index count = std::min(chunk, in.rank - j);
    // Two rows for each vector, which turn rows of cosines and sines into the result's two parts.
    for (Index v = 0; v < vectors; ++v) {
      Real* real_row = x + 4 * count * v;
      Real* imaginary_row = real_row + 2 * count;
      for (Index k = 0; k < count; ++k) {
        const Real re = in.real(v, j + k);
        const Real im = in.imaginary(v, j + k);
        real_row[2 * k] = imaginary_row[2 * k + 1] = re;
        real_row[2 * k + 1] = -im;
        imaginary_row[2 * k] = im;
      }
    }
    for (Index i = 0; i < padded; i += kPanel<Real>) {
      const Index width = std::min(kPanel<Real>, padded - i);
      simd::evaluate(
          simd::Waves<Factor, Real>{.rank = rank,
                                    .lanes = out.template planes<Factor>(out.port.phase, rank, i),
                                    .lane_stride = out.stride(),
                                    .width = width,
                                    .points = in.template planes<Factor>(in.port.phase, rank, j),
                                    .point_stride = rank > 0 ? 1 : 0,
                                    .rank_stride = in.stride(),
                                    .count = count,
                                    .offset = static_cast<Factor>(-wrap(centres)),
                                    .exact = butterfly.exact_waves,
                                    .out = scratch.waves.data()});
      if (butterfly.middle.amplitude_rank > 0) {
        weigh_block(butterfly.middle, in, j, count, out, i, width, scratch);
      }
      simd::multiply(simd::Product<Real>{.rows = 2 * vectors,
                                         .inner = 2 * count,
                                         .width = width,
                                         .a = x,
                                         .a_row_stride = 2 * count,
                                         .a_inner_stride = 1,
                                         .b = scratch.waves.data(),
                                         .b_stride = width,
                                         .c = y + i,
                                         .c_stride = padded,
                                         .accumulate = j > 0});
    }
  }
  for (Index v = 0; v < vectors; ++v) {
    for (Index i = 0; i < out.rank; ++i) {
      out.real(v, i) = y[2 * v * padded + i];
      out.imaginary(v, i) = y[(2 * v + 1) * padded + i];
    }
  }
}

template <class Real>
void apply_pair(const Butterfly& butterfly, const Both<Index>& boxes, Side from,
                Weights<Real> input, Weights<Real> output, Scratch<Real>& scratch) {
  const Middle& middle = butterfly.middle;
  const auto end = [&](Side side, Weights<Real> weights) {
    const Port& port = middle.ports[side];
    const Index first_far = middle.ports[opposite(side)].first_box;
    weights.data += port.front.offset(first_far + boxes[opposite(side)], boxes[side]) -
                    port.front.offset(first_far & -port.front.width, 0);
    const Index basis = middle.basis(side, boxes);
    return End<Real>{port, boxes[side], basis, port.front.rank(basis), weights};
  };
  const End<Real> in = end(from, input);
  const End<Real> out = end(opposite(from), output);
  if (out.rank == 0) return;
  if (middle.stored) {
    const Index pair = boxes[kRows] * middle.ports[kColumns].front.boxes + boxes[kColumns];
    stored_pair(middle, pair, from, in, out, scratch);
  } else if (std::is_same_v<Real, float> && out.port.phase.single()) {
    computed_pair<Real>(butterfly, in, out, scratch);
  } else {
    computed_pair<double>(butterfly, in, out, scratch);
  }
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
  const Middle& middle = butterfly.middle;
  const Index rows = middle.ports[kRows].front.largest_rank();
  const Index columns = middle.ports[kColumns].front.largest_rank();
  const Index longest = std::max(rows, columns);
  if (middle.stored) {
    Index entries = 0;
    for (Index pair = 0; pair < middle.pairs() && middle.entries.single(); ++pair) {
      entries = std::max(entries, middle.pair_starts[pair + 1] - middle.pair_starts[pair]);
    }
    return {.matrix = entries, .input = 4 * batch * longest, .output = 4 * batch * longest};
  }
  const Index block = 2 * kChunk * (butterfly.single ? kPanel<float> : kPanel<double>);
  return {.matrix = middle.amplitude_rank > 0 ? block : 0,
          .waves = block,
          .input = 4 * batch * kChunk,
          .output = 2 * batch * round_up(longest, simd::kLanes<float>)};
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
  parallel_for(static_cast<int>(scratch.size()), tasks, [&](Index task, int thread) {
    if (thread == 0) pause();
    const Index a0 = task / across * shape[kRows];
    const Index b0 = task % across * shape[kColumns];
    for (Index a = a0; a < std::min(a0 + shape[kRows], rows); ++a) {
      for (Index b = b0; b < std::min(b0 + shape[kColumns], columns); ++b) {
        apply_pair(butterfly, {a, b}, from, input, output, scratch[thread]);
      }
    }
  });
}

template void apply_middle(const Butterfly&, Side, Weights<double>, Weights<double>,
                           std::span<Scratch<double>>, FunctionRef<void()>);
template void apply_middle(const Butterfly&, Side, Weights<float>, Weights<float>,
                           std::span<Scratch<float>>, FunctionRef<void()>);

}  // namespace midbf
