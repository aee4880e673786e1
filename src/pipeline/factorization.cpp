#include "pipeline/factorization.hpp"

#include <memory>
#include <utility>

#include "butterfly/apply/workspace.hpp"
#include "pipeline/pipeline.hpp"

namespace midbf {
namespace {

class LocalEngine final : public Engine {
 public:
  explicit LocalEngine(Budget& budget) : memory_(budget) {}

  void discard() override {
    workspace_.reset();
    butterfly_ = {};
    memory_.release();
  }

  void build(const Family& family, Goal goal, Context& context) override {
    const Layout layout = choose_layout(family, goal, context);
    context.enter(Stage::kBuild);
    butterfly_ = build_butterfly({family, layout, context, memory_});
    memory_.add(static_cast<double>(Workspace::bytes(butterfly_, 1, context.threads())),
                "a workspace");
  }

  void apply(Side input_side, View<const Complex> input, View<Complex> output,
             Context& context) override {
    if (!workspace_) workspace_ = Workspace::create(butterfly_, 1, context.threads());
    workspace_->apply(input_side == kColumns ? Operation::kForward : Operation::kTranspose, input,
                      output, [&] { context.poll(); });
  }

  Butterfly take() {
    workspace_.reset();
    return std::move(butterfly_);
  }

 private:
  Reservation memory_;
  Butterfly butterfly_;
  std::unique_ptr<Workspace> workspace_;
};

}  // namespace

Factorized factorize(const Kernel& kernel, Context& context) {
  LocalEngine engine(context.budget());
  Outcome outcome = run_pipeline(kernel, engine, context);
  return {{engine.take(), outcome.error, context.threads(), context.budget().limit(),
           context.seconds()},
          std::move(outcome.shortfall)};
}

}  // namespace midbf
