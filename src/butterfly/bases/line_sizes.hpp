// Each line of K must be accurate beside its own norm, so weak lines need smaller errors than
// strong ones. Bases get that from one absolute error, if they are fitted to
//
//     K(i, j) / (typical * relative[kRows][i] * relative[kColumns][j]).
#pragma once

#include <vector>

#include "base/function_ref.hpp"
#include "base/matrix.hpp"
#include "base/random.hpp"

namespace midbf {

struct LineSizes {
  double typical = 1;                  // the root-mean-square entry
  Both<std::vector<double>> relative;  // of each line, from a hundredth up to 1
};

// Entries, with a row for each of the points `near` of `side`.
using BlockReader = FunctionRef<Matrix<Complex>(Side side, Indices near, Indices far)>;

// Estimates them from a few entries of every line. Points are positions in the trees.
LineSizes survey_line_sizes(Both<Index> shape, BlockReader read, Random random);

}  // namespace midbf
