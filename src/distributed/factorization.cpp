#include "distributed/factorization.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "distributed/balance.hpp"
#include "distributed/replicas.hpp"
#include "pipeline/pipeline.hpp"

namespace midbf::distributed {
namespace {

class TeamEngine final : public Engine {
 public:
  TeamEngine(Team& team, Both<Partition> indices, Budget& budget)
      : team_(team), indices_(std::move(indices)), memory_(budget) {}

  void discard() override {
    workspace_.reset();
    part_ = {};
    memory_.release();
  }

  // The pipeline may answer a lack of memory with a looser goal, so all ranks must hear of it here.
  void build(const Family& family, Goal goal, Context& context) override {
    team_.attempt([&] {
      require_same_family(team_, family, goal);
      goal.switch_depth = least_switch_depth(family, team_.size(), context.options());
      goal.distributed = team_.size() > 1;
      const Layout layout = choose_layout(family, goal, context);
      require_same_layout(team_, layout);
      context.enter(Stage::kBuild);
      part_ = build_part(team_, {family, layout, context, memory_}, indices_);
      const auto& [butterfly, division] = part_;
      memory_.add(
          static_cast<double>(PartWorkspace::bytes(butterfly, division, 1, context.threads())),
          "a workspace");
    });
  }

  void apply(Side input_side, View<const Complex> input, View<Complex> output,
             Context& context) override {
    if (!workspace_) workspace_.emplace(part_.butterfly, part_.division, 1, context.threads());
    const Range in = indices_[input_side][team_.rank()];
    const Range out = indices_[opposite(input_side)][team_.rank()];
    workspace_->apply(team_, input_side == kColumns ? Operation::kForward : Operation::kTranspose,
                      input.block(in.first, 0, in.size(), input.columns),
                      output.block(out.first, 0, out.size(), output.columns),
                      [&] { context.poll(); });
    for (Index v = 0; v < output.columns; ++v) context.pool(output.column(v), out);
  }

  Part take() {
    workspace_.reset();
    return std::move(part_);
  }

 private:
  Team& team_;
  Both<Partition> indices_;
  Reservation memory_;
  Part part_;
  std::optional<PartWorkspace> workspace_;
};

Partition callers_partition(Team& team, const Kernel& kernel, Side side, Index own) {
  Partition partition = Partition::of_sizes(team.gather(own));
  require(partition.total() == kernel.size(side), "the ranks' `local_", line_name(side),
          "s` add up to ", partition.total(), ", but the kernel has ", kernel.size(side), " ",
          line_name(side), "s; give each to exactly one rank");
  return partition;
}

// The layout depends on the limit, so all ranks take the tightest.
Index common_memory_limit(Team& team, Index given) {
  const int neighbours = team.ranks_on_this_machine();
  return team.least(given > 0 ? given : std::max<Index>(machine_memory() / neighbours, 1));
}

}  // namespace

SpreadFactorization::SpreadFactorization(Team& team, const Kernel& kernel, Options options,
                                         const Both<Index>& sizes)
    : sizes_(sizes) {
  require_same_options(team, options);
  require_same_kernel(team, kernel);
  Both<Partition> indices;
  for (const Side side : kSides) indices[side] = callers_partition(team, kernel, side, sizes[side]);
  options.memory_limit = common_memory_limit(team, options.memory_limit);

  Context context(std::move(options), &team);
  TeamEngine engine(team, std::move(indices), context.budget());
  Outcome outcome = run_pipeline(kernel, engine, context);
  Part part = engine.take();

  // A black box may round differently on each rank, and all must report the same.
  std::array<double, 3> worst{outcome.error, -1, 0};
  if (const std::optional<Error>& own = outcome.shortfall) {
    worst = {outcome.error, own->reached(), static_cast<double>(own->cause())};
  }
  team.maximize(worst);
  const auto [error, reached, cause] = worst;
  if (reached >= 0) {
    shortfall_ = midbf::shortfall(reached, context.options().tolerance,
                                  static_cast<Cause>(static_cast<int>(cause)));
  }
  local_ = {std::move(part.butterfly), error, context.threads(), context.budget().limit(),
            context.seconds()};
  division_ = std::move(part.division);

  // The workspace stays with the factorization, so batches may not take all that is allowed.
  constexpr Index kKeptBytes = Index{1} << 30;
  const Index room = std::min(kKeptBytes, local_.memory_limit - statistics(local_.butterfly).bytes);
  const Index each = PartWorkspace::bytes(local_.butterfly, division_, 1, local_.threads);
  largest_batch_ = team.least(std::clamp<Index>(room / std::max<Index>(each, 1), 1, kLargestBatch));
}

void SpreadFactorization::apply(Team& team, Operation operation, View<const Complex> input,
                                View<Complex> output) {
  team.require_same(std::array{Setting{"`operation`", static_cast<std::uint64_t>(operation)},
                               Setting{"`count`", static_cast<std::uint64_t>(input.columns)}},
                    "pass the same on all of them, even where a part is empty");
  if (input.columns == 0 || local_.butterfly.shape == Both<Index>{}) return;
  // Ranks' workspaces may differ after a failed allocation, but each holds at least this batch.
  const Index batch = std::min(input.columns, largest_batch_);
  if (!workspace_ || workspace_->batch() < batch) {
    workspace_.reset();
    workspace_ =
        std::make_unique<PartWorkspace>(local_.butterfly, division_, batch, local_.threads);
  }
  workspace_->apply(team, operation, input, output, [] {});
}

}  // namespace midbf::distributed
