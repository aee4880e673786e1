// A finished factorization, or one process's part of it.
#pragma once

#include <optional>
#include <vector>

#include "base/context.hpp"
#include "base/error.hpp"
#include "kernel/kernel.hpp"
#include "operator/sum.hpp"

namespace midbf {

struct Factorization {
  Sum sum;
  Method method = Method::kDense;  // of the block that is not a patch; see Assembly for a partition
  double error = 0;                // measured against the user's kernel
  Check check = Check::kSampled;   // that measured it
  int threads = 1;
  Index memory_limit = 0;
  StageSeconds seconds{};
  bool single_results = false;       // are allowed
  Both<std::vector<Index>> grids{};  // the shapes that the points were declared with, if any
  Index loaded_version = 0;  // of the file that it came from, if any; it is saved in the same

  Type type() const { return type_of(sum.real, single_results); }
};

struct Factorized {
  Factorization factorization;
  std::optional<Error> shortfall;  // only if the options keep inexact results
};

// A workspace that stays with its factorization may not take all the memory that is allowed.
inline constexpr Index kKeptBytes = Index{1} << 30;

// The largest batch, up to `wanted`, whose workspace fits in `room` bytes and under the memory
// limit; at least 1.
Index affordable_batch(const Factorization& factorization, Index wanted, int threads, Index room);

// In this process alone.
Factorized factorize(const Kernel& kernel, Context& context);

}  // namespace midbf
