#include "partition/partition.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "butterfly/form/work.hpp"
#include "kernel/readers.hpp"
#include "kernel/tolerance.hpp"
#include "partition/cuts.hpp"
#include "partition/fits.hpp"

namespace midbf {
namespace {

// Works in rounds: tracts whose fit has failed are cut, and their parts make the next.
class BlockBuilder {
 public:
  BlockBuilder(const Tracts& tracts, const Goal& goal, Reservation& memory, Context& context)
      : tracts_(tracts), goal_(goal), memory_(memory), context_(context) {
    for (const Side side : kSides) {
      tiles_->order[side].assign(tracts.order(side).begin(), tracts.order(side).end());
      tiles_->scales[side] = tracts.scales(side);
    }
    memory.add(static_cast<double>(tiles_->statistics().bytes), "the partition's points");
  }

  Blocks run(std::optional<Verdicts> verdicts) {
    while (verdicts && !verdicts->empty()) {
      for (const Verdict& verdict : *verdicts) girths_ += girth_of(verdict);
      const Verdicts own = own_share(std::move(*verdicts));
      work_ += forecast(tracts_, own, goal_).work;
      std::vector<Tract> failed;
      double hopeless = 0;
      for (const Verdict& verdict : context_.pooled(fit_all(own))) {
        failed.push_back(verdict.tract);
        girths_ -= girth_of(verdict);
        if (verdict.last_hope) hopeless += tracts_.entries(verdict.tract);
      }
      // Such a phase is undersampled, or is noise.
      if (2 * hopeless > tracts_.entries({})) return std::nullopt;
      verdicts = cut_tracts(tracts_, std::move(failed), goal_.error, context_);
    }
    if (!verdicts) return std::nullopt;
    memory_.add(static_cast<double>(tiles_->workspace_bytes(1, context_.threads())), "a workspace");
    return std::move(blocks_);
  }

 private:
  // Zero blocks take none of the tolerance.
  double girth_of(const Verdict& verdict) const {
    return verdict.fate == Fate::kLowRank && verdict.rank == 0 ? 0 : tracts_.girth(verdict.tract);
  }
  double allowed(const Verdict& verdict) const {
    return block_squares(goal_.error, tracts_.entries({}),
                         tracts_.girth(verdict.tract) / std::max(girths_, 2.0));
  }

  // The largest come first, and each goes to the process that has the least so far.
  Verdicts own_share(Verdicts all) const {
    const auto bytes = [&](const Verdict& verdict) {
      return forecast(tracts_, verdict, goal_).bytes;
    };
    std::ranges::stable_sort(all, std::greater(), bytes);
    const Index process = context_.share(context_.processes()).first;
    std::vector<double> loads(context_.processes());
    Verdicts own;
    for (const Verdict& verdict : all) {
      const auto least = std::ranges::min_element(loads);
      *least += bytes(verdict);
      if (least - loads.begin() == process) own.push_back(verdict);
    }
    return own;
  }

  // Returns those that have failed. Threads share the steps of a butterfly, and take whole tiles.
  Verdicts fit_all(const Verdicts& own) {
    Verdicts failed;
    Verdicts small;
    for (const Verdict& verdict : own) {
      if (verdict.fate != Fate::kButterfly) {
        small.push_back(verdict);
        continue;
      }
      std::optional<Block> block =
          fit_butterfly(tracts_, verdict, allowed(verdict), goal_.double_only, memory_, context_);
      block ? blocks_.push_back(std::move(*block)) : failed.push_back(verdict);
      count_as_done(verdict);
    }
    std::vector<std::optional<Tile>> tiles(small.size());
    const auto task = [&](Index i, OnCaller on_caller) {
      tiles[i] = fit_tile(tracts_, small[i], allowed(small[i]), goal_.double_only, on_caller);
      if (const auto& tile = tiles[i])
        memory_.add(static_cast<double>(tile->bytes()), "the blocks");
      on_caller([&] { count_as_done(small[i]); });
    };
    for_each_reader(tracts_.kernel().access().concurrent, std::ssize(small), context_, task);
    for (Index i = 0; i < std::ssize(small); ++i) {
      std::optional<Tile>& tile = tiles[i];
      if (!tile) {
        failed.push_back(small[i]);
      } else if (tile->numbers() > 0) {
        tiles_->tiles.push_back(std::move(*tile));
      }
    }
    return failed;
  }

  void count_as_done(const Verdict& verdict) {
    const Index done = done_ += static_cast<Index>(forecast(tracts_, verdict, goal_).work);
    context_.report(static_cast<double>(done) / std::max(work_, 1.0));
  }

  const Tracts& tracts_;
  const Goal& goal_;
  Reservation& memory_;
  Context& context_;
  std::shared_ptr<TileMatrix> tiles_ = std::make_shared<TileMatrix>();
  std::vector<Block> blocks_{{tiles_}};
  double girths_ = 0;  // of all blocks that are built or planned
  double work_ = 0;
  std::atomic<Index> done_ = 0;
};

}  // namespace

Blocks partition(const Kernel& kernel, const Goal& goal, Reservation& memory, Context& context) {
  const Tracts tracts(kernel, context);
  std::optional<Verdicts> verdicts = cut_tracts(tracts, {Tract{}}, goal.error, context);
  if (!verdicts) return std::nullopt;
  const Forecast expected = forecast(tracts, *verdicts, goal);
  // Only what is sure not to fit is refused by the forecast.
  context.budget().require(expected.bytes / 2 / context.processes(), "the blocks");
  context.foresee(expected.work, direct_sum_time(tracts.entries({})));
  context.enter(Stage::kBuild);
  return BlockBuilder(tracts, goal, memory, context).run(std::move(verdicts));
}

}  // namespace midbf
