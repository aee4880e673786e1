#include "kernel/stored.hpp"

#include <algorithm>
#include <utility>

#include "kernel/reading.hpp"

namespace midbf {
namespace {

class StoredKernel final : public Kernel {
 public:
  StoredKernel(Both<SharedPoints> points, Side side, Matrix<Complex> lines)
      : Kernel(std::move(points)), side_(side), lines_(std::move(lines)) {}

  Access access() const override { return {.entries = true, .concurrent = true}; }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    for (Index j = 0; j < out.columns; ++j) {
      for (Index i = 0; i < out.rows; ++i) {
        out(i, j) = side_ == kColumns ? lines_(rows[i], columns[j]) : lines_(columns[j], rows[i]);
      }
    }
  }

 private:
  Side side_;
  Matrix<Complex> lines_;
};

}  // namespace

SharedKernel read_whole(const Kernel& kernel, Reservation& memory, Context& context) {
  constexpr Index kFewestLines = 16;               // what a product needs to run at full speed
  constexpr Index kBatchEntries = Index{1} << 20;  // enough blocks for every thread
  const bool blocks = kernel.access().entries;
  const Side side = !blocks && kernel.size(kRows) < kernel.size(kColumns) ? kRows : kColumns;
  const Index count = kernel.size(side);
  const Index length = kernel.size(opposite(side));
  const Index width =
      std::max(kFewestLines, blocks ? kBatchEntries / std::max<Index>(length, 1) : 0);
  memory.add(16.0 * count * length, "the dense matrix");
  context.enter(Stage::kRecovery);
  Matrix<Complex> lines(length, count, Unset{});
  Buffer<Complex> room;
  const std::vector<Index> indices = all_indices(count);
  for (Index first = 0; first < count; first += width) {
    const Index batch = std::min(width, count - first);
    read_lines(kernel, side, Indices(indices).subspan(first, batch),
               lines.view().column_range(first, batch), context, room);
    context.report(static_cast<double>(first + batch) / count);
  }
  return std::make_shared<StoredKernel>(kernel.point_sets(), side, std::move(lines));
}

}  // namespace midbf
