#include "butterfly/form/work.hpp"

#include <algorithm>

namespace midbf {

// `./run bench calibrate` fits these and prints this table. They are constants, and not measured
// at run time, so that a layout repeats on every machine.
const std::array<Weight, kCounts> kWeights{{
    {"multiply-add", 1},
    {"wave", 25},
    {"wave factor", 1.5},
    {"thin entry", 8.5},
    {"streamed byte", 1.2},
    {"front byte", 7.7},
    {"row", 120},
    {"start", 1100},
    {"port weight", 150},
    {"surveyed point", 2000},
    {"shared fit", 7.1e5},
    {"pair fit", 3.4e6},
    {"sample", 1800},
    {"sample factor", 52},
    {"elimination", 5},
    {"user entry", 1200},
    {"fresh byte", 20},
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
