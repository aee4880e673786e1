#include "distributed/shares.hpp"

#include <algorithm>
#include <utility>

namespace midbf::distributed {
namespace {

struct Shares final : Operator {
  Sum own;
  Both<Partition> parts;
  int rank = 0;
  const CurrentTeam* current = nullptr;

  Index received() const {
    return parts[kRows].ranks() * std::max(parts[kRows][rank].size(), parts[kColumns][rank].size());
  }
  Index vector_bytes() const {
    return (own.shape[kRows] + own.shape[kColumns] + received()) * Index{sizeof(Complex)};
  }

  Statistics statistics() const override { return own.statistics(); }
  std::unique_ptr<Workspace> workspace(Index batch, int threads) const override;
  Index workspace_bytes(Index /*batch*/, int threads) const override {
    return own.workspace_bytes(1, threads) + vector_bytes();
  }

  Index block_count() const override { return own.block_count(); }
  BlockOutline outline(Index block) const override { return own.outline(block); }
  void block_points(Index block, Side side, std::span<Index> out) const override {
    own.block_points(block, side, out);
  }
};

class SharesWorkspace final : public Workspace {
 public:
  SharesWorkspace(const Shares& shares, Index batch, int threads)
      : shares_(shares),
        batch_(batch),
        own_(shares.own.workspace(1, threads)),
        whole_{Matrix<Complex>(shares.own.shape[kRows], 1),
               Matrix<Complex>(shares.own.shape[kColumns], 1)},
        received_(shares.received()),
        parcels_(shares.parts[kRows].ranks()) {}

  Index batch() const override { return batch_; }

  void apply(Operation operation, Inputs input, Outputs output,
             FunctionRef<void()> pause) override {
    Team& team = *shares_.current->team;
    const Side from = input_side(operation);
    const Side to = opposite(from);
    const Index size = output.rows;
    for (int rank = 0; rank < team.size(); ++rank) {
      parcels_[rank] = parcel<Complex>(whole_[to].data(), shares_.parts[to][rank], received_.data(),
                                       {rank * size, (rank + 1) * size});
    }
    for (Index v = 0; v < input.columns; ++v) {
      team.pool(std::as_bytes(input.widened(v, received_.data())),
                [&](Index) { return whole_[from].data(); });
      own_->apply(operation, whole_[from], whole_[to], pause);
      team.exchange(parcels_);
      for (Index i = 0; i < size; ++i) {
        Complex sum;
        for (int rank = 0; rank < team.size(); ++rank) sum += received_[rank * size + i];
        output.set(i, v, sum);
      }
    }
  }

 private:
  const Shares& shares_;
  Index batch_;
  std::unique_ptr<Workspace> own_;
  Both<Matrix<Complex>> whole_;
  Buffer<Complex> received_;
  std::vector<Parcel> parcels_;
};

std::unique_ptr<Workspace> Shares::workspace(Index batch, int threads) const {
  return std::make_unique<SharesWorkspace>(*this, batch, threads);
}

}  // namespace

std::shared_ptr<const Operator> joined_shares(std::vector<Block> share, Both<Partition> parts,
                                              const CurrentTeam& current, Reservation& memory) {
  auto shares = std::make_shared<Shares>();
  shares->own.shape = {parts[kRows].total(), parts[kColumns].total()};
  shares->own.blocks = std::move(share);
  shares->parts = std::move(parts);
  shares->rank = current.team->rank();
  shares->current = &current;
  memory.add(static_cast<double>(shares->vector_bytes()), "a workspace");
  return shares;
}

}  // namespace midbf::distributed
