#include "distributed/route.hpp"

namespace midbf::distributed {

Route plan_route(Indices order, const Partition& positions, const Partition& indices, int rank) {
  Route route;
  const Range given = indices[rank];
  for (int peer = 0; peer < positions.ranks(); ++peer) {
    for (const Index index : order.subspan(positions[peer].first, positions[peer].size())) {
      if (index < given.first || index >= given.last) continue;
      route.caller.rows.push_back(static_cast<Index32>(index - given.first));
    }
    route.caller.peers.starts.push_back(std::ssize(route.caller.rows));
  }

  const Indices held = order.subspan(positions[rank].first, positions[rank].size());
  std::vector<Index> sizes(indices.ranks());
  for (const Index index : held) ++sizes[indices.owner(index)];
  route.wing = {std::vector<Index32>(held.size()), Partition::of_sizes(sizes)};
  std::vector<Index> next = route.wing.peers.starts;
  for (Index row = 0; row < std::ssize(held); ++row) {
    route.wing.rows[next[indices.owner(held[row])]++] = static_cast<Index32>(row);
  }
  return route;
}

void send_rows(Team& team, const Manifest& from, Inputs input, const Manifest& to, Outputs output,
               Both<Buffer<Complex>>& staging) {
  const Index count = input.columns;
  auto& [sent, received] = staging;
  for (Index i = 0; i < std::ssize(from.rows); ++i) {
    for (Index v = 0; v < count; ++v) sent[i * count + v] = input(from.rows[i], v);
  }
  std::vector<Parcel> parcels(team.size());
  for (int peer = 0; peer < team.size(); ++peer) {
    parcels[peer] = parcel(sent.data(), from.peers.scaled(peer, count), received.data(),
                           to.peers.scaled(peer, count));
  }
  team.exchange(parcels);
  for (Index i = 0; i < std::ssize(to.rows); ++i) {
    for (Index v = 0; v < count; ++v) output.set(to.rows[i], v, received[i * count + v]);
  }
}

}  // namespace midbf::distributed
