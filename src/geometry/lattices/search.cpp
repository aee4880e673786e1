#include "geometry/lattices/search.hpp"

namespace midbf::lattices {

bool can_hold(const std::vector<Index>& shape, Index points) {
  const double ratio = site_count(shape) / static_cast<double>(points);
  return ratio >= 1 && ratio <= kSitesPerPoint;
}

std::optional<Lattice> unless_sites_repeat(Lattice lattice) {
  std::vector<bool> taken(static_cast<std::size_t>(site_count(lattice.shape)));
  for (Index i = 0; i < lattice.sites.columns(); ++i) {
    Index site = 0;
    for (Index axis = 0; axis < lattice.sites.rows(); ++axis) {
      site = site * lattice.shape[axis] + lattice.sites(axis, i);
    }
    if (taken[site]) return std::nullopt;
    taken[site] = true;
  }
  return lattice;
}

}  // namespace midbf::lattices
