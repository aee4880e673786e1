#include "operator/sparse.hpp"

#include <algorithm>
#include <vector>

namespace midbf {
namespace {

class SparseWorkspace final : public Workspace {
 public:
  SparseWorkspace(const SparseMatrix& matrix, Index batch) : matrix_(matrix), batch_(batch) {}

  Index batch() const override { return batch_; }

  void apply(Operation operation, Inputs input, Outputs output,
             FunctionRef<void()> /*pause*/) override {
    const Buffer<std::int32_t>& from = matrix_.places[input_side(operation)];
    const Buffer<std::int32_t>& to = matrix_.places[opposite(input_side(operation))];
    output.clear();
    for (Index v = 0; v < input.columns; ++v) {
      for (Index k = 0; k < std::ssize(matrix_.values); ++k) {
        const Complex value = matrix_.values[k];
        output.add(
            to[k], v,
            times(operation == Operation::kAdjoint ? std::conj(value) : value, input(from[k], v)));
      }
    }
  }

 private:
  const SparseMatrix& matrix_;
  Index batch_;
};

std::vector<Index> occupied_lines(const Buffer<std::int32_t>& places) {
  if (places.empty()) return {};
  std::vector<bool> occupied(Index{std::ranges::max(places)} + 1);
  for (const std::int32_t place : places) occupied[place] = true;
  std::vector<Index> lines;
  for (Index i = 0; i < std::ssize(occupied); ++i) {
    if (occupied[i]) lines.push_back(i);
  }
  return lines;
}

}  // namespace

Statistics SparseMatrix::statistics() const {
  return {.bytes = bytes_of(places[kRows]) + bytes_of(places[kColumns]) + bytes_of(values)};
}

std::unique_ptr<Workspace> SparseMatrix::workspace(Index batch, int /*threads*/) const {
  return std::make_unique<SparseWorkspace>(*this, batch);
}

BlockOutline SparseMatrix::outline(Index /*block*/) const {
  return {.type = BlockType::kPatch,
          .shape = {std::ssize(occupied_lines(places[kRows])),
                    std::ssize(occupied_lines(places[kColumns]))}};
}

void SparseMatrix::block_points(Index /*block*/, Side side, std::span<Index> out) const {
  std::ranges::copy(occupied_lines(places[side]), out.begin());
}

}  // namespace midbf
