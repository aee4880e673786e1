// Checks that several test files make.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "client/client.hpp"

namespace client {

inline bool is_butterfly(const Factorization& k) {
  return statistic(k, MIDBF_STATISTIC_LEVELS) > 0;
}

// K f and the adjoint are within the tolerance, by direct summation.
inline void expect_accurate(const Problem& problem, const Factorization& k, double tolerance,
                            int samples = 128) {
  EXPECT_LE(true_error(problem, k, MIDBF_FORWARD, samples), tolerance);
  EXPECT_LE(true_error(problem, k, MIDBF_ADJOINT, samples), tolerance);
  EXPECT_LE(error_estimate(k), tolerance);
}

// The error of the line that a spike at `index` gives, on all of it.
inline double spike_error(const Problem& problem, const Factorization& k, midbf_operation operation,
                          int64_t index) {
  const bool forward = operation == MIDBF_FORWARD;
  Vector f(forward ? problem.xi.size() : problem.x.size());
  f[index] = 1;
  const Vector g = apply(k.get(), operation, f);
  return sampled_error(problem, static_cast<problems::Op>(operation), f, g,
                       static_cast<int>(g.size()));
}

inline testing::AssertionResult message_has(const std::string& part) {
  const std::string message = midbf_last_message();
  if (message.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "\"" << part << "\" is not in: " << message;
}

// A test's name from a problem's, which has hyphens.
inline std::string identifier(std::string name) {
  std::ranges::replace(name, '-', '_');
  return name;
}

}  // namespace client
