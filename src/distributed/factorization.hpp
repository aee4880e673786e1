// A factorization that is spread over the ranks of a team, as one of them sees it.
#pragma once

#include <memory>
#include <optional>

#include "distributed/part_workspace.hpp"
#include "pipeline/factorization.hpp"

namespace midbf::distributed {

class SpreadFactorization {
 public:
  // `sizes` are the lengths of the caller's parts of the vectors on this rank.
  SpreadFactorization(Team& team, const Kernel& kernel, Options options, const Both<Index>& sizes);
  SpreadFactorization(const SpreadFactorization&) = delete;
  SpreadFactorization& operator=(const SpreadFactorization&) = delete;
  ~SpreadFactorization() = default;

  const Factorization& local() const { return local_; }
  const Division& division() const { return division_; }
  const Both<Index>& sizes() const { return sizes_; }
  // Set on all ranks or on none, and only if the options keep inexact results.
  const std::optional<Error>& shortfall() const { return shortfall_; }

  void apply(Team& team, Operation operation, View<const Complex> input, View<Complex> output);

 private:
  Both<Index> sizes_;
  Factorization local_;
  Division division_;
  std::optional<Error> shortfall_;
  Index largest_batch_ = 1;  // that all ranks have room for
  std::unique_ptr<PartWorkspace> workspace_;
};

}  // namespace midbf::distributed
