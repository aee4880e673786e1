// Builds and applies layouts of several shapes, and prints the cost model's counts beside the
// thread's CPU time. suite/calibrate.py fits the model's weights to them.
#include <algorithm>
#include <array>
#include <ctime>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "butterfly/apply/workspace.hpp"
#include "butterfly/bases/per_pair.hpp"
#include "butterfly/bases/shared.hpp"
#include "butterfly/build/build.hpp"
#include "butterfly/layout/cost.hpp"
#include "butterfly/layout/probe.hpp"
#include "record.hpp"
#include "recovery/harness.hpp"

namespace midbf {
namespace {

struct Case {
  const char* problem;
  Index n;
  double error;
  std::vector<int> depths;
};

// Both families, both precisions, and ranks from ten to several hundred.
std::vector<Case> cases() {
  return {{"fio1d", 65536, 5e-7, {12, 14}},
          {"fio1d", 16384, 5e-4, {10, 14}},
          {"radon2d", 128, 5e-7, {10, 12}},
          {"radon2d", 256, 5e-4, {13, 15}},
          {"radon2d-scattered", 128, 5e-4, {9, 12}},
          {"radon2d-unit", 256, 5e-10, {4}},
          {"helmholtz", 10240, 5e-7, {7}},
          {"fourier3d", 20, 5e-4, {9}},
          {"cosine", 2048, 5e-7, {7, 9}},
          {"cosine", 4096, 5e-4, {8}}};
}

template <class Body>
double cpu_time(const Body& body) {
  const auto now = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  };
  const double start = now();
  body();
  return now() - start;
}

void print_work(const std::string& name, const char* step, const Work& work, double seconds) {
  bench::Record record;
  record.add("case", name).add("step", step).add("seconds", seconds);
  for (std::size_t i = 0; i < kCounts; ++i) {
    record.add(std::string(kWeights[i].name).c_str(), work.counts[i]);
  }
  record.print();
}

// The levels from the deepest that compress up to `switch_depth`, if the probes got that far.
std::vector<LevelLayout> wing_to(const BoxTree& tree, std::vector<LevelLayout> levels,
                                 int switch_depth) {
  if (levels.empty() || levels.back().depth > switch_depth) return {};
  std::erase_if(levels, [&](const LevelLayout& level) { return level.depth < switch_depth; });
  levels.erase(levels.begin(), std::ranges::find_if(levels, [&](const LevelLayout& level) {
                 return level.expected_rank < tree.size() >> level.depth;
               }));
  return levels;
}

// Two wings that meet halfway, with each kind of middle, and one wing that goes nearly to the root.
std::vector<Layout> shapes(const Family& family, const Goal& goal, int depth, Context& context) {
  Both<std::vector<LevelLayout>> levels;
  for (const Side side : kSides) {
    levels[side] = Prober(family, side, goal, context)
                       .levels(depth, Context::kAnyWork, [](FunctionRef<void()> step) { step(); });
  }
  const auto wing = [&](Side side, int switch_depth) {
    return wing_to(family.tree(side), levels[side], switch_depth);
  };
  const FamilyTraits traits = family.traits();
  const Both<std::vector<LevelLayout>> halves{wing(kRows, depth / 2),
                                              wing(kColumns, depth - depth / 2)};
  std::vector<Layout> layouts{{goal, traits.method, depth, halves, !traits.computes_middle}};
  constexpr int kTop = 1;
  const LevelLayout identity{
      .depth = depth - kTop, .group_depth = family.group_depth(0, kTop), .identity = true};
  layouts.push_back(
      {goal, traits.method, depth, {{{identity}, wing(kColumns, kTop)}}, !traits.computes_middle});
  if (traits.computes_middle) layouts.push_back({goal, traits.method, depth, halves, true});

  constexpr double kMostBytes = 2e8;
  std::erase_if(layouts, [&](const Layout& layout) {
    return layout.wings[kRows].empty() || layout.wings[kColumns].empty() ||
           CostModel(family, goal, 1).butterfly(layout).bytes > kMostBytes;
  });
  return layouts;
}

// The weights should not take up the probes' errors, so the counts are for the ranks as built.
void take_ranks(const Butterfly& butterfly, Layout& layout) {
  for (const Side side : kSides) {
    for (std::size_t i = 0; i < layout.wings[side].size(); ++i) {
      const Front& front = butterfly.wings[side].levels[i].front;
      Index filled = 0;
      for (Index b = 0; b < front.bases(); ++b) filled += front.rank(b) > 0 ? 1 : 0;
      layout.wings[side][i].expected_rank =
          (front.starts.back() + filled / 2) / std::max<Index>(filled, 1);
    }
  }
}

void measure_layout(const std::string& problem, const Family& family, Layout layout,
                    Context& context) {
  Reservation memory(context.budget());
  Butterfly butterfly;
  const double build = cpu_time([&] {
    butterfly = build_butterfly({family, layout, context, memory});
  });
  take_ranks(butterfly, layout);
  const std::string name = problem + ", depths " + std::to_string(layout.switch_depth(kRows)) +
                           " and " + std::to_string(layout.switch_depth(kColumns)) +
                           (layout.stored_middle ? ", stored" : ", computed");
  const Cost cost = CostModel(family, layout.goal, 1).butterfly(layout);
  print_work(name, "build", cost.build, build);

  for (const Index batch : {Index{1}, kLargestBatch}) {
    const auto workspace = ButterflyWorkspace::create(butterfly, batch, 1);
    Random random(1);
    Matrix<Complex> f(butterfly.shape[kColumns], batch);
    Matrix<Complex> g(butterfly.shape[kRows], batch);
    for (Complex& value : f.values()) value = random.unit();
    // The model knows no direction, so it is fitted to the mean of both.
    double best = std::numeric_limits<double>::infinity();
    for (int round = 0; round < (batch == 1 ? 3 : 1); ++round) {
      best = std::min(best, cpu_time([&] {
                        workspace->apply(Operation::kForward, f, g, [] {});
                        workspace->apply(Operation::kAdjoint, g, f, [] {});
                      }));
    }
    print_work(name, batch == 1 ? "apply" : "batch",
               CostModel(family, layout.goal, batch).apply(cost), best / 2);
  }
}

void measure_case(const Case& c) {
  const testing::Problem problem = problems::make(c.problem, c.n);
  testing::Usage usage;
  const SharedKernel kernel = testing::kernel_of(
      problem, problem.phase ? testing::Via::kPhase : testing::Via::kEntries, usage);
  Options options;
  options.threads = 1;
  Context context(options);
  std::unique_ptr<Family> family;
  if (problem.phase) {
    family = std::make_unique<SharedBases>(kernel->point_sets(),
                                           testing::run(*kernel, c.error / 8).form, context);
  } else {
    family = std::make_unique<PerPairBases>(*kernel, context);
  }
  const std::string name = std::string(c.problem) + " " + std::to_string(c.n);
  for (const int depth : c.depths) {
    for (const Layout& layout : shapes(*family, {.error = c.error}, depth, context)) {
      measure_layout(name, *family, layout, context);
    }
  }
  constexpr Index kLongestWhole = 8192;
  if (problem.x.size() > kLongestWhole) return;
  const Goal whole{.error = c.error, .method = family->traits().whole};
  measure_layout(name, *family, choose_layout(*family, whole, context), context);
}

void calibrate() {
  bench::Record weights;
  for (const Weight& weight : kWeights) weights.add(std::string(weight.name).c_str(), weight.time);
  weights.print();
  for (const Case& c : cases()) measure_case(c);
}

}  // namespace
}  // namespace midbf

int main(int argc, char** /*argv*/) {
  return bench::run(argc == 1, "bench_calibrate", midbf::calibrate);
}
