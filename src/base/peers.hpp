// The processes that make one call together, each on its own copy of the points and the kernel.
#pragma once

#include <cstddef>
#include <span>

#include "base/function_ref.hpp"
#include "base/types.hpp"

namespace midbf {

class Peers {
 public:
  virtual ~Peers() = default;

  virtual int size() const = 0;
  virtual int rank() const = 0;

  // Writes every process's bytes, in the order of the ranks, where place(total) says. `own` may
  // already be in its place. All processes call it together, on their calling threads.
  virtual void pool(std::span<const std::byte> own, FunctionRef<void*(Index)> place) = 0;
};

}  // namespace midbf
