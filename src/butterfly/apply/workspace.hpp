// The apply: g = K f, its transpose and its adjoint, in memory that is allocated once.
#pragma once

#include <memory>
#include <numeric>
#include <utility>

#include "butterfly/apply/junction.hpp"
#include "butterfly/apply/walk.hpp"
#include "butterfly/form/butterfly.hpp"
#include "operator/operator.hpp"

namespace midbf {

class ButterflyWorkspace : public Workspace {
 public:
  // The butterfly must outlive the workspace.
  static std::unique_ptr<ButterflyWorkspace> create(const Butterfly& butterfly, Index batch,
                                                    int threads, WalkOptions options = {});
  static Index bytes(const Butterfly& butterfly, Index batch, int threads,
                     WalkOptions options = {});

  void apply(Operation operation, Inputs input, Outputs output, FunctionRef<void()> pause) final {
    apply_part(operation, input, output, pause, nullptr);
  }
  // A part of a butterfly needs the junction to the other parts.
  virtual void apply_part(Operation operation, Inputs input, Outputs output,
                          FunctionRef<void()> pause, Junction* junction) = 0;
};

// A stored matrix without bases is a dense block, and a direct sum a butterfly of rank 0.
inline BlockOutline outline_of(const Butterfly& butterfly) {
  return {butterfly.method == Method::kDense ? BlockType::kDense : BlockType::kButterfly,
          statistics(butterfly).largest_rank, butterfly.shape};
}

// A whole butterfly as a block's operator.
struct ButterflyOperator final : Operator {
  Butterfly butterfly;

  explicit ButterflyOperator(Butterfly whole = {}) : butterfly(std::move(whole)) {}

  Statistics statistics() const override { return midbf::statistics(butterfly); }
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override {
    return ButterflyWorkspace::create(butterfly, batch, threads);
  }
  Index workspace_bytes(Index batch, int threads) const override {
    return ButterflyWorkspace::bytes(butterfly, batch, threads);
  }

  Index block_count() const override { return 1; }
  BlockOutline outline(Index /*block*/) const override { return outline_of(butterfly); }
  void block_points(Index /*block*/, Side /*side*/, std::span<Index> out) const override {
    std::iota(out.begin(), out.end(), Index{0});
  }
};

}  // namespace midbf
