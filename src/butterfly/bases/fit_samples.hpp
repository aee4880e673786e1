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
  void add(Indices points) { points_.insert(points_.end(), points.begin(), points.end()); }

  // The far points, in the order of the block's columns unless it is folded.
  Indices points() const { return points_; }
  // How many to add at once: few enough to keep a refit as cheap as the fit, and then ever more.
  Index room() const { return std::max(count_ / kFirstAddition, std::ssize(points_) - first_); }
  // The far points that the samples are worth.
  Index count() const { return count_; }
  // Whether the last block had every far point by itself, so that there is nothing left to check.
  bool is_exhaustive() const { return complete_ && !folded_; }
  // Makes room for an ID of this rank. True if the last block was folded too tightly for it.
  bool grow_for(Index rank);

 private:
  static constexpr Index kFirstAddition = 5;  // one part in this many

  Sampler<T> sample_;
  Indices candidates_;
  Range range_;
  Random& random_;
  Index parts_;
  Index count_;
  std::vector<Index> points_;
  Index first_ = 0;  // of those, the ones that it began with
  Index read_ = 0;   // and the ones in the block
  Matrix<T> block_;
  bool complete_ = false;
  bool folded_ = false;
};

}  // namespace midbf
