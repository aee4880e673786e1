// One case of the accuracy sweep: a random problem, tolerance and kind of access.
#pragma once

#include <string>

#include "client/client.hpp"

namespace client {

struct Trial {
  std::string description;
  double tolerance = 0;
  std::string refusal;  // the library's message, if it did not succeed
  midbf_method method = MIDBF_METHOD_AUTO;
  double estimate = 0;

  // By direct summation, in both directions.
  double mean_error = 0;     // over several random inputs
  double random_error = 0;   // for one random input: the worse direction
  double special_error = 0;  // the worst for spikes and for a spectrum that decays fast

  // What is wrong with this outcome, or nothing.
  std::string fault() const;
};

Trial run_trial(uint64_t seed);

}  // namespace client
