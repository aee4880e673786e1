// Low-rank approximation from sampled rows and columns, with the rank found from the tolerance.
//
// Rows and columns are read in turn, in small batches: the pivots of the last batch's misfit, and
// random lines. Each batch first tests the approximation, whole, and then joins it. A matrix of
// rank r takes about r + 10 lines a side, and O((M + N) r^2) operations. Where the paper's r and q
// are both given there is no rank to find, and the fit is randomizedSVD (Algorithm 1).
#pragma once

#include <functional>

#include "base/error.hpp"
#include "recovery/access/lines.hpp"

namespace midbf {

// Adds at least these lines, none of which has been read, to the lines that are being fitted.
using LineReader = FunctionRef<void(Side, Indices)>;

struct FitGoal {
  const char* name = "phase";
  double tolerance = 0;        // root mean square, absolute
  double rounding = 0;         // the error that the values have anyway
  double most_noise = 0;       // a larger misfit is not taken for noise
  bool uneven_noise = false;   // it may be far larger at some points than at others
  Index line_limit = 0;        // on each side; a matrix that needs more is not of low rank
  Index rank_limit = 0;        // the paper's r; 0 for none
  Index oversampling = 0;      // the paper's q; 0 for as few lines as will do
  Both<double> progress{};     // the part of the stage that the fit takes
  Both<Indices> candidates{};  // for random lines; empty stands for all

  // A fit on a sample takes too little time to report.
  FitGoal on_sample() const {
    FitGoal goal = *this;
    goal.progress[1] = progress[0];
    return goal;
  }
};

// A(i, j) is the sum over k of f(k, i) values[k] g(k, j). It may refer to the lines that it fits.
template <class T>
struct Fit {
  Both<Index> sizes;
  std::vector<double> values;
  // Writes f or g at the points from `first` on, one into each column. Any thread may call it.
  std::function<void(Side, Index first, View<T>)> factor;
  double error = 0;            // on the last lines that it had not seen
  double noise = 0;            // the part of that which is in nearly every entry
  Cause cause = Cause::kNone;  // why it stopped short of the tolerance
};

// Starts from the lines that are there. Throws Status::kRecovery if the rank is out of reach.
template <class T>
Fit<T> fit_by_sampling(const Lines<T>& lines, LineReader read, const FitGoal& goal, Random random,
                       Context& context);

// From the given lines alone. The last few of each side are kept out, to measure the error.
Fit<double> fit_given_lines(const Lines<double>& lines, const FitGoal& goal, Random random,
                            Context& context);

}  // namespace midbf
