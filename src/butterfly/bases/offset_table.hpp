// The phase factors of a level's far points, less their boxes' centres. Among all factors each of
// these points has a page of its own, and fetching them took longer than their waves do.
#pragma once

#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/matrix.hpp"

namespace midbf {

class OffsetTable {
 public:
  OffsetTable() = default;
  // `offsets` has a column for each of the points.
  OffsetTable(Indices points, Matrix<double> offsets)
      : offsets_(std::move(offsets)), slots_(std::bit_ceil(2 * points.size() + 1)) {
    for (Index j = 0; j < std::ssize(points); ++j) {
      slots_[place(points[j])] = {static_cast<std::int32_t>(points[j]),
                                  static_cast<std::int32_t>(j)};
    }
  }

  // Null for any other point.
  const double* find(Index point) const {
    if (slots_.empty()) return nullptr;
    const Slot slot = slots_[place(point)];
    return slot.point < 0 ? nullptr : offsets_.column(slot.column).data();
  }

 private:
  struct Slot {
    std::int32_t point = -1;
    std::int32_t column = 0;
  };

  // The point's slot, or the free one that it would take.
  std::size_t place(Index point) const {
    std::size_t at = static_cast<std::uint64_t>(point) * 0x9e3779b97f4a7c15ULL >> 32U;
    for (;; ++at) {
      at &= slots_.size() - 1;
      if (slots_[at].point == point || slots_[at].point < 0) return at;
    }
  }

  Matrix<double> offsets_;
  std::vector<Slot> slots_;
};

}  // namespace midbf
