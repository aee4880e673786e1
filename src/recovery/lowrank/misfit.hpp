// How well a cross approximation predicts lines that it was not made from.
#pragma once

#include <vector>

#include "recovery/lowrank/cross.hpp"

namespace midbf {

struct Misfit {
  double rms = 0;
  double largest = 0;  // the root mean square at the worst position
  // Lines of the other side that best explain the misfit, the worst first. None has been read.
  std::vector<Index> pivots;
};

// On the whole of the lines `fresh`. All pivots but the first stand for more than `negligible`.
template <class T>
Misfit measure_misfit(const Cross<T>& cross, Side side, Indices fresh, double negligible,
                      Context& context);

// The root-mean-square misfit at each rank from 0 to cross.rank(), at a sample of positions.
template <class T>
std::vector<double> misfit_by_rank(const Cross<T>& cross, Side side, Indices fresh, Random& random);

}  // namespace midbf
