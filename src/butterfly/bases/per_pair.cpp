#include "butterfly/bases/per_pair.hpp"

namespace midbf {

FamilyTraits PerPairBases::traits() const {
  return {.method = Method::kPerPair,
          .whole = Method::kDense,
          .complex_bases = true,
          .sparse = entries_.is_sparse()};
}

Work PerPairBases::fit_work(double rank, double candidates) const {
  constexpr double kReads = 4;  // for each unit of rank: the far points fitted and those checked
  Work work;
  work[Count::kPairFit] = 1;
  work[Count::kUserEntry] = kReads * rank * candidates;
  work[Count::kElimination] = 4 * eliminations(rank, candidates);  // they are complex
  return work;
}

Work PerPairBases::entry_work() const {
  Work work;
  work[Count::kUserEntry] = 1;
  return work;
}

}  // namespace midbf
