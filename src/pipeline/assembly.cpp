#include "pipeline/assembly.hpp"

#include <algorithm>
#include <utility>

#include "butterfly/form/work.hpp"
#include "operator/measurement.hpp"

namespace midbf {

double least_of_all(double own, Context& context) {
  return std::ranges::min(context.pooled(std::vector{own}));
}

Assembly::Assembly(Engine& engine, Context& context)
    : engine_(engine),
      context_(context),
      memory_(context.budget()),
      batch_memory_(context.budget()) {
  for (const Side side : kSides) sum_.shape[side] = engine.part(side).size();
  sum_.real = context.options().real;
}

void Assembly::discard() {
  workspace_.reset();
  sum_.blocks.clear();
  memory_.release();
  batch_memory_.release();
}

void Assembly::start_with(const Family& family, const Goal& goal) {
  BuiltButterfly built = engine_.build(family, goal, memory_, context_);
  sum_.blocks.push_back({std::move(built.map)});
  method_ = built.method;
}

bool Assembly::start_with_partition(const Kernel& kernel, const Goal& goal) {
  Blocks blocks =
      engine_.build_shares([&] { return partition(kernel, goal, memory_, context_); }, memory_);
  if (!blocks) {
    discard();
    return false;
  }
  sum_.blocks = std::move(*blocks);
  method_ = Method::kPerPair;
  return true;
}

void Assembly::add(Block block) {
  workspace_.reset();
  sum_.blocks.push_back(engine_.adopt(std::move(block)));
}

// A batch shares the entries of a direct sum, but must not set the peak of a large build.
void Assembly::make_workspace(bool for_batch) {
  constexpr Index kSpareBytes = Index{1} << 24;
  const int threads = context_.threads();
  workspace_.reset();
  batch_memory_.release();
  tried_batch_ = for_batch;
  const Index more =
      sum_.workspace_bytes(kCheckVectors, threads) - sum_.workspace_bytes(1, threads);
  const bool fits = more <= kSpareBytes && 2 * kSpareBytes <= context_.budget().available();
  const bool batched = for_batch && least_of_all(fits ? 1 : 0, context_) > 0;
  if (batched) batch_memory_.add(static_cast<double>(more), "a workspace");
  workspace_ = sum_.workspace(batched ? kCheckVectors : 1, threads);
}

void Assembly::apply(Side input_side, View<const Complex> input, View<Complex> output) {
  if (!workspace_ || (input.columns > 1 && !tried_batch_)) make_workspace(input.columns > 1);
  const Range in = engine_.part(input_side);
  const Range out = engine_.part(opposite(input_side));
  workspace_->apply(input_side == kColumns ? Operation::kForward : Operation::kTranspose,
                    input.block(in.first, 0, in.size(), input.columns),
                    output.block(out.first, 0, out.size(), output.columns),
                    [&] { context_.poll(); });
  for (Index v = 0; v < output.columns; ++v) context_.pool(output.column(v), out);
}

double Assembly::affordable_applies() const {
  const Statistics counts = sum_.statistics();
  Work work;
  work[Count::kMultiplyAdd] = static_cast<double>(counts.gemm_flops) / 2;
  work[Count::kWave] = static_cast<double>(counts.entries);
  work[Count::kWaveFactor] = static_cast<double>(counts.entries * counts.phase_rank);
  work[Count::kStreamedByte] = static_cast<double>(counts.bytes);
  return least_of_all(context_.allowance() / std::max(work.time(), 1.0), context_);
}

Sum Assembly::take() {
  workspace_.reset();
  return std::move(sum_);
}

}  // namespace midbf
