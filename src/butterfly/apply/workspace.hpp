// The apply: g = K f, its transpose and its adjoint, in memory that is allocated once.
#pragma once

#include <memory>

#include "base/function_ref.hpp"
#include "butterfly/apply/junction.hpp"
#include "butterfly/form/butterfly.hpp"

namespace midbf {

// Past this, more vectors in a batch gain nothing.
inline constexpr Index kLargestBatch = 16;

class Workspace {
 public:
  // The butterfly must outlive the workspace.
  static std::unique_ptr<Workspace> create(const Butterfly& butterfly, Index batch, int threads);
  static Index bytes(const Butterfly& butterfly, Index batch, int threads);

  virtual ~Workspace() = default;
  virtual Index batch() const = 0;

  // Applies to each column of `input`, and calls `pause` between levels. It does not allocate.
  // A part of a butterfly needs the junction to the other parts.
  virtual void apply(Operation operation, View<const Complex> input, View<Complex> output,
                     FunctionRef<void()> pause, Junction* junction = nullptr) = 0;
};

}  // namespace midbf
