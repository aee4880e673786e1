#include "distributed/factorization.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "distributed/balance.hpp"
#include "distributed/replicas.hpp"
#include "distributed/shares.hpp"
#include "pipeline/pipeline.hpp"

namespace midbf::distributed {
namespace {

class TeamEngine final : public Engine {
 public:
  TeamEngine(const CurrentTeam& current, Both<Partition> indices)
      : current_(current), team_(*current.team), indices_(std::move(indices)) {}

  Range part(Side side) const override { return indices_[side][team_.rank()]; }

  // The pipeline may answer a lack of memory or of work with another goal, so all ranks must hear
  // of it here.
  BuiltButterfly build(const Family& family, Goal goal, Reservation& memory,
                       Context& context) override {
    BuiltButterfly built;
    team_.attempt([&] {
      require_same_family(team_, family, goal);
      goal.switch_depth = least_switch_depth(family, team_.size(), context.options());
      goal.distributed = team_.size() > 1;
      // Ranks may differ in their threads, and so in what their checks need.
      team_.maximize({&goal.reserved_bytes, 1});
      const Layout layout = choose_layout(family, goal, context);
      require_same_layout(team_, layout);
      context.enter(Stage::kBuild);
      Part part = build_part(team_, {family, layout, context, memory}, indices_);
      built = {part_operator(std::move(part), current_), layout.method};
      memory.add(static_cast<double>(built.map->workspace_bytes(1, context.threads())),
                 "a workspace");
    });
    return built;
  }

  Blocks build_shares(FunctionRef<Blocks()> share, Reservation& memory) override {
    Blocks blocks;
    team_.attempt([&] {
      blocks = share();
      if (!blocks) return;
      const Block joined{joined_shares(std::move(*blocks), indices_, current_, memory)};
      blocks.emplace(1, joined);
    });
    return blocks;
  }

  Block adopt(Block block) override {
    return replicated(std::move(block), {part(kRows), part(kColumns)}, current_);
  }

 private:
  const CurrentTeam& current_;
  Team& team_;
  Both<Partition> indices_;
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

TeamFactorization::TeamFactorization(Team& team, const Kernel& kernel, Options options,
                                     const Both<Index>& sizes)
    : current_{&team} {
  require_same_options(team, options);
  require_same_kernel(team, kernel);
  Both<Partition> indices;
  for (const Side side : kSides) indices[side] = callers_partition(team, kernel, side, sizes[side]);
  options.memory_limit = common_memory_limit(team, options.memory_limit);

  Context context(std::move(options), &team);
  TeamEngine engine(current_, std::move(indices));
  made_ = run_pipeline(kernel, engine, context);
  team.require_same(std::array{Setting{"the outcome of the check", shortfall() ? 1U : 0U}},
                    "give all of them a kernel with the same values");
  team.maximize({&made_.factorization.error, 1});
  largest_batch_ =
      team.least(affordable_batch(local(), kLargestBatch, local().threads, kKeptBytes));
}

void TeamFactorization::apply(Team& team, Operation operation, Inputs input, Outputs output) {
  team.require_same(std::array{Setting{"`operation`", static_cast<std::uint64_t>(operation)},
                               Setting{"`count`", static_cast<std::uint64_t>(input.columns)},
                               Setting{"`input_type`", static_cast<std::uint64_t>(input.type)},
                               Setting{"`output_type`", static_cast<std::uint64_t>(output.type)}},
                    "pass the same on all of them, even where a part is empty");
  if (input.columns == 0) return;
  // Ranks' workspaces may differ after a failed allocation, but each holds at least this batch.
  const Index batch = std::min(input.columns, largest_batch_);
  if (!workspace_ || workspace_->batch() < batch) {
    workspace_.reset();
    workspace_ = local().sum.workspace(batch, local().threads);
  }
  current_.team = &team;
  workspace_->apply(operation, input, output, [] {});
}

}  // namespace midbf::distributed
