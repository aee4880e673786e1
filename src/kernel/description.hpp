// A kernel as the user has described it, one call after another.
#pragma once

#include <optional>

#include "kernel/callbacks.hpp"

namespace midbf {

struct Description {
  SharedKernel base;
  // The callback of a base that is made of one.
  BlockCallback<double> phase = nullptr;
  BlockCallback<Complex> entries = nullptr;

  BlockCallback<Complex> amplitude = nullptr;  // only with Access::phase
  bool radians = false;                        // likewise
  std::optional<Complex> coincident{};         // only with Access::entries
  bool thread_safe = false;

  SharedKernel kernel() const;
};

}  // namespace midbf
