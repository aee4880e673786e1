#include "butterfly/layout/layout.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "base/error.hpp"
#include "butterfly/apply/workspace.hpp"
#include "butterfly/bases/per_pair.hpp"
#include "butterfly/bases/shared.hpp"
#include "butterfly/build/build.hpp"
#include "butterfly/layout/cost.hpp"
#include "butterfly/layout/probe.hpp"
#include "kernel/callbacks.hpp"

namespace midbf {
namespace {

constexpr Index kLine = 4096;
const Goal kSixDigits{.error = 5e-7};

Both<SharedPoints> two_lines() {
  Matrix<double> x(1, kLine);
  for (Index i = 0; i < kLine; ++i) x(0, i) = static_cast<double>(i);
  const auto points = std::make_shared<const Points>(View<const double>(x));
  return {points, points};
}

Options serial_options() {
  Options options;
  options.threads = 1;
  return options;
}

// The rank of the block between two boxes.
using RankLaw = std::function<Index(Range rows, Range columns)>;

// As for a Fourier kernel on that fraction of the frequencies up to the Nyquist limit.
RankLaw oscillating(double fraction) {
  return [=](Range rows, Range columns) {
    return 8 + std::lround(fraction * static_cast<double>(rows.size() * columns.size()) / kLine);
  };
}

// A family whose probes follow a law, and whose bases all have one rank. It computes nothing.
class KnownRanks final : public Family {
 public:
  static constexpr Index kBuiltRank = 12;

  explicit KnownRanks(RankLaw law, bool real = false) : law_(std::move(law)), real_(real) {}
  double probed_work() const { return probed_work_; }

  const SortedKernel& kernel() const override { return model_.kernel(); }
  FamilyTraits traits() const override { return model_.traits(); }
  int group_depth(int /*wanted*/, int far_depth) const override { return far_depth; }
  FitRule rule(Index expected_rank) const override { return model_.rule(expected_rank); }
  FarField survey(Side /*far*/, int /*depth*/, int /*near_depth*/, Range /*range*/,
                  const FitRule& /*rule*/, Random /*random*/) const override {
    return {};
  }
  Basis fit(FitTask task, OnCaller /*on_caller*/) const override {
    const Index count = std::ssize(task.candidates);
    const Index rank = std::min(count, kBuiltRank);
    return {all_indices(count), rank,
            Numbers((real_ ? 1 : 2) * rank * (count - rank), task.storage != Storage::kDouble), 0,
            !real_};
  }
  Matrix<Complex> block(const Both<BoxSkeleton>& pair, OnCaller /*on_caller*/) const override {
    return {std::ssize(pair[kRows].points), std::ssize(pair[kColumns].points)};
  }
  Basis probe(ProbeTask task, OnCaller /*on_caller*/) const override {
    const BoxTree& near = tree(task.side);
    Both<Range> boxes{task.far, task.far};
    boxes[task.side] = near.box(task.depth, near.box_at(task.depth, task.candidates.front()));
    const Index count = std::ssize(task.candidates);
    const Index rank = std::min({law_(boxes[kRows], boxes[kColumns]), count, task.far.size()});
    const std::scoped_lock lock(mutex_);
    probed_work_ +=
        fit_work(static_cast<double>(task.rule.expected_rank), static_cast<double>(count)).time();
    return {{}, rank, {}};
  }
  Work fit_work(double rank, double candidates) const override {
    return model_.fit_work(rank, candidates);
  }
  Work entry_work() const override { return model_.entry_work(); }

 private:
  RankLaw law_;
  bool real_;
  Context context_{serial_options()};
  SharedKernel ones_ =
      make_entry_kernel(two_lines(), [this](Indices rows, Indices columns, Complex* out) {
        std::fill_n(out, rows.size() * columns.size(), real_ ? 1 : Complex(0, 1));
      });
  PerPairBases model_{*ones_, context_};
  mutable std::mutex mutex_;
  mutable double probed_work_ = 0;
};

// The discrete Fourier transform, with factors that are all 0 but the first.
LowRankForm fourier_form(Index rank = 1) {
  LowRankForm form;
  for (const Side side : kSides) {
    form.sides[side] = {Matrix<double>(rank, kLine), Matrix<Complex>(0, kLine),
                        Buffer<Complex>(kLine, 1), Buffer<std::int32_t>(kLine)};
    for (Index i = 0; i < kLine; ++i) {
      form.sides[side].phase(0, i) = static_cast<double>(i) / (side == kRows ? kLine : 1);
    }
  }
  return form;
}

Layout layout_for(const Family& family, const Goal& goal, const Options& options = serial_options(),
                  double allowance = Context::kAnyWork) {
  Context context(options);
  context.allow(allowance);
  return choose_layout(family, goal, context);
}

Butterfly built(const Family& family, const Layout& layout) {
  Context context(serial_options());
  Reservation memory(context.budget());
  return build_butterfly({family, layout, context, memory});
}

Cost cost_of(const Family& family, const Layout& layout) {
  return CostModel(family, layout.goal, 1).butterfly(layout);
}

double peak_of(const Family& family, const Layout& layout) {
  return CostModel(family, layout.goal, 1).peak(cost_of(family, layout), 1);
}

std::vector<Index> numbers_of(const Layout& layout) {
  std::vector<Index> numbers{layout.depth, layout.stored_middle ? 1 : 0};
  for (const auto& wing : layout.wings) {
    for (const LevelLayout& level : wing) {
      numbers.insert(numbers.end(), {level.depth, level.group_depth, level.expected_rank});
    }
  }
  return numbers;
}

TEST(CostModel, CountsAButterflyOfKnownRanks) {
  for (const auto& [error, is_real] :
       {std::pair{1e-3, false}, {5e-7, false}, {1e-10, false}, {5e-7, true}, {1e-10, true}}) {
    const KnownRanks family(oscillating(1), is_real);
    Layout layout{{.error = error}, Method::kPerPair, 7, {}, true};
    for (const Side side : kSides) {
      for (int b = 7; b >= 3 + side; --b) {
        layout.wings[side].push_back({b, 7 - b, KnownRanks::kBuiltRank});
      }
    }
    const Cost cost = cost_of(family, layout);
    const Butterfly butterfly = built(family, layout);
    const Statistics real = statistics(butterfly);
    EXPECT_NEAR(cost.bytes / real.bytes, 1, 0.01);
    EXPECT_EQ(4 * cost.per_vector[Count::kThinEntry], real.gemm_flops);
    EXPECT_EQ(cost.per_batch[Count::kThinEntry], butterfly.middle.entries.size());
    EXPECT_EQ(cost.build[Count::kPairFit], 9 << 7);
    EXPECT_NEAR(cost.workspace_bytes / ButterflyWorkspace::bytes(butterfly, 1, 0), 1, 0.3);
  }
}

TEST(CostModel, ForeseesSharedBases) {
  Context context(serial_options());
  const SharedBases family(two_lines(), fourier_form(), context);
  for (const double error : {1e-3, 5e-7, 1e-10}) {
    const Layout layout = layout_for(family, {.error = error});
    ASSERT_EQ(layout.method, Method::kShared);
    const Cost cost = cost_of(family, layout);
    const Butterfly butterfly = built(family, layout);
    const Statistics real = statistics(butterfly);
    double flops = 0;
    for (const Side side : kSides) {
      const Work work = CostModel(family, layout.goal, 1)
                            .wing(side, layout.depth, layout.wings[side])
                            .back()
                            .cost.per_vector;
      flops += (butterfly.single ? 4 : 2) * work[Count::kMultiplyAdd] + 4 * work[Count::kThinEntry];
    }
    EXPECT_NEAR(cost.bytes / real.bytes, 1, 0.2) << error;
    EXPECT_NEAR(flops / real.gemm_flops, 1, 0.2) << error;
    EXPECT_NEAR(cost.workspace_bytes / ButterflyWorkspace::bytes(butterfly, 1, 0), 1, 0.2) << error;
  }
}

TEST(ChooseLayout, FollowsTheOscillationAndNotTheSize) {
  const Layout fast = layout_for(KnownRanks(oscillating(1)), kSixDigits);
  const Layout slow = layout_for(KnownRanks(oscillating(1.0 / 64)), kSixDigits);
  for (const Layout& layout : {fast, slow}) {
    EXPECT_EQ(layout.method, Method::kPerPair);
    EXPECT_EQ(layout.switch_depth(kRows) + layout.switch_depth(kColumns), layout.depth);
  }
  EXPECT_LT(slow.depth, fast.depth);
  EXPECT_LT(cost_of(KnownRanks(oscillating(1.0 / 64)), slow).bytes,
            cost_of(KnownRanks(oscillating(1)), fast).bytes / 4);
}

TEST(ChooseLayout, TakesTheWholeMatrixWhereNothingCompresses) {
  const Layout layout = layout_for(KnownRanks([](Range, Range) { return kLine; }), kSixDigits);
  EXPECT_EQ(layout.method, Method::kDense);
  for (const auto& wing : layout.wings) EXPECT_TRUE(wing.size() == 1 && wing.front().identity);
}

// The blocks on one side of an edge are zero, and those on it have full rank.
TEST(ChooseLayout, IsNotMisledByAnEdge) {
  const KnownRanks family([](Range rows, Range columns) -> Index {
    if (rows.last <= columns.first) return 0;
    return columns.last <= rows.first ? oscillating(1)(rows, columns) : kLine;
  });
  const int smooth = layout_for(KnownRanks(oscillating(1)), kSixDigits).depth;
  Options options = serial_options();
  for (options.seed = 0; options.seed < 20; ++options.seed) {
    EXPECT_GE(layout_for(family, kSixDigits, options).depth, smooth - 1) << options.seed;
  }
}

TEST(ChooseLayout, KeepsToTheMemoryLimitWithWhatTheCallerReserves) {
  const KnownRanks family(oscillating(1));
  Options options = serial_options();
  options.applies = 1;  // the quickest build is not the leanest
  const double roomy = peak_of(family, layout_for(family, kSixDigits, options));
  options.memory_limit = std::lround(0.95 * roomy);
  EXPECT_LE(peak_of(family, layout_for(family, kSixDigits, options)), options.memory_limit);

  options.memory_limit = std::lround(2 * roomy);
  Goal goal = kSixDigits;
  goal.reserved_bytes = roomy;
  EXPECT_LE(cost_of(family, layout_for(family, goal, options)).bytes, roomy);
  goal.reserved_bytes = 2 * roomy;
  try {
    layout_for(family, goal, options);
    FAIL() << "nothing is left for the factorization";
  } catch (const Error& error) {
    EXPECT_EQ(error.cause(), Cause::kMemoryLimit);
  }
}

TEST(ChooseLayout, KeepsProbesAndBasesWithinTheAllowance) {
  std::vector<Method> methods;
  for (double allowance = 1e6; allowance < 1e12; allowance *= 3) {
    const KnownRanks family(oscillating(1));
    const Layout layout = layout_for(family, kSixDigits, serial_options(), allowance);
    methods.push_back(layout.method);
    EXPECT_LE(family.probed_work(), allowance / 2);
    if (layout.method == Method::kDense) continue;
    EXPECT_LE(family.probed_work() + cost_of(family, layout).build.time(), allowance);
  }
  EXPECT_EQ(methods.front(), Method::kDense);
  EXPECT_EQ(methods.back(), Method::kPerPair);
}

TEST(ChooseLayout, LiftsTheAllowanceWhereTheWholeMatrixDoesNotFit) {
  Options options = serial_options();
  options.memory_limit = 4 * kLine * kLine;
  Context context(options);
  context.allow(0);
  EXPECT_EQ(choose_layout(KnownRanks(oscillating(1)), kSixDigits, context).method,
            Method::kPerPair);
  EXPECT_EQ(context.allowance(), Context::kAnyWork);
}

// A batch computes waves once, so it can afford more of them, and it is worth a longer build.
TEST(ChooseLayout, FindsFasterLayoutsForBatches) {
  Options options = serial_options();
  options.batch = 16;
  double ratio = 1;
  for (const Index phase_rank : {1, 4, 16}) {
    Context context(serial_options());
    const SharedBases family(two_lines(), fourier_form(phase_rank), context);
    for (const Goal& goal : {Goal{.error = 1e-3}, Goal{.error = 1e-10}}) {
      const auto time = [&](const Layout& layout, Index batch) {
        const CostModel model(family, goal, batch);
        return model.apply(model.butterfly(layout)).time() / static_cast<double>(batch);
      };
      const Layout one = layout_for(family, goal);
      EXPECT_LT(time(one, 16), time(one, 1));
      ratio *= time(layout_for(family, goal, options), 16) / time(one, 16);
    }
  }
  EXPECT_LT(ratio, 1);
}

TEST(ChooseLayout, RepeatsOnAnyNumberOfThreads) {
  Context context(serial_options());
  const SharedBases family(two_lines(), fourier_form(), context);
  Options options = serial_options();
  options.threads = 3;
  EXPECT_EQ(numbers_of(layout_for(family, kSixDigits, options)),
            numbers_of(layout_for(family, kSixDigits)));
}

TEST(Prober, InterpolatesTheLevelsThatItSkips) {
  const KnownRanks family(
      [](Range rows, Range) { return 4 + std::lround(std::log2(rows.size())); });
  Context context(serial_options());
  const std::vector<LevelLayout> levels =
      Prober(family, kRows, kSixDigits, context)
          .levels(7, Context::kAnyWork, [](FunctionRef<void()> step) { step(); });
  ASSERT_EQ(levels.size(), 8);
  for (int i = 0; i < 8; ++i) {
    EXPECT_EQ(levels[i].depth, 7 - i);
    EXPECT_EQ(levels[i].expected_rank, 9 + i);
  }
}

}  // namespace
}  // namespace midbf
