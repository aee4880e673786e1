#include "butterfly/bases/per_pair.hpp"

namespace midbf {

FamilyTraits PerPairBases::traits() const {
  return {.method = Method::kPerPair,
          .whole = Method::kDense,
          .complex_bases = !entries_.looks_real(),
          .real_entries = entries_.looks_real(),
          .sparse = entries_.is_sparse()};
}

Work PerPairBases::fit_work(double rank, double candidates) const {
  // For each unit of rank: the far points fitted and those checked.
  const double reads = entries_.rule(0).lean ? 1.7 : 4;
  Work work;
  work[Count::kPairFit] = 1;
  work[Count::kUserEntry] = reads * rank * candidates;
  work[Count::kElimination] = entries_.product_work() * eliminations(rank, candidates);
  return work;
}

Work PerPairBases::entry_work() const {
  Work work;
  work[Count::kUserEntry] = 1;
  return work;
}

}  // namespace midbf
