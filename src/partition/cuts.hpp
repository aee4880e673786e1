// Where a kernel without one smooth phase is cut, and what its blocks are expected to cost.
#pragma once

#include <optional>
#include <vector>

#include "butterfly/bases/goal.hpp"
#include "partition/verdict.hpp"

namespace midbf {

// Tracts that are not to be cut, in the same order on every process.
using Verdicts = std::vector<Verdict>;

// Cuts these tracts, and their parts in turn, for a relative error of about `error` in the whole.
// There is no result if much of the kernel has more than one phase.
std::optional<Verdicts> cut_tracts(const Tracts& tracts, std::vector<Tract> uncut, double error,
                                   Context& context);

// What a tract's block is expected to take.
struct Forecast {
  double bytes = 0;
  double work = 0;  // in the cost model's units
};
Forecast forecast(const Tracts& tracts, const Verdict& verdict, const Goal& goal);
Forecast forecast(const Tracts& tracts, const Verdicts& verdicts, const Goal& goal);

}  // namespace midbf
