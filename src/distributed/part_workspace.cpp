#include "distributed/part_workspace.hpp"

#include <algorithm>

#include "distributed/crossing.hpp"

namespace midbf::distributed {
namespace {

Index longest_manifest(const Division& division) {
  Index longest = 0;
  for (const Route& route : division.routes) {
    longest = std::max({longest, route.caller.peers.total(), route.wing.peers.total()});
  }
  return longest;
}

}  // namespace

PartWorkspace::PartWorkspace(const Butterfly& butterfly, const Division& division, Index batch,
                             int threads)
    : butterfly_(butterfly),
      division_(division),
      threads_(threads),
      local_(Workspace::create(butterfly, batch, threads)) {
  for (const Side side : kSides) {
    values_[side] = Matrix<Complex>(division.routes[side].wing.peers.total(), batch);
  }
  for (Buffer<Complex>& buffer : staging_) buffer.resize(batch * longest_manifest(division));
}

Index PartWorkspace::bytes(const Butterfly& butterfly, const Division& division, Index batch,
                           int threads) {
  Index values = 2 * longest_manifest(division);
  for (const Route& route : division.routes) values += route.wing.peers.total();
  return Workspace::bytes(butterfly, batch, threads) + batch * values * Index{sizeof(Complex)};
}

void PartWorkspace::apply(Team& team, Operation operation, View<const Complex> input,
                          View<Complex> output, FunctionRef<void()> pause) {
  const Side from = input_side(operation);
  const Route& in = division_.routes[from];
  const Route& out = division_.routes[opposite(from)];
  Crossing crossing(team, butterfly_, division_.boxes, threads_);
  for (Index first = 0; first < input.columns; first += batch()) {
    const Index count = std::min(batch(), input.columns - first);
    const View<Complex> given = values_[from].view().column_range(0, count);
    const View<Complex> made = values_[opposite(from)].view().column_range(0, count);
    const View<Complex> result = output.column_range(first, count);
    send_rows(team, in.caller, input.column_range(first, count), in.wing, given, staging_);
    local_->apply(operation, given, made, pause, &crossing);
    const bool masked = out.caller.peers.total() < result.rows;
    for (Index v = 0; v < count && masked; ++v) std::ranges::fill(result.column(v), Complex{});
    send_rows(team, out.wing, made, out.caller, result, staging_);
  }
}

}  // namespace midbf::distributed
