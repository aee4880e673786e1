// The apply on one rank: values go to their boxes, through the serial apply, and back to the
// caller.
#pragma once

#include <memory>

#include "butterfly/apply/workspace.hpp"
#include "distributed/part.hpp"

namespace midbf::distributed {

class PartWorkspace {
 public:
  // The butterfly and the division must outlive it. `batch` is at most kLargestBatch.
  PartWorkspace(const Butterfly& butterfly, const Division& division, Index batch, int threads);
  static Index bytes(const Butterfly& butterfly, const Division& division, Index batch,
                     int threads);

  Index batch() const { return local_->batch(); }

  // On the caller's parts of the vectors. Ranks may differ in their batch only if all have room
  // for every vector at once.
  void apply(Team& team, Operation operation, View<const Complex> input, View<Complex> output,
             FunctionRef<void()> pause);

 private:
  const Butterfly& butterfly_;
  const Division& division_;
  int threads_;
  std::unique_ptr<Workspace> local_;
  Both<Matrix<Complex>> values_;  // at each wing's points
  Both<Buffer<Complex>> staging_;
};

}  // namespace midbf::distributed
