// Holds a factorization to the contract of docs/accuracy.md, against every entry of its kernel.
#pragma once

#include <string>

#include "client/served_table.hpp"

namespace client {

// Relative errors of K and its adjoint together.
struct Verdict {
  double estimate = 0;  // the library's own
  double mean = 0;      // over all the random inputs
  double random = 0;    // for the worst of them
  double special = 0;   // for the worst of the spikes and the spectra that decay fast

  // The promise that these figures break, or nothing.
  std::string fault(double tolerance) const;
};

// The spikes are at the lines that the random inputs show to be the worst, at the centre and two
// corners of each side, and at a random point.
Verdict judge(const Table& table, const Factorization& k, uint64_t seed = 1);

}  // namespace client
