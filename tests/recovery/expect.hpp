// Assertions on the result of a recovery.
#pragma once

#include <gtest/gtest.h>

#include "harness.hpp"

namespace midbf::testing {

// The target is met on average and, within a factor of 20, in every row and column.
inline void expect_met(const Recovery& result, const Problem& problem, double target) {
  const Errors errors = errors_of(result.form, problem);
  EXPECT_EQ(result.cause, Cause::kNone);
  EXPECT_LE(errors.rms, target);
  EXPECT_LE(errors.worst_line, 20 * target);
  EXPECT_LE(errors.rms, 3 * result.form.error + 1e-14);
  EXPECT_LE(result.form.error, 3 * errors.rms + 1e-14);
}

inline Recovery expect_recovered(const Problem& problem, Via via, double target,
                                 const Options& options = {}) {
  SCOPED_TRACE(::testing::Message() << "access " << static_cast<int>(via));
  Recovery result = run(problem, via, target, options);
  expect_met(result, problem, target);
  return result;
}

template <class Call>
Error error_of(const Call& call) {
  try {
    call();
  } catch (const Error& error) {
    return error;
  }
  return {Status::kSuccess, "nothing was thrown"};
}

}  // namespace midbf::testing
