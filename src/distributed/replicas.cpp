#include "distributed/replicas.hpp"

#include <array>

#include "distributed/fingerprint.hpp"

namespace midbf::distributed {
namespace {

constexpr const char* kSameArithmetic =
    "give all of them a kernel with the same values, and run them on the same kind of processor";

template <class... Values>
Setting setting(const char* name, const Values&... values) {
  return {name, Fingerprint(values...).value()};
}

Setting points(const char* name, const Points& points) {
  return setting(name, points.size(), points.all_coordinates(), points.coordinates().values(),
                 points.riders().values());
}

}  // namespace

void require_same_options(Team& team, const Options& options) {
  team.require_same(
      std::array{
          setting("the tolerance", options.tolerance), setting("the seed", options.seed),
          setting("keep_inexact", options.keep_inexact), setting("the batch", options.batch),
          setting("the number of applies", options.applies), setting("the check", options.check),
          setting("the method", options.method), setting("the precision", options.double_only),
          setting("`real`", options.real), setting("`single`", options.single_results),
          setting("the unwrapping", options.unwrapping),
          setting("the jump threshold", options.jump_threshold),
          setting("the phase rank", options.phase_rank),
          setting("the phase oversampling", options.phase_oversampling),
          setting("the basis rank", options.basis_rank, options.adaptive_rank),
          setting("the basis oversampling", options.basis_oversampling),
          setting("the sampling", options.sampling), setting("the leaf size", options.leaf_size)},
      "give all of them the same options");
}

void require_same_kernel(Team& team, const Kernel& kernel) {
  const Access access = kernel.access();
  team.require_same(
      std::array{points("the points x", kernel.points(kRows)),
                 points("the points xi", kernel.points(kColumns)),
                 setting("the grid shape of x", kernel.points(kRows).shape()),
                 setting("the grid shape of xi", kernel.points(kColumns).shape()),
                 setting("the kind of kernel", access.entries, access.phase, access.amplitude,
                         access.products, access.fixed, kernel.form() != nullptr)},
      "give all of them the whole problem, and not just their own part");
  if (!access.entries) return;
  constexpr Index kSampled = 16;
  Random random(0);
  const std::vector<Index> rows = random.distinct(kSampled, kernel.size(kRows));
  const std::vector<Index> columns = random.distinct(kSampled, kernel.size(kColumns));
  const Matrix<Complex> block = read_block(kernel, kColumns, columns, rows);
  team.require_same(std::array{setting("the kernel's values", block.values())}, kSameArithmetic);
}

void require_same_family(Team& team, const Family& family, const Goal& goal) {
  team.require_same(
      std::array{
          setting("the accuracy that they aim at", goal.error, goal.double_only),
          setting("their box trees", family.tree(kRows).order(), family.tree(kColumns).order()),
          setting("the recovered kernel", family.scales(kRows), family.scales(kColumns))},
      kSameArithmetic);
}

void require_same_layout(Team& team, const Layout& layout) {
  Fingerprint print(layout.method, layout.depth, layout.stored_middle);
  for (const std::vector<LevelLayout>& levels : layout.wings) {
    print.add(levels.size());
    for (const LevelLayout& level : levels) {
      print.add(std::array<Index, 6>{level.depth, level.group_depth, level.region_height,
                                     level.expected_rank, level.rounds_well ? 1 : 0,
                                     level.identity ? 1 : 0});
    }
  }
  team.require_same(std::array{Setting{"the layout", print.value()}}, kSameArithmetic);
}

}  // namespace midbf::distributed
