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
constexpr double kMostSpeckled = 1.0 / 3;

// More than a band along a line could explain, which fills up to two tracts in each row of them.
bool is_mostly_speckled(double share, int depth) {
  return share > std::max(kMostSpeckled, std::ldexp(2, -depth));
}

Verdicts judge_all(const Tracts& tracts, const std::vector<Tract>& open, double error,
                   Context& context) {
  const Range own = context.share(std::ssize(open));
  Verdicts verdicts(own.size());
  for_each_reader(
      tracts.kernel().access().concurrent, own.size(), context, [&](Index i, OnCaller on_caller) {
        const Tract& tract = open[own.first + i];
        const double allowed =
            block_squares(error, tracts.entries({}), tracts.girth(tract) / kTypicalGirth);
        const auto polling = [&](FunctionRef<void()> step) {
          on_caller([&] {
            context.poll();
            step();
          });
        };
        verdicts[i] =
            judge_tract(tracts, tract, std::sqrt(allowed / tracts.entries(tract)), polling);
      });
  return context.pooled(std::move(verdicts));
}

}  // namespace

std::optional<Verdicts> cut_tracts(const Tracts& tracts, std::vector<Tract> uncut, double error,
                                   Context& context) {
  Verdicts kept;
  while (!uncut.empty()) {
    std::vector<Tract> open;
    for (const Tract& tract : std::exchange(uncut, {})) {
      std::ranges::copy(tracts.parts(tract), std::back_inserter(open));
    }
    double speckled = 0;
    int depth = 0;
    for (const Verdict& verdict : judge_all(tracts, open, error, context)) {
      const Tract& tract = verdict.tract;
      if (verdict.fate < Fate::kCut) {
        kept.push_back(verdict);
        continue;
      }
      uncut.push_back(tract);
      if (verdict.fate == Fate::kSpeckled) speckled += tracts.entries(tract);
      depth = std::ranges::max(tract.depth);
    }
    if (is_mostly_speckled(speckled / tracts.entries({}), depth)) return std::nullopt;
  }
  return kept;
}

// The figures are those of Helmholtz kernels on surfaces, to within a factor of two.
Forecast forecast(const Tracts& tracts, const Verdict& verdict, const Goal& goal) {
  constexpr double kButterflyBytes = 400;  // for each point
  constexpr double kButterflyWork = 1e6;
  constexpr double kReadsForEachNumber = 2.5;  // that a cross approximation keeps
  const auto [rows, columns] = tracts.shape(verdict.tract);
  const auto points = static_cast<double>(rows + columns);
  if (verdict.fate == Fate::kButterfly) return {kButterflyBytes * points, kButterflyWork * points};
  const bool whole = verdict.fate == Fate::kWhole;
  const double entries = tracts.entries(verdict.tract);
  // Half of the small tracts compress, to half their size.
  const double numbers = whole ? 0.75 * entries : static_cast<double>(verdict.rank) * points;
  Work work;
  work[Count::kUserEntry] = whole ? entries : kReadsForEachNumber * numbers;
  work[Count::kElimination] = work[Count::kUserEntry] * numbers / points;
  return {(goal.single_storage() ? 8 : 12) * numbers, work.time()};
}

Forecast forecast(const Tracts& tracts, const Verdicts& verdicts, const Goal& goal) {
  Forecast total;
  for (const Verdict& verdict : verdicts) {
    const Forecast own = forecast(tracts, verdict, goal);
    total.bytes += own.bytes;
    total.work += own.work;
  }
  return total;
}

}  // namespace midbf
