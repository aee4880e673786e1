// Where the blocks of a factorization are built and held: in this process, or over several.
#pragma once

#include <memory>

#include "butterfly/layout/layout.hpp"
#include "operator/sum.hpp"
#include "partition/partition.hpp"

namespace midbf {

struct BuiltButterfly {
  std::shared_ptr<const Operator> map;
  Method method = Method::kDense;
};

// Its operators act on this process's part of each vector.
class Engine {
 public:
  virtual ~Engine() = default;

  virtual Range part(Side side) const = 0;
  // `memory` grows by the butterfly, and by a workspace for one vector.
  virtual BuiltButterfly build(const Family& family, Goal goal, Reservation& memory,
                               Context& context) = 0;
  // Makes the blocks of all processes' shares act on their parts of the vectors.
  virtual Blocks build_shares(FunctionRef<Blocks()> share, Reservation& memory) = 0;
  // This process's part of a small block that every process has made whole.
  virtual Block adopt(Block block) = 0;
};

}  // namespace midbf
