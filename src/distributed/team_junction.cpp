#include "distributed/team_junction.hpp"

#include <algorithm>

#include "base/threads.hpp"

namespace midbf::distributed {
namespace {

// Copies the weights of one pair of boxes, in either direction.
template <class Real>
void copy_pair(const Front& front, Index far, Index box, Weights<Real> weights, Index offset,
               Real* message, bool pack) {
  const Index rank = front.rank(front.basis(far, box));
  const Index width = front.width;
  for (Index v = 0; v < weights.count; ++v, message += 2 * rank) {
    Real* parts = weights.at(v, offset);
    if (pack) {
      for (Index i = 0; i < 2 * rank; ++i) message[i] = parts[i * width];
    } else {
      for (Index i = 0; i < 2 * rank; ++i) parts[i * width] = message[i];
    }
  }
}

}  // namespace

TeamJunction::TeamJunction(Team& team, const Butterfly& butterfly, const Both<Partition>& boxes,
                           int threads)
    : team_(team),
      wing_(butterfly.wings[kColumns].output()),
      port_(butterfly.middle.ports[kColumns].front),
      boxes_(boxes),
      rows_(boxes[kRows][team.rank()]),
      threads_(threads),
      port_starts_{0} {
  for (int peer = 0; peer < team.size(); ++peer) {
    const Range columns = boxes[kColumns][peer];
    for (Index far = rows_.first; far < rows_.last; ++far) {
      port_starts_.push_back(port_starts_.back() + port_.offset(far, columns.last) -
                             port_.offset(far, columns.first));
    }
  }
}

// For one vector. The messages of a tile take the place that the tile has in the front.
Index TeamJunction::wing_message_offset(Index far, Index box) const {
  if (far == wing_.far_boxes()) return wing_.size();
  const Index tile = far & -wing_.width;
  const Index begin = wing_.offset(tile, 0);
  const Index length = wing_.offset(tile, wing_.boxes) - begin;
  return begin + ((far - tile) * length + wing_.offset(tile, box) - begin) / wing_.width;
}

template <class Real>
void TeamJunction::copy_wing(Weights<Real> weights, Real* messages, bool pack) const {
  parallel_for(threads_, wing_.far_boxes() / wing_.width, [&](Index tile, int /*thread*/) {
    for (Index box = 0; box < wing_.boxes; ++box) {
      for (Index far = tile * wing_.width; far < (tile + 1) * wing_.width; ++far) {
        copy_pair(wing_, far, box, weights, wing_.offset(far, box),
                  messages + weights.count * wing_message_offset(far, box), pack);
      }
    }
  });
}

template <class Real>
void TeamJunction::copy_port(Weights<Real> weights, Real* messages, bool pack) const {
  parallel_for(threads_, team_.size() * rows_.size(), [&](Index task, int /*thread*/) {
    const Range columns = boxes_[kColumns][static_cast<int>(task / rows_.size())];
    const Index far = rows_.first + task % rows_.size();
    const Index origin = port_.offset(rows_.first, 0);
    for (Index box = columns.first; box < columns.last; ++box) {
      const Index offset = port_.offset(far, box);
      const Index place = port_starts_[task] + offset - port_.offset(far, columns.first);
      copy_pair(port_, far, box, weights, offset - origin, messages + weights.count * place, pack);
    }
  });
}

// The two fronts take turns as the message buffers, so the exchange needs no memory of its own.
template <class Real>
void TeamJunction::move(Side from, Weights<Real> source, Weights<Real> target) {
  const Index count = source.count;
  std::vector<Parcel> parcels(team_.size());
  for (int peer = 0; peer < team_.size(); ++peer) {
    const Range far = boxes_[kRows][peer];
    const Range wing{count * wing_message_offset(far.first, 0),
                     count * wing_message_offset(far.last, 0)};
    const Range port{count * port_starts_[peer * rows_.size()],
                     count * port_starts_[(peer + 1) * rows_.size()]};
    parcels[peer] = from == kColumns ? parcel(target.data, wing, source.data, port)
                                     : parcel(target.data, port, source.data, wing);
  }
  if (from == kColumns) {
    copy_wing(source, target.data, true);
    team_.exchange(parcels);
    copy_port(target, source.data, false);
  } else {
    copy_port(source, target.data, true);
    team_.exchange(parcels);
    copy_wing(target, source.data, false);
  }
}

void TeamJunction::exchange(Side from, Weights<float> source, Weights<float> target) {
  move(from, source, target);
}

void TeamJunction::exchange(Side from, Weights<double> source, Weights<double> target) {
  move(from, source, target);
}

}  // namespace midbf::distributed
