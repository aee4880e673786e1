// One case of the accuracy sweep: a random kernel, tolerance, kind of access and options. Only
// requests that the library promises to serve are drawn, so every refusal is a fault.
#pragma once

#include <string>

#include "client/judge.hpp"
#include "problems/families/family.hpp"

namespace client {

struct Request {
  double tolerance = 0;
  Access access = Access::kEntries;
  midbf_method method = MIDBF_METHOD_AUTO;
  midbf_check check = MIDBF_CHECK_AUTO;
  bool real = false;  // only the real part is wanted
};

struct Trial {
  std::string description;
  int64_t entries = 0;
  Request request;

  double build_seconds = 0;  // of CPU
  int64_t served = 0;        // entries that the build read
  std::string refusal;       // the library's message, if it did not succeed

  midbf_method method = MIDBF_METHOD_AUTO;
  bool cut = false;  // into blocks
  midbf_check check = MIDBF_CHECK_AUTO;
  Verdict verdict;

  // What is wrong with this outcome, or nothing.
  std::string fault() const;
};

const problems::Family& family_of(uint64_t seed);
Trial run_trial(uint64_t seed);

}  // namespace client
