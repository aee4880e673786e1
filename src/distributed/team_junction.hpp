// The all-to-all exchange that joins the two sides. The column wing has weights for its own column
// boxes against all row boxes; the middle needs those of all column boxes against its own row
// boxes.
//
// A message runs through its row boxes, within each through its column boxes, and within each pair
// through the vectors. It holds exactly the weights that change hands, with no padding.
#pragma once

#include <vector>

#include "butterfly/apply/junction.hpp"
#include "butterfly/form/butterfly.hpp"
#include "distributed/partition.hpp"
#include "distributed/team.hpp"

namespace midbf::distributed {

class TeamJunction final : public Junction {
 public:
  // The arguments must outlive it.
  TeamJunction(Team& team, const Butterfly& butterfly, const Both<Partition>& boxes, int threads);

  void maximize(std::span<double> values) override { team_.maximize(values); }
  void exchange(Side from, Weights<float> source, Weights<float> target) override;
  void exchange(Side from, Weights<double> source, Weights<double> target) override;

 private:
  template <class Real>
  void move(Side from, Weights<Real> source, Weights<Real> target);
  // Both copy between a front and its messages, into the messages if `pack` is set.
  template <class Real>
  void copy_wing(Weights<Real> weights, Real* messages, bool pack) const;
  template <class Real>
  void copy_port(Weights<Real> weights, Real* messages, bool pack) const;
  Index wing_message_offset(Index far, Index box) const;

  Team& team_;
  const Front& wing_;
  const Front& port_;
  const Both<Partition>& boxes_;
  Range rows_;
  int threads_;
  // For one vector: where each rank's weights against each own row box begin in the port's
  // messages.
  std::vector<Index> port_starts_;
};

}  // namespace midbf::distributed
