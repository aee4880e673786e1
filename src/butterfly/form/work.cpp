#include "butterfly/form/work.hpp"

#include <algorithm>

namespace midbf {

// `./run bench calibrate` fits these and prints this table. They are constants, and not measured
// at run time, so that a layout repeats on every machine.
const std::array<Weight, kCounts> kWeights{{
    {"multiply-add", 2.7},
    {"wave", 11},
    {"wave factor", 4.4},
    {"thin entry", 6.5},
    {"streamed byte", 0.84},
    {"front byte", 4.5},
    {"row", 1.2e2},
    {"start", 9e2},
    {"port weight", 3.7e2},
    {"surveyed point", 3.8e3},
    {"shared fit", 6.1e5},
    {"pair fit", 1.9e6},
    {"sample", 2.2e3},
    {"sample factor", 70},
    {"elimination", 21},
    {"user entry", 9.4e2},
    {"fresh byte", 23},
    // Not fitted, since it belongs to the network: about 1 GB/s.
    {"sent byte", 50},
}};

void Work::add(const Work& other, double times) {
  for (std::size_t i = 0; i < kCounts; ++i) counts[i] += times * other.counts[i];
}

double Work::time() const {
  double sum = 0;
  for (std::size_t i = 0; i < kCounts; ++i) sum += kWeights[i].time * counts[i];
  return sum;
}

double direct_sum_time(double entries) {
  Work work;
  work[Count::kUserEntry] = entries;
  return work.time();
}

Cost& Cost::operator+=(const Cost& other) {
  per_vector.add(other.per_vector);
  per_batch.add(other.per_batch);
  build.add(other.build);
  bytes += other.bytes;
  fitting_bytes = std::max(fitting_bytes, other.fitting_bytes);
  front_bytes = std::max(front_bytes, other.front_bytes);
  return *this;
}

}  // namespace midbf
