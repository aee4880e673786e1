#include "partition/cuts.hpp"

#include <algorithm>
#include <cmath>

#include "butterfly/form/work.hpp"
#include "kernel/readers.hpp"
#include "kernel/tolerance.hpp"

namespace midbf {
namespace {

// Ranks follow the logarithm of the error, so a rough sum of the girths will do.
constexpr double kTypicalGirth = 100;
// From this depth on, a band along a line covers less than this share of the matrix.
constexpr int kTellingDepth = 3;
constexpr double kMostSpeckled = 1.0 / 3;

Verdicts judge_all(const Regions& regions, const std::vector<Region>& open, double error,
                   Context& context) {
  const Range own = context.share(std::ssize(open));
  Verdicts verdicts(own.size());
  for_each_reader(
      regions.kernel().access().concurrent, own.size(), context, [&](Index i, OnCaller on_caller) {
        const Region& region = open[own.first + i];
        const double allowed =
            block_squares(error, regions.entries({}), regions.girth(region) / kTypicalGirth);
        const auto polling = [&](FunctionRef<void()> step) {
          on_caller([&] {
            context.poll();
            step();
          });
        };
        verdicts[i] =
            judge_region(regions, region, std::sqrt(allowed / regions.entries(region)), polling);
      });
  return context.pooled(std::move(verdicts));
}

}  // namespace

std::optional<Verdicts> cut_regions(const Regions& regions, std::vector<Region> uncut, double error,
                                    Context& context) {
  Verdicts kept;
  while (!uncut.empty()) {
    std::vector<Region> open;
    for (const Region& region : std::exchange(uncut, {})) {
      std::ranges::copy(regions.parts(region), std::back_inserter(open));
    }
    double speckled = 0;
    for (const Verdict& verdict : judge_all(regions, open, error, context)) {
      const Region& region = verdict.region;
      if (verdict.fate < Fate::kCut) {
        kept.push_back(verdict);
        continue;
      }
      uncut.push_back(region);
      if (verdict.fate == Fate::kSpeckled && std::ranges::max(region.depth) >= kTellingDepth) {
        speckled += regions.entries(region);
      }
    }
    if (speckled > kMostSpeckled * regions.entries({})) return std::nullopt;
  }
  return kept;
}

// The figures are those of Helmholtz kernels on surfaces, to within a factor of two.
Forecast forecast(const Regions& regions, const Verdict& verdict, const Goal& goal) {
  constexpr double kButterflyBytes = 400;  // for each point
  constexpr double kButterflyWork = 1e6;
  constexpr double kReadsForEachNumber = 2.5;  // that a cross approximation keeps
  const auto [rows, columns] = regions.shape(verdict.region);
  const auto points = static_cast<double>(rows + columns);
  if (verdict.fate == Fate::kButterfly) return {kButterflyBytes * points, kButterflyWork * points};
  const bool whole = verdict.fate == Fate::kWhole;
  const double entries = regions.entries(verdict.region);
  // Half of the small regions compress, to half their size.
  const double numbers = whole ? 0.75 * entries : static_cast<double>(verdict.rank) * points;
  Work work;
  work[Count::kUserEntry] = whole ? entries : kReadsForEachNumber * numbers;
  work[Count::kElimination] = work[Count::kUserEntry] * numbers / points;
  return {(goal.single_storage() ? 8 : 12) * numbers, work.time()};
}

Forecast forecast(const Regions& regions, const Verdicts& verdicts, const Goal& goal) {
  Forecast total;
  for (const Verdict& verdict : verdicts) {
    const Forecast own = forecast(regions, verdict, goal);
    total.bytes += own.bytes;
    total.work += own.work;
  }
  return total;
}

}  // namespace midbf
