#include "pipeline/assembly.hpp"

#include <algorithm>
#include <utility>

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

void Assembly::add(Block block) {
  workspace_.reset();
  sum_.blocks.push_back(engine_.adopt(std::move(block)));
}

void Assembly::apply(Side input_side, View<const Complex> input, View<Complex> output) {
  if (!workspace_) {
    // A batch shares the entries of a direct sum, but must not set the peak of a large build.
    constexpr Index kSpareBytes = Index{1} << 24;
    const int threads = context_.threads();
    const Index more =
        sum_.workspace_bytes(kCheckVectors, threads) - sum_.workspace_bytes(1, threads);
    batch_memory_.release();
    const bool fits = more <= kSpareBytes && 2 * kSpareBytes <= context_.budget().available();
    const bool batched = least_of_all(fits && input.columns > 1 ? 1 : 0, context_) > 0;
    if (batched) batch_memory_.add(static_cast<double>(more), "a workspace");
    workspace_ = sum_.workspace(batched ? kCheckVectors : 1, threads);
  }
  const Range in = engine_.part(input_side);
  const Range out = engine_.part(opposite(input_side));
  workspace_->apply(input_side == kColumns ? Operation::kForward : Operation::kTranspose,
                    input.block(in.first, 0, in.size(), input.columns),
                    output.block(out.first, 0, out.size(), output.columns),
                    [&] { context_.poll(); });
  for (Index v = 0; v < output.columns; ++v) context_.pool(output.column(v), out);
}

double Assembly::affordable_applies() const {
  // In the allowance's multiply-adds: a wave beside its phase, and a byte from memory.
  constexpr double kEntryWork = 20;
  constexpr double kByteWork = 2;
  const Statistics counts = sum_.statistics();
  const double work = static_cast<double>(counts.gemm_flops) + kByteWork * counts.bytes +
                      (kEntryWork + counts.phase_rank) * counts.entries;
  return least_of_all(context_.allowance() / std::max(work, 1.0), context_);
}

Sum Assembly::take() {
  workspace_.reset();
  return std::move(sum_);
}

}  // namespace midbf
