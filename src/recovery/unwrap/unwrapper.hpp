// The ways to unwrap rows and columns so that they agree where they cross.
#pragma once

#include <memory>

#include "recovery/access/wrapped_kernel.hpp"

namespace midbf {

// Thrown when an unwrapper has found out that its lines may be wrong. It has then withdrawn them,
// and unwraps them again at the next start(), without reading them again.
struct Restart {};

class Unwrapper {
 public:
  Unwrapper() = default;
  Unwrapper(const Unwrapper&) = delete;
  Unwrapper& operator=(const Unwrapper&) = delete;
  virtual ~Unwrapper() = default;

  // Lines of the gauge-fixed phase Psi, which is zero on the root row and the root column.
  virtual const Lines<double>& lines() const = 0;

  // Both throw Status::kRecovery if the phase is undersampled.
  virtual void start() = 0;
  virtual void read(Side side, Indices indices) = 0;  // it may add other lines too
};

std::unique_ptr<Unwrapper> make_chained_unwrapper(WrappedKernel& kernel, Context& context);

// The paper's methods: Algorithms 2 and 3, or 4 and 6, as the options say.
std::unique_ptr<Unwrapper> make_walk_unwrapper(WrappedKernel& kernel, Context& context);

}  // namespace midbf
