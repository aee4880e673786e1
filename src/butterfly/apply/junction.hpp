// What joins the parts of a butterfly that is divided among several processes. Each part has the
// wings under its own boxes, and the middle factor between its own row boxes and all column boxes.
#pragma once

#include <span>

#include "butterfly/apply/scratch.hpp"

namespace midbf {

class Junction {
 public:
  virtual ~Junction() = default;

  // Replaces each value by the largest that any part has.
  virtual void maximize(std::span<double> values) = 0;

  // Moves weights from the column wing to the middle's column port if `from` is kColumns, and
  // otherwise back. It overwrites `source`.
  virtual void exchange(Side from, Weights<float> source, Weights<float> target) = 0;
  virtual void exchange(Side from, Weights<double> source, Weights<double> target) = 0;
};

}  // namespace midbf
