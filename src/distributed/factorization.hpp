// A factorization that is divided among the ranks of a team, as one of them sees it.
#pragma once

#include <memory>
#include <optional>

#include "distributed/blocks.hpp"
#include "pipeline/factorization.hpp"

namespace midbf::distributed {

class TeamFactorization {
 public:
  // `sizes` are the lengths of the caller's parts of the vectors on this rank.
  TeamFactorization(Team& team, const Kernel& kernel, Options options, const Both<Index>& sizes);
  TeamFactorization(const TeamFactorization&) = delete;
  TeamFactorization& operator=(const TeamFactorization&) = delete;
  ~TeamFactorization() = default;

  const Factorization& local() const { return made_.factorization; }
  // Set on all ranks or on none, and only if the options keep inexact results.
  const std::optional<Error>& shortfall() const { return made_.shortfall; }

  void apply(Team& team, Operation operation, Inputs input, Outputs output);

 private:
  CurrentTeam current_;
  Factorized made_;
  Index largest_batch_ = 1;  // that all ranks have room for
  std::unique_ptr<Workspace> workspace_;
};

}  // namespace midbf::distributed
