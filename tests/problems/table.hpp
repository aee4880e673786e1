// A kernel with all of its entries written out.

#pragma once

#include <cstdint>
#include <vector>

#include "problems/problem.hpp"

namespace problems {

struct Table {
  Cloud x;
  Cloud xi;
  std::vector<Complex> entries;   // column-major
  std::vector<double> phases{};   // likewise; empty if the kernel has no single phase
  Amplitude amplitude = nullptr;  // goes with `phases`; empty means 1
};

Table blank_table(const Cloud& x, const Cloud& xi);
Table tabulate(const Problem& problem);

// As above, but the phases come from a function that writes them for all rows at once.
using PhaseColumn = std::function<void(const double* xi, double* phases)>;
Table tabulate(const Problem& problem, const PhaseColumn& phase);

struct LineNorms {
  std::vector<double> rows;
  std::vector<double> columns;
};
LineNorms line_norms(const Table& table);

// In turns, over every pair of neighbouring rows and pair of neighbouring columns. Neighbours are
// those of a minimum spanning tree of the lines that are not zero.
double largest_mixed_difference(const Table& table);

}  // namespace problems
