#include "operator/sum.hpp"

#include <algorithm>

namespace midbf {
namespace {

// A first block that is whole works on the caller's vectors as they are. A smooth kernel is just
// that block, and so pays nothing for being a sum.
Index leading_blocks(const Sum& sum) { return !sum.blocks.empty() && sum.blocks[0].whole ? 1 : 0; }

// The most values that any other block takes or gives.
Index longest_added(const Sum& sum) {
  Index longest = 0;
  for (const Block& block : std::span(sum.blocks).subspan(leading_blocks(sum))) {
    longest = std::max({longest, sum.size(block, kRows), sum.size(block, kColumns)});
  }
  return longest;
}

class SumWorkspace final : public Workspace {
 public:
  SumWorkspace(const Sum& sum, Index batch, int threads)
      : sum_(sum), gathered_(longest_added(sum), batch), product_(gathered_) {
    for (const Block& block : sum.blocks) parts_.push_back(block.map->workspace(batch, threads));
  }

  Index batch() const override { return gathered_.columns(); }

  void apply(Operation operation, Inputs input, Outputs output,
             FunctionRef<void()> pause) override {
    if (!sum_.real || is_real(output.type)) return add_up(operation, input, output, pause);
    if (is_real(input.type)) {
      add_up(operation, input, output.part(0), pause);
      return output.part(1).clear();
    }
    for (const Index k : {0, 1}) add_up(operation, input.part(k), output.part(k), pause);
  }

 private:
  void add_up(Operation operation, Inputs input, Outputs output, FunctionRef<void()> pause) {
    const Index leading = leading_blocks(sum_);
    if (leading > 0) {
      parts_[0]->apply(operation, input, output, pause);
    } else {
      output.clear();
    }
    for (Index b = leading; b < std::ssize(parts_); ++b) {
      for (Index first = 0; first < input.columns; first += batch()) {
        const Index count = std::min(batch(), input.columns - first);
        add(b, operation, input.column_range(first, count), output.column_range(first, count),
            pause);
      }
    }
  }

  void add(Index b, Operation operation, Inputs input, Outputs output, FunctionRef<void()> pause) {
    const Block& block = sum_.blocks[b];
    const Side from = input_side(operation);
    const Side to = opposite(from);
    const auto point = [&](Side side, Index k) { return block.whole ? k : block.points[side][k]; };
    const View<Complex> in = gathered_.view().block(0, 0, sum_.size(block, from), input.columns);
    const View<Complex> out = product_.view().block(0, 0, sum_.size(block, to), input.columns);
    for (Index v = 0; v < in.columns; ++v) {
      for (Index k = 0; k < in.rows; ++k) in(k, v) = input(point(from, k), v);
    }
    parts_[b]->apply(operation, in, out, pause);
    for (Index v = 0; v < out.columns; ++v) {
      for (Index k = 0; k < out.rows; ++k) output.add(point(to, k), v, out(k, v));
    }
  }

  const Sum& sum_;
  std::vector<std::unique_ptr<Workspace>> parts_;
  Matrix<Complex> gathered_;
  Matrix<Complex> product_;
};

}  // namespace

Statistics Sum::statistics() const {
  Statistics total;
  for (const Block& block : blocks) {
    const Statistics own = block.map->statistics();
    total.bytes += own.bytes + bytes_of(block.points[kRows]) + bytes_of(block.points[kColumns]);
    total.depth = std::max(total.depth, own.depth);
    total.levels = std::max(total.levels, own.levels);
    total.largest_rank = std::max(total.largest_rank, own.largest_rank);
    total.phase_rank = std::max(total.phase_rank, own.phase_rank);
    total.single |= own.single;
    total.gemm_flops += own.gemm_flops;
    total.entries += own.entries;
  }
  return total;
}

std::unique_ptr<Workspace> Sum::workspace(Index batch, int threads) const {
  return std::make_unique<SumWorkspace>(*this, batch, threads);
}

Index Sum::workspace_bytes(Index batch, int threads) const {
  Index bytes = 2 * batch * longest_added(*this) * Index{sizeof(Complex)};
  for (const Block& block : blocks) bytes += block.map->workspace_bytes(batch, threads);
  return bytes;
}

Index Sum::block_count() const { return Inventory(*this).size(); }

BlockOutline Sum::outline(Index block) const { return Inventory(*this).outline(block); }

void Sum::block_points(Index block, Side side, std::span<Index> out) const {
  Inventory(*this).points(block, side, out);
}

Inventory::Inventory(const Sum& sum) : blocks_(sum.blocks) {
  for (const Block& block : blocks_) starts_.push_back(starts_.back() + block.map->block_count());
}

Index Inventory::holder(Index block) const {
  return std::ranges::upper_bound(starts_, block) - starts_.begin() - 1;
}

BlockOutline Inventory::outline(Index block) const {
  const Index b = holder(block);
  return blocks_[b].map->outline(block - starts_[b]);
}

void Inventory::points(Index block, Side side, std::span<Index> out) const {
  const Index b = holder(block);
  blocks_[b].map->block_points(block - starts_[b], side, out);
  if (blocks_[b].whole) return;
  for (Index& point : out) point = blocks_[b].points[side][point];
}

}  // namespace midbf
