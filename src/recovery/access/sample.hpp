// A kernel on a sample of its points. Its lines are short, so a fit can take as many rounds as it
// likes to find the rank and the few lines that are worth reading whole.
#pragma once

#include <vector>

#include "base/context.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

class Sample {
 public:
  // Whether the kernel gives blocks of its phase, and is much larger than a sample.
  static bool suits(const Kernel& kernel);

  // Random points, the outermost ones, and the `wanted`. The kernel must outlive it.
  Sample(const Kernel& whole, const Both<std::vector<Index>>& wanted, Random random);

  const Kernel& whole() const { return whole_; }
  const Kernel& kernel() const { return *kernel_; }
  // The index in the whole kernel of each point. They keep their places as the sample grows.
  Indices points(Side side) const { return points_[side]; }
  std::vector<Index> in_whole(Side side, Indices indices) const;

  // Notes points of the whole kernel that a fit does not serve, the worst first.
  void add_strays(Side side, Indices strays);
  // Calls `attempt` until it succeeds, and takes in the strays of each failure. False if there are
  // none, or they keep coming; it then takes whole lines to fit this kernel.
  bool serves(FunctionRef<bool()> attempt);

 private:
  bool grow();

  const Kernel& whole_;
  Both<std::vector<Index>> points_;
  Both<std::vector<Index>> strays_;
  SharedKernel kernel_;
};

// The random points of a side. A fit's last rank is then seen in many of them even at the limit on
// lines, and the fit still costs little beside one pass over the smallest kernel that is sampled.
inline constexpr Index kSamplePoints = 1024;

}  // namespace midbf
