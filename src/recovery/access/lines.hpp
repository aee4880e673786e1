// The whole rows and columns of a matrix that have been read so far.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "base/context.hpp"
#include "base/matrix.hpp"

namespace midbf {

// Points in one task. It does not depend on the thread count, and so neither do the results.
inline constexpr Index kChunk = 2048;

// Runs task(first, count) on consecutive chunks of [0, size).
inline void for_chunks(Context& context, Index size, FunctionRef<void(Index, Index)> task) {
  context.for_each(ceil_div(size, kChunk), [&](Index chunk) {
    task(chunk * kChunk, std::min(kChunk, size - chunk * kChunk));
  });
}

template <class T>
class Lines {
 public:
  Lines(Both<Index> sizes, Budget& budget) : sizes_(sizes), memory_(budget) {}

  Index size(Side side) const { return sizes_[side]; }  // of the matrix
  Index length(Side side) const { return sizes_[opposite(side)]; }
  Index count(Side side) const { return std::ssize(indices_[side]); }
  Both<Index> counts() const { return {count(kRows), count(kColumns)}; }
  Indices indices(Side side) const { return indices_[side]; }

  // A line's slot is its place in the order of arrival; -1 if it has not been read.
  Index slot(Side side, Index index) const {
    const auto found = std::ranges::find(indices_[side], index);
    return found == indices_[side].end() ? -1 : found - indices_[side].begin();
  }
  bool has(Side side, Index index) const { return slot(side, index) >= 0; }
  const Buffer<T>& at(Side side, Index slot) const { return values_[side][slot]; }
  const Buffer<T>& line(Side side, Index index) const { return at(side, slot(side, index)); }

  void add(Side side, Index index, Buffer<T> values) {
    if (count(side) == reserved_[side]) {
      memory_.add(static_cast<double>(bytes_of(values)),
                  "the rows and columns that recovery reads");
      ++reserved_[side];
    }
    indices_[side].push_back(index);
    values_[side].push_back(std::move(values));
  }

  // Takes a line out. Its memory stays reserved for the next one.
  Buffer<T> take(Side side, Index index) {
    const Index place = slot(side, index);
    Buffer<T> values = std::move(values_[side][place]);
    indices_[side].erase(indices_[side].begin() + place);
    values_[side].erase(values_[side].begin() + place);
    return values;
  }

  // The first `lines` lines of a side, one in each column, at some positions.
  Matrix<T> gather(Side side, Index lines, Indices positions) const {
    Matrix<T> result(std::ssize(positions), lines);
    for (Index k = 0; k < lines; ++k) {
      for (Index i = 0; i < result.rows(); ++i) result(i, k) = values_[side][k][positions[i]];
    }
    return result;
  }
  // Passes the same lines at `count` positions from `first` to use(offset, block), in blocks that
  // stay in cache.
  template <class Use>
  void stream(Side side, Index lines, Index first, Index count, const Use& use) const {
    constexpr Index kBlock = 520;  // a page of each line, and not all in the same cache sets
    Matrix<T> block(kBlock, lines, Unset{});
    for (Index offset = 0; offset < count; offset += kBlock) {
      const Index height = std::min(kBlock, count - offset);
      for (Index k = 0; k < lines; ++k) {
        std::copy_n(&values_[side][k][first + offset], height, &block(0, k));
      }
      use(offset, std::as_const(block).view().block(0, 0, height, lines));
    }
  }

 private:
  Both<Index> sizes_;
  Both<std::vector<Index>> indices_;
  Both<std::vector<Buffer<T>>> values_;
  Both<Index> reserved_{};
  Reservation memory_;
};

}  // namespace midbf
