#include "distributed/blocks.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "butterfly/apply/workspace.hpp"
#include "distributed/team_junction.hpp"

namespace midbf::distributed {
namespace {

Index longest_manifest(const Division& division) {
  Index longest = 0;
  for (const Route& route : division.routes) {
    longest = std::max({longest, route.caller.peers.total(), route.wing.peers.total()});
  }
  return longest;
}

class PartWorkspace final : public Workspace {
 public:
  PartWorkspace(const Part& part, const CurrentTeam& current, Index batch, int threads)
      : part_(part),
        current_(current),
        threads_(threads),
        local_(ButterflyWorkspace::create(part.butterfly, batch, threads, {.part = true})) {
    for (const Side side : kSides) {
      values_[side] = Matrix<Complex>(part.division.routes[side].wing.peers.total(), batch);
    }
    for (Buffer<Complex>& buffer : staging_) buffer.resize(batch * longest_manifest(part.division));
  }

  Index batch() const override { return local_->batch(); }

  // Ranks may differ in their batch only if all have room for every vector at once.
  void apply(Operation operation, Inputs input, Outputs output,
             FunctionRef<void()> pause) override {
    if (part_.butterfly.shape == Both<Index>{}) return;
    Team& team = *current_.team;
    const Side from = input_side(operation);
    const Route& in = part_.division.routes[from];
    const Route& out = part_.division.routes[opposite(from)];
    TeamJunction junction(team, part_.butterfly, part_.division.boxes, threads_);
    for (Index first = 0; first < input.columns; first += batch()) {
      const Index count = std::min(batch(), input.columns - first);
      const View<Complex> given = values_[from].view().column_range(0, count);
      const View<Complex> made = values_[opposite(from)].view().column_range(0, count);
      const Outputs result = output.column_range(first, count);
      send_rows(team, in.caller, input.column_range(first, count), in.wing, given, staging_);
      local_->apply_part(operation, given, made, pause, &junction);
      if (out.caller.peers.total() < result.rows) result.clear();  // for the masked points
      send_rows(team, out.wing, made, out.caller, result, staging_);
    }
  }

 private:
  const Part& part_;
  const CurrentTeam& current_;
  int threads_;
  std::unique_ptr<ButterflyWorkspace> local_;
  Both<Matrix<Complex>> values_;  // at each wing's points
  Both<Buffer<Complex>> staging_;
};

class PartOperator final : public Operator {
 public:
  PartOperator(Part part, const CurrentTeam& current) : part_(std::move(part)), current_(current) {}

  Statistics statistics() const override {
    Statistics counts = midbf::statistics(part_.butterfly);
    counts.bytes += part_.division.bytes();
    return counts;
  }
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override {
    return std::make_unique<PartWorkspace>(part_, current_, batch, threads);
  }
  Index workspace_bytes(Index batch, int threads) const override {
    Index values = 2 * longest_manifest(part_.division);
    for (const Route& route : part_.division.routes) values += route.wing.peers.total();
    return ButterflyWorkspace::bytes(part_.butterfly, batch, threads, {.part = true}) +
           batch * values * Index{sizeof(Complex)};
  }

  // Like its vectors, it has the rows and columns that the caller gave to this rank.
  Index block_count() const override { return 1; }
  BlockOutline outline(Index /*block*/) const override {
    BlockOutline own = outline_of(part_.butterfly);
    for (const Side side : kSides)
      own.shape[side] = part_.division.routes[side].caller.peers.total();
    return own;
  }
  void block_points(Index /*block*/, Side side, std::span<Index> out) const override {
    std::ranges::copy(part_.division.routes[side].caller.rows, out.begin());
  }

 private:
  Part part_;
  const CurrentTeam& current_;
};

struct Replica final : Operator {
  std::shared_ptr<const Operator> whole;
  Both<Index> shape{};
  Both<Range> own{};  // of the block's points
  const CurrentTeam* current = nullptr;

  Statistics statistics() const override { return whole->statistics(); }
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override;
  Index workspace_bytes(Index /*batch*/, int threads) const override {
    return whole->workspace_bytes(1, threads) +
           (shape[kRows] + shape[kColumns] + std::ranges::max(shape)) * Index{sizeof(Complex)};
  }

  // Every block of the whole, cut down to this rank's rows and columns.
  Index block_count() const override { return whole->block_count(); }
  BlockOutline outline(Index block) const override {
    BlockOutline part = whole->outline(block);
    for (const Side side : kSides) part.shape[side] = std::ssize(own_points(block, side));
    return part;
  }
  void block_points(Index block, Side side, std::span<Index> out) const override {
    std::ranges::copy(own_points(block, side), out.begin());
  }
  std::vector<Index> own_points(Index block, Side side) const {
    std::vector<Index> points(whole->outline(block).shape[side]);
    whole->block_points(block, side, points);
    std::erase_if(points, [&](Index i) { return i < own[side].first || i >= own[side].last; });
    for (Index& point : points) point -= own[side].first;
    return points;
  }
};

class ReplicaWorkspace final : public Workspace {
 public:
  ReplicaWorkspace(const Replica& replica, Index batch, int threads)
      : replica_(replica),
        batch_(batch),
        whole_(replica.whole->workspace(1, threads)),
        values_{Matrix<Complex>(replica.shape[kRows], 1),
                Matrix<Complex>(replica.shape[kColumns], 1)},
        given_(std::ranges::max(replica.shape)) {}

  Index batch() const override { return batch_; }

  void apply(Operation operation, Inputs input, Outputs output,
             FunctionRef<void()> pause) override {
    const Side from = input_side(operation);
    const Side to = opposite(from);
    for (Index v = 0; v < input.columns; ++v) {
      replica_.current->team->pool(std::as_bytes(input.widened(v, given_.data())),
                                   [&](Index) { return values_[from].data(); });
      whole_->apply(operation, values_[from], values_[to], pause);
      for (Index i = 0; i < output.rows; ++i)
        output.set(i, v, values_[to](replica_.own[to].first + i, 0));
    }
  }

 private:
  const Replica& replica_;
  Index batch_;
  std::unique_ptr<Workspace> whole_;
  Both<Matrix<Complex>> values_;
  Buffer<Complex> given_;
};

std::unique_ptr<Workspace> Replica::workspace(Index batch, int threads) const {
  return std::make_unique<ReplicaWorkspace>(*this, batch, threads);
}

}  // namespace

std::shared_ptr<const Operator> part_operator(Part part, const CurrentTeam& current) {
  return std::make_shared<PartOperator>(std::move(part), current);
}

Block replicated(Block block, const Both<Range>& own, const CurrentTeam& current) {
  auto replica = std::make_shared<Replica>();
  replica->whole = std::move(block.map);
  replica->current = &current;
  Block part{replica, false, {}};
  for (const Side side : kSides) {
    const std::vector<Index>& points = block.points[side];
    const auto place = [&](Index i) {
      return std::ranges::lower_bound(points, i) - points.begin();
    };
    replica->shape[side] = std::ssize(points);
    replica->own[side] = {place(own[side].first), place(own[side].last)};
    for (Index k = replica->own[side].first; k < replica->own[side].last; ++k) {
      part.points[side].push_back(points[k] - own[side].first);
    }
  }
  return part;
}

}  // namespace midbf::distributed
