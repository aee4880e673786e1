#include "partition/tiles.hpp"

#include <algorithm>
#include <bit>

#include "base/threads.hpp"
#include "butterfly/apply/stored_matrix.hpp"

namespace midbf {
namespace {

// Memory bounds the apply, and a thin product takes this many vectors in one reading.
constexpr Index kTileVectors = 2;

Index longer_side(const TileMatrix& matrix) {
  return std::max(std::ssize(matrix.order[kRows]), std::ssize(matrix.order[kColumns]));
}

// Threads take whole runs of tiles, and each run adds into a vector of its own. The runs do not
// depend on the threads, so neither do the bits. Returns where each begins, and the last ends.
std::vector<Index> runs_of(const TileMatrix& matrix) {
  constexpr Index kBytesForEachSum = 1024;  // of tiles; the sums then add a few percent
  constexpr Index kMostRuns = 64;
  Index total = 0;
  for (const Tile& tile : matrix.tiles) total += tile.bytes();
  const auto count = static_cast<Index>(std::bit_floor(static_cast<std::uint64_t>(
      std::clamp<Index>(total / (kBytesForEachSum * (longer_side(matrix) + 1)), 1, kMostRuns))));
  std::vector<Index> starts{0};
  Index done = 0;
  for (Index t = 0; t < std::ssize(matrix.tiles); ++t) {
    if (done >= total / count * std::ssize(starts) && std::ssize(starts) < count) {
      starts.push_back(t);
    }
    done += matrix.tiles[t].bytes();
  }
  starts.push_back(std::ssize(matrix.tiles));
  return starts;
}

// The rows that a thread needs: twice the longest input or output of a product on the way.
Index scratch_rows(const TileMatrix& matrix) {
  Index longest = 0;
  for (const Tile& tile : matrix.tiles) {
    longest =
        std::max({longest, tile.rank(), tile.entries.size() > 0 ? tile.place[kColumns].size() : 0});
  }
  return 2 * longest;
}

// Vectors lie in rows of `width` real numbers, with a real and an imaginary part for each.
void add_tile_product(const Tile& tile, Side from, Index width, const double* input, double* output,
                      double* scratch) {
  const Side to = opposite(from);
  const double* in = input + width * tile.place[from].first;
  double* out = output + width * tile.place[to].first;
  const auto stored = [&](const Numbers& numbers, Side side, Index columns) {
    return StoredMatrix<double>(numbers, 0, tile.place[side].size(), 2 * columns, width, nullptr);
  };
  if (tile.entries.size() > 0) {
    const Index columns = tile.place[kColumns].size();
    if (from == kColumns) {
      std::copy_n(in, width * columns, scratch);
      stored(tile.entries, kRows, columns).multiply_complex(scratch, out, true);
    } else {
      stored(tile.entries, kRows, columns).multiply_complex_transposed(in, scratch);
      for (Index i = 0; i < width * columns; ++i) out[i] += scratch[i];
    }
  }
  for (const Both<Numbers>& factors : tile.terms) {
    const Index rank = tile.rank(factors);
    if (rank == 0) continue;
    stored(factors[from], from, rank).multiply_complex_transposed(in, scratch);
    stored(factors[to], to, rank).multiply_complex(scratch, out, true);
  }
}

class TileWorkspace final : public Workspace {
 public:
  TileWorkspace(const TileMatrix& matrix, Index batch, int threads)
      : matrix_(matrix),
        batch_(batch),
        runs_(runs_of(matrix)),
        input_(2 * vectors() * longer_side(matrix), 1),
        sums_(input_.rows(), std::ssize(runs_) - 1),
        scratch_(2 * vectors() * scratch_rows(matrix), threads) {}

  Index batch() const override { return batch_; }

  void apply(Operation operation, Inputs input, Outputs output,
             FunctionRef<void()> pause) override {
    for (Index first = 0; first < input.columns; first += vectors()) {
      const Index count = std::min(vectors(), input.columns - first);
      apply_together(operation, input.column_range(first, count), output.column_range(first, count),
                     pause);
    }
  }

 private:
  Index vectors() const { return std::min(batch_, kTileVectors); }

  void apply_together(Operation operation, Inputs input, Outputs output,
                      FunctionRef<void()> pause) {
    const Side from = input_side(operation);
    const Side to = opposite(from);
    const Index width = 2 * input.columns;
    const double sign = operation == Operation::kAdjoint ? -1 : 1;
    for (Index i = 0; i < input.rows; ++i) {
      for (Index v = 0; v < input.columns; ++v) {
        const Complex value = matrix_.scales[from][i] * input(matrix_.order[from][i], v);
        input_(width * i + 2 * v, 0) = value.real();
        input_(width * i + 2 * v + 1, 0) = sign * value.imag();
      }
    }
    parallel_for(static_cast<int>(scratch_.columns()), sums_.columns(), [&](Index run, int thread) {
      double* sum = sums_.column(run).data();
      std::fill_n(sum, width * output.rows, 0.0);
      for (Index t = runs_[run]; t < runs_[run + 1]; ++t) {
        if (thread == 0) pause();
        add_tile_product(matrix_.tiles[t], from, width, input_.data(), sum,
                         scratch_.column(thread).data());
      }
    });
    double* total = sums_.data();
    for (Index run = 1; run < sums_.columns(); ++run) {
      for (Index i = 0; i < width * output.rows; ++i) total[i] += sums_(i, run);
    }
    for (Index i = 0; i < output.rows; ++i) {
      for (Index v = 0; v < output.columns; ++v, total += 2) {
        output.set(matrix_.order[to][i], v,
                   matrix_.scales[to][i] * Complex(total[0], sign * total[1]));
      }
    }
  }

  const TileMatrix& matrix_;
  Index batch_;
  std::vector<Index> runs_;
  Matrix<double> input_;
  Matrix<double> sums_;
  Matrix<double> scratch_;
};

}  // namespace

Index Tile::numbers() const {
  return entries.size() + 2 * rank() * (place[kRows].size() + place[kColumns].size());
}

Index Tile::bytes() const {
  Index sum = Index{sizeof(Tile)} + entries.bytes();
  for (const Both<Numbers>& factors : terms)
    sum += factors[kRows].bytes() + factors[kColumns].bytes();
  return sum;
}

Statistics TileMatrix::statistics() const {
  Statistics counts;
  for (const Side side : kSides) counts.bytes += bytes_of(order[side]) + bytes_of(scales[side]);
  for (const Tile& tile : tiles) {
    counts.bytes += tile.bytes();
    counts.largest_rank = std::max(counts.largest_rank, tile.rank());
    counts.gemm_flops += 4 * tile.numbers();
  }
  return counts;
}

std::unique_ptr<Workspace> TileMatrix::workspace(Index batch, int threads) const {
  return std::make_unique<TileWorkspace>(*this, batch, threads);
}

Index TileMatrix::workspace_bytes(Index batch, int threads) const {
  const Index rows =
      std::ssize(runs_of(*this)) * longer_side(*this) + threads * scratch_rows(*this);
  return rows * std::min(batch, kTileVectors) * Index{sizeof(Complex)};
}

BlockOutline TileMatrix::outline(Index block) const {
  const Tile& tile = tiles[block];
  return {tile.entries.size() > 0 ? BlockType::kDense : BlockType::kLowRank,
          tile.rank(),
          {tile.place[kRows].size(), tile.place[kColumns].size()}};
}

void TileMatrix::block_points(Index block, Side side, std::span<Index> out) const {
  std::copy_n(order[side].begin() + tiles[block].place[side].first, out.size(), out.begin());
}

}  // namespace midbf
