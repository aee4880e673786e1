#pragma once

#include <cstdint>
#include <vector>

namespace problems {

// sqrt(pi (k + 1/2) sin(pi t)) P_k(cos(pi t)) for t in [0, 1]: a Legendre polynomial scaled to
// oscillate within +-sqrt(2).
//
// It costs O(1) at the Chebyshev angles t = (i + 1/2) / n with k < n, by restarting the recurrence
// from a table of n^2 / 2 bytes, and O(k) elsewhere.
class Legendre {
 public:
  explicit Legendre(int64_t n);

  double operator()(double t, int64_t k) const;

 private:
  struct Checkpoint {
    double value;
    double difference;
  };

  int64_t n_;
  int64_t per_node_;
  std::vector<Checkpoint> checkpoints_;  // for the nodes with t <= 1/2
};

}  // namespace problems
