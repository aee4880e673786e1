// A finished factorization in one process.
#pragma once

#include <optional>

#include "base/context.hpp"
#include "base/error.hpp"
#include "butterfly/form/butterfly.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

struct Factorization {
  Butterfly butterfly;
  double error = 0;  // measured
  int threads = 1;
  Index memory_limit = 0;
  StageSeconds seconds{};
  Check check = Check::kSampled;
};

struct Factorized {
  Factorization factorization;
  std::optional<Error> shortfall;  // only if the options keep inexact results
};

Factorized factorize(const Kernel& kernel, Context& context);

}  // namespace midbf
