#include "pipeline/factorization.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "butterfly/apply/workspace.hpp"
#include "butterfly/build/build.hpp"
#include "pipeline/pipeline.hpp"

namespace midbf {
namespace {

class LocalEngine final : public Engine {
 public:
  explicit LocalEngine(const Kernel& kernel) : kernel_(kernel) {}

  Range part(Side side) const override { return {0, kernel_.size(side)}; }

  BuiltButterfly build(const Family& family, Goal goal, Reservation& memory,
                       Context& context) override {
    const Layout layout = choose_layout(family, goal, context);
    context.enter(Stage::kBuild);
    auto map =
        std::make_shared<ButterflyOperator>(build_butterfly({family, layout, context, memory}));
    memory.add(static_cast<double>(map->workspace_bytes(1, context.threads())), "a workspace");
    return {std::move(map), layout.method};
  }

  Blocks build_shares(FunctionRef<Blocks()> share, Reservation& /*memory*/) override {
    return share();
  }
  Block adopt(Block block) override { return block; }

 private:
  const Kernel& kernel_;
};

}  // namespace

Index affordable_batch(const Factorization& factorization, Index wanted, int threads, Index room) {
  room = std::min(room, factorization.memory_limit - factorization.sum.statistics().bytes);
  const Index each = std::max<Index>(factorization.sum.workspace_bytes(1, threads), 1);
  return std::clamp<Index>(room / each, 1, std::min(wanted, kLargestBatch));
}

Factorized factorize(const Kernel& kernel, Context& context) {
  LocalEngine engine(kernel);
  return run_pipeline(kernel, engine, context);
}

}  // namespace midbf
