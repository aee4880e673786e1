#include "butterfly/apply/pair.hpp"

#include <algorithm>
#include <type_traits>

#include "base/turns.hpp"
#include "butterfly/apply/stored_matrix.hpp"

namespace midbf {
namespace {

// Entries are computed in blocks of this many input points by one panel of output points. A block's
// 16 KiB stay in the first-level cache until every vector has used them.
constexpr Index kChunk = 32;
template <class Real>
constexpr Index kPanel = 4 * simd::kLanes<Real>;

template <class Real>
void stored_pair(const Middle& middle, Index pair, Side from, const PairEnd<Real>& in,
                 const PairEnd<Real>& out, Scratch<Real>& scratch) {
  const Index count = in.weights.count;
  const auto [rows, columns] =
      from == kColumns ? Both<Index>{out.rank, in.rank} : Both<Index>{in.rank, out.rank};
  const StoredMatrix<Real> matrix(middle.entries, middle.pair_starts[pair], rows, 2 * columns,
                                  2 * count, scratch.matrix.data());
  Real* x = scratch.input.data();
  Real* y = scratch.output.data();
  for (Index v = 0; v < count; ++v) {
    for (Index j = 0; j < in.rank; ++j) {
      x[2 * (j * count + v)] = in.real(v, j);
      x[2 * (j * count + v) + 1] = in.imaginary(v, j);
    }
  }
  if (from == kColumns) {
    matrix.multiply_complex(x, y, false);
  } else {
    matrix.multiply_complex_transposed(x, y);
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
void weigh_block(const Middle& middle, const PairEnd<Real>& in, Index j, Index count,
                 const PairEnd<Real>& out, Index i, Index width, Scratch<Real>& scratch) {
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

// Adds `count` rows of waves, times the weights of input points from j on, to two rows for each
// vector: one for the weights' real parts and one for their imaginary parts.
template <class Real>
void add_block(const PairEnd<Real>& in, Index j, Index count, Index width, const Real* waves,
               Real* sums) {
  const Index vectors = in.weights.count;
  simd::Product<Real> product{.rows = vectors == 1 ? 2 : vectors,
                              .inner = count,
                              .width = 2 * width,
                              .a = &in.real(0, j),
                              .a_row_stride = vectors == 1 ? in.width : in.weights.stride,
                              .a_inner_stride = 2 * in.width,
                              .b = waves,
                              .b_stride = 2 * width,
                              .c = sums,
                              .c_stride = 2 * width,
                              .accumulate = j > 0};
  simd::multiply(product);
  if (vectors == 1) return;
  product.a = &in.imaginary(0, j);
  product.c += 2 * width * vectors;
  simd::multiply(product);
}

// Both ends are divided by their carriers, which leaves the phase (u - c) . (v - d) - c . d for
// centres c and d.
template <class Factor, class Real>
void computed_pair(const Butterfly& butterfly, const PairEnd<Real>& in, const PairEnd<Real>& out,
                   Scratch<Real>& scratch) {
  const Index rank = butterfly.phase_rank;
  const Index vectors = in.weights.count;
  double centres = 0;
  for (Index q = 0; q < rank; ++q) {
    centres += in.port.centres(q, in.box) * out.port.centres(q, out.box);
  }
  const auto offset = static_cast<Factor>(-wrap(centres));
  const Index padded = round_up(out.rank, simd::kLanes<Real>);
  const auto sums = [&](Index i) { return scratch.output.data() + 4 * vectors * i; };
  if (in.rank == 0) std::fill(sums(0), sums(padded), Real{0});

  // The input is the outer loop, because its weights lie far apart and should be fetched once.
  for (Index j = 0; j < in.rank; j += kChunk) {
    const Index count = std::min(kChunk, in.rank - j);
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
                                    .offset = offset,
                                    .exact = butterfly.exact_waves,
                                    .out = scratch.waves.data()});
      if (butterfly.middle.amplitude_rank > 0) {
        weigh_block(butterfly.middle, in, j, count, out, i, width, scratch);
      }
      add_block(in, j, count, width, scratch.waves.data(), sums(i));
    }
  }
  for (Index i = 0; i < padded; i += kPanel<Real>) {
    const Index width = std::min(kPanel<Real>, padded - i);
    for (Index v = 0; v < vectors; ++v) {
      const Real* of_real = sums(i) + 2 * width * v;
      const Real* of_imaginary = of_real + 2 * width * vectors;
      for (Index k = 0; k < std::min(width, out.rank - i); ++k) {
        out.real(v, i + k) = of_real[k] - of_imaginary[width + k];
        out.imaginary(v, i + k) = of_real[width + k] + of_imaginary[k];
      }
    }
  }
}

}  // namespace

ScratchSizes pair_scratch(const Butterfly& butterfly, Index batch) {
  const Middle& middle = butterfly.middle;
  const Index longest = std::max(middle.ports[kRows].front.largest_rank(),
                                 middle.ports[kColumns].front.largest_rank());
  if (middle.stored) {
    const bool widened = middle.entries.single() && !simd::is_thin(2 * batch);
    Index entries = 0;
    for (Index pair = 0; pair < middle.pairs() && widened; ++pair) {
      entries = std::max(entries, middle.pair_starts[pair + 1] - middle.pair_starts[pair]);
    }
    return {.matrix = entries, .input = 4 * batch * longest, .output = 4 * batch * longest};
  }
  const Index row = 2 * (butterfly.single ? kPanel<float> : kPanel<double>);
  return {.matrix = middle.amplitude_rank > 0 ? kChunk * row : 0,
          .waves = kChunk * row,
          .output = 4 * batch * round_up(longest, simd::kLanes<float>)};
}

template <class Real>
void apply_pair(const Butterfly& butterfly, Side from, const PairEnd<Real>& in,
                const PairEnd<Real>& out, Scratch<Real>& scratch) {
  const Middle& middle = butterfly.middle;
  if (out.rank == 0) return;
  if (middle.stored) {
    const auto [row, column] =
        from == kRows ? Both<Index>{in.box, out.box} : Both<Index>{out.box, in.box};
    stored_pair(middle, row * middle.ports[kColumns].front.boxes + column, from, in, out, scratch);
  } else if (std::is_same_v<Real, float> && out.port.phase.single()) {
    computed_pair<Real>(butterfly, in, out, scratch);
  } else {
    computed_pair<double>(butterfly, in, out, scratch);
  }
}

template void apply_pair(const Butterfly&, Side, const PairEnd<double>&, const PairEnd<double>&,
                         Scratch<double>&);
template void apply_pair(const Butterfly&, Side, const PairEnd<float>&, const PairEnd<float>&,
                         Scratch<float>&);

}  // namespace midbf
