#include "distributed/skeletons.hpp"

#include <algorithm>
#include <vector>

namespace midbf::distributed {
namespace {

Range groups_of(const Front& front, Range far) {
  if (far.size() == 0) return {};
  return {far.first / front.group_size(), ceil_div(far.last, front.group_size())};
}

}  // namespace

Skeletons exchange_skeletons(Team& team, const Skeletons& own, const Both<Partition>& boxes,
                             Budget& budget) {
  const Front& front = own.front;
  const Partition& columns = boxes[kColumns];
  const Range groups = groups_of(front, boxes[kRows][team.rank()]);
  const auto bases_for = [&](int peer) {
    const Range wanted = groups_of(front, boxes[kRows][peer]);
    return Range{wanted.first * front.boxes, wanted.last * front.boxes};
  };

  // First the sizes of the skeletons, and then their points. Both arrive rank by rank.
  std::vector<Index> own_sizes(front.bases());
  for (Index basis = 0; basis < front.bases(); ++basis) own_sizes[basis] = front.rank(basis);
  std::vector<Index> sizes(groups.size() * columns.total());
  std::vector<Parcel> parcels(team.size());
  for (int peer = 0; peer < team.size(); ++peer) {
    parcels[peer] = parcel(own_sizes.data(), bases_for(peer), sizes.data(),
                           columns.scaled(peer, groups.size()));
  }
  team.exchange(parcels);

  const std::vector<Index> starts = Partition::of_sizes(sizes).starts;
  const Reservation memory(budget, 16.0 * starts.back(), "the skeletons of the middle factor");
  std::vector<Index> points(starts.back());
  for (int peer = 0; peer < team.size(); ++peer) {
    const Range sent = bases_for(peer);
    const Range received = columns.scaled(peer, groups.size());
    parcels[peer] = parcel(own.points.data(), {front.starts[sent.first], front.starts[sent.last]},
                           points.data(), {starts[received.first], starts[received.last]});
  }
  team.exchange(parcels);

  Skeletons all{Front(front.far_depth, front.group_depth, columns.total(), false), 0, {}};
  all.front.width = 1;
  all.front.starts.reserve(all.front.bases() + 1);
  all.front.starts.resize(groups.first * columns.total() + 1, 0);
  all.points.reserve(points.size());
  for (Index group = 0; group < groups.size(); ++group) {
    for (int peer = 0; peer < team.size(); ++peer) {
      const Index first = columns[peer].first * groups.size() + group * columns[peer].size();
      for (Index i = first; i < first + columns[peer].size(); ++i) {
        all.points.insert(all.points.end(), points.begin() + starts[i],
                          points.begin() + starts[i + 1]);
        all.front.starts.push_back(std::ssize(all.points));
      }
    }
  }
  all.front.starts.resize(all.front.bases() + 1, std::ssize(all.points));
  return all;
}

}  // namespace midbf::distributed
