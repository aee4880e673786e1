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

// A row for each point, with each vector's real and imaginary part. In a tile they lie far apart.
template <class Real>
Real* gather_weights(const PairEnd<Real>& in, Scratch<Real>& scratch) {
  const Index count = in.weights.count;
  Real* x = scratch.input.data();
  for (Index v = 0; v < count; ++v) {
    for (Index j = 0; j < in.rank; ++j) {
      x[2 * (j * count + v)] = in.real(v, j);
      x[2 * (j * count + v) + 1] = in.imaginary(v, j);
    }
  }
  return x;
}

template <class Real>
void stored_pair(const Middle& middle, Index pair, Side from, const PairEnd<Real>& in,
                 const PairEnd<Real>& out, Scratch<Real>& scratch) {
  const Index count = in.weights.count;
  const auto [rows, columns] =
      from == kColumns ? Both<Index>{out.rank, in.rank} : Both<Index>{in.rank, out.rank};
  const StoredMatrix<Real> matrix(middle.entries, middle.pair_starts[pair], rows,
                                  middle.complex_entries ? 2 * columns : columns, 2 * count,
                                  scratch.matrix.data());
  Real* x = gather_weights(in, scratch);
  Real* y = scratch.output.data();
  if (!middle.complex_entries) {
    matrix.multiply(from == kRows, x, y, 2 * count, false);
  } else if (from == kColumns) {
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

// Both ends are divided by their carriers, which leaves the phase (u - c) . (v - d) - c . d for
// centres c and d. These are all of a pair's waves, with the points of one end as the lanes.
template <class Factor, class Real>
simd::Waves<Factor, Real> pair_waves(const Butterfly& butterfly, const PairEnd<Real>& lanes,
                                     const PairEnd<Real>& points) {
  const Index rank = butterfly.phase_rank;
  double centres = 0;
  for (Index q = 0; q < rank; ++q) {
    centres += points.port.centres(q, points.box) * lanes.port.centres(q, lanes.box);
  }
  return {.rank = rank,
          .lanes = lanes.template planes<Factor>(lanes.port.phase, rank, 0),
          .lane_stride = lanes.stride(),
          .width = round_up(lanes.rank, simd::kLanes<Real>),
          .points = points.template planes<Factor>(points.port.phase, rank, 0),
          .point_stride = rank > 0 ? 1 : 0,
          .rank_stride = points.stride(),
          .count = points.rank,
          .offset = static_cast<Factor>(-wrap(centres)),
          .exact = butterfly.exact_waves};
}

// One vector and no amplitude. The lanes go to the end that fills them better.
template <class Real>
void summed_pair(const Butterfly& butterfly, const PairEnd<Real>& in, const PairEnd<Real>& out,
                 Scratch<Real>& scratch) {
  constexpr Index kLanes = simd::kLanes<Real>;
  const Index inputs = round_up(in.rank, kLanes);
  const Index outputs = round_up(out.rank, kLanes);
  Real* x = scratch.input.data();
  Real* y = scratch.output.data();
  if (inputs > 0) {
    std::fill_n(x + inputs - kLanes, kLanes, Real{0});
    std::fill_n(x + 2 * inputs - kLanes, kLanes, Real{0});
  }
  for (Index j = 0; j < in.rank; ++j) {
    x[j] = in.real(0, j);
    x[inputs + j] = in.imaginary(0, j);
  }
  // Adding up the lanes of a sum takes about as long as one more vector of waves.
  const bool over_lanes = (inputs + kLanes) * round_up(out.rank, simd::kSummedPoints) <
                          outputs * round_up(in.rank, simd::kSummedPoints);
  simd::evaluate(
      simd::WaveSum<Real>{pair_waves<Real>(butterfly, over_lanes ? in : out, over_lanes ? out : in),
                          over_lanes,
                          {x, x + inputs},
                          {y, y + outputs}});
  for (Index i = 0; i < out.rank; ++i) {
    out.real(0, i) = y[i];
    out.imaginary(0, i) = y[outputs + i];
  }
}

template <class Factor, class Real>
void computed_pair(const Butterfly& butterfly, const PairEnd<Real>& in, const PairEnd<Real>& out,
                   Scratch<Real>& scratch) {
  const Index rank = butterfly.phase_rank;
  const Index vectors = in.weights.count;
  if (std::is_same_v<Factor, Real> && vectors == 1 && butterfly.middle.amplitude_rank == 0) {
    summed_pair(butterfly, in, out, scratch);
    return;
  }
  simd::Waves<Factor, Real> block = pair_waves<Factor>(butterfly, out, in);
  block.out = scratch.waves.data();
  const Index padded = round_up(out.rank, simd::kLanes<Real>);
  const auto sums = [&](Index i) { return scratch.output.data() + 4 * vectors * i; };
  if (in.rank == 0) std::fill(sums(0), sums(padded), Real{0});

  const Real* weights = gather_weights(in, scratch);
  for (Index j = 0; j < in.rank; j += kChunk) {
    const Index count = std::min(kChunk, in.rank - j);
    for (Index i = 0; i < padded; i += kPanel<Real>) {
      const Index width = std::min(kPanel<Real>, padded - i);
      block.lanes = out.template planes<Factor>(out.port.phase, rank, i);
      block.width = width;
      block.points = in.template planes<Factor>(in.port.phase, rank, j);
      block.count = count;
      simd::evaluate(block);
      if (butterfly.middle.amplitude_rank > 0) {
        weigh_block(butterfly.middle, in, j, count, out, i, width, scratch);
      }
      // Each vector has a row of sums for its weights' real parts, and one for the imaginary ones.
      simd::multiply(simd::Product<Real>{.rows = 2 * vectors,
                                         .inner = count,
                                         .width = 2 * width,
                                         .a = weights + 2 * vectors * j,
                                         .a_row_stride = 1,
                                         .a_inner_stride = 2 * vectors,
                                         .b = scratch.waves.data(),
                                         .b_stride = 2 * width,
                                         .c = sums(i),
                                         .c_stride = 2 * width,
                                         .accumulate = j > 0});
    }
  }
  for (Index i = 0; i < padded; i += kPanel<Real>) {
    const Index width = std::min(kPanel<Real>, padded - i);
    for (Index v = 0; v < vectors; ++v) {
      const Real* of_real = sums(i) + 4 * width * v;
      const Real* of_imaginary = of_real + 2 * width;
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
          .input = 2 * batch * round_up(longest, simd::kLanes<float>),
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
