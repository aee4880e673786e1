// The block of samples that one basis is fitted to, as it grows from one fit to the next.
#pragma once

#include <vector>

#include "butterfly/bases/checked_id.hpp"

namespace midbf {

template <class T>
class FitSamples {
 public:
  // All arguments must outlive it.
  FitSamples(Sampler<T> sample, Indices candidates, const FarField& far, const FitRule& rule,
             Random& random);

  // The result lasts until the next call of any method, or of the sampler.
  View<const T> read();
  void add(Indices points) { added_.insert(added_.end(), points.begin(), points.end()); }

  // The far points that the samples are worth.
  Index count() const { return count_; }
  // Whether the last block had every far point by itself, so that there is nothing left to check.
  bool is_exhaustive() const { return complete_ && !folded_; }
  // Makes room for an ID of this rank. True if the last block was folded too tightly for it.
  bool grow_for(Index rank);

 private:
  Sampler<T> sample_;
  Indices candidates_;
  Range range_;
  Random& random_;
  Index count_;
  std::vector<Index> common_;  // what every basis of the group starts from
  std::vector<Index> added_;   // what this one has missed
  Index read_ = 0;             // of those, the ones in the block
  Matrix<T> block_;
  bool complete_ = false;
  bool folded_ = false;
};

}  // namespace midbf
