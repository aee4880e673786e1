#include "butterfly/form/work.hpp"

#include <algorithm>

namespace midbf {

// `./run bench calibrate` fits these and prints this table. They are constants, and not measured
// at run time, so that a layout repeats on every machine.
const std::array<Weight, kCounts> kWeights{{
    {"multiply-add", 1},
    {"wave", 21},
    {"wave factor", 1.6},
    {"thin entry", 4.3},
    {"streamed byte", 0.71},
    {"front byte", 3.9},
    {"row", 59},
    {"start", 3.5e3},
    {"port weight", 1.8e2},
    {"surveyed point", 6.2e3},
    {"shared fit", 5.9e5},
    {"pair fit", 1.9e6},
    {"sample", 1.2e3},
    {"sample factor", 25},
    {"elimination", 7},
    {"user entry", 9.6e2},
    {"fresh byte", 16},
    // Not fitted, since it belongs to the network: about 1 GB/s.
    {"sent byte", 20},
}};

void Work::add(const Work& other, double times) {
  for (std::size_t i = 0; i < kCounts; ++i) counts[i] += times * other.counts[i];
}

double Work::time() const {
  double sum = 0;
  for (std::size_t i = 0; i < kCounts; ++i) sum += kWeights[i].time * counts[i];
  return sum;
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
