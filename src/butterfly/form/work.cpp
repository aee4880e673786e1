#include "butterfly/form/work.hpp"

#include <algorithm>

namespace midbf {

// `./run bench calibrate` fits these and prints this table. They are constants, and not measured
// at run time, so that a layout repeats on every machine.
const std::array<Weight, kCounts> kWeights{{
    {"multiply-add", 1},
    {"wave", 20},
    {"wave factor", 1},
    {"thin entry", 4},
    {"streamed byte", 2.5},
    {"front byte", 4.5},
    {"row", 70},
    {"tile", 2500},
    {"pair", 2500},
    {"port weight", 200},
    {"shared fit", 1.8e6},
    {"pair fit", 1.8e6},
    {"sample", 560},
    {"sample factor", 11},
    {"elimination", 8},
    {"user entry", 1000},
    {"fresh byte", 5},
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
