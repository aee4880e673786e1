// Where a butterfly is built and applied: in this process, or spread over several.
#pragma once

#include "butterfly/build/build.hpp"

namespace midbf {

class Engine {
 public:
  virtual ~Engine() = default;

  // Drops the last butterfly and its memory, to make room for the next.
  virtual void discard() = 0;
  virtual void build(const Family& family, Goal goal, Context& context) = 0;
  // On whole vectors in the user's order. K takes its input on kColumns, its transpose on kRows.
  virtual void apply(Side input_side, View<const Complex> input, View<Complex> output,
                     Context& context) = 0;
};

}  // namespace midbf
