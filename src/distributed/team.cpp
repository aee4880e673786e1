#include "distributed/team.hpp"

#include <algorithm>
#include <numeric>

#include "distributed/communicator.hpp"

namespace midbf::distributed {

Team::Team(MPI_Comm comm, Index piece) : comm_(comm), piece_(piece) {
  require_running_mpi();
  require_mpi(MPI_Comm_size(comm, &size_));
  require_mpi(MPI_Comm_rank(comm, &rank_));
}

void Team::exchange(std::span<const Parcel> parcels) {
  Index pieces = 0;
  for (const auto& [sent, received] : parcels) {
    pieces += ceil_div(std::ssize(sent), piece_) + ceil_div(std::ssize(received), piece_);
  }
  std::vector<MPI_Request> requests;
  requests.reserve(pieces);
  roll_call(Step::kExchange);

  const auto post = [&](auto start, auto message, int peer) {
    for (Index first = 0; first < std::ssize(message); first += piece_) {
      const auto bytes = static_cast<int>(std::min(piece_, std::ssize(message) - first));
      check(start(&message[first], bytes, MPI_BYTE, peer, 0, comm_, &requests.emplace_back()));
    }
  };
  // Each rank starts with its neighbour, so that they do not all turn to the same one first.
  for (int distance = 1; distance < size_; ++distance) {
    const int peer = (rank_ + size_ - distance) % size_;
    post(MPI_Irecv, parcels[peer].received, peer);
  }
  for (int distance = 1; distance < size_; ++distance) {
    const int peer = (rank_ + distance) % size_;
    post(MPI_Isend, parcels[peer].sent, peer);
  }
  const Parcel& own = parcels[rank_];
  if (own.sent.data() != own.received.data()) std::ranges::copy(own.sent, own.received.begin());
  check(MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE));
}

void Team::pool(std::span<const std::byte> own, FunctionRef<void*(Index)> place) {
  const std::vector<Index> sizes = gather(std::ssize(own));
  auto* next = static_cast<std::byte*>(place(std::reduce(sizes.begin(), sizes.end())));
  std::vector<Parcel> parcels;
  for (const Index size : sizes) {
    parcels.push_back({own, std::span(next, size)});
    next += size;
  }
  exchange(parcels);
}

std::vector<Index> Team::gather(Index own) {
  std::vector<Index> all(size_);
  roll_call(Step::kGather);
  check(MPI_Allgather(&own, 1, MPI_INT64_T, all.data(), 1, MPI_INT64_T, comm_));
  return all;
}

void Team::maximize(std::span<double> values) {
  roll_call(Step::kMaximize);
  check(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                      MPI_MAX, comm_));
}

Index Team::least(Index own) { return std::ranges::min(gather(own)); }

int Team::ranks_on_this_machine() {
  roll_call(Step::kSplit);
  MPI_Comm machine = MPI_COMM_NULL;
  int ranks = 1;
  check(MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  check(MPI_Comm_size(machine, &ranks));
  check(MPI_Comm_free(&machine));
  return ranks;
}

void Team::require_same(std::span<const Setting> settings, const char* remedy) {
  // A bit that differs is set in the union both of the values and of their complements.
  std::vector<std::uint64_t> unions;
  for (const Setting& setting : settings) {
    unions.insert(unions.end(), {setting.value, ~setting.value});
  }
  roll_call(Step::kCompare);
  check(MPI_Allreduce(MPI_IN_PLACE, unions.data(), static_cast<int>(unions.size()), MPI_UINT64_T,
                      MPI_BOR, comm_));
  for (std::size_t i = 0; i < settings.size(); ++i) {
    require((unions[2 * i] & unions[2 * i + 1]) == 0, "the ranks differ in ", settings[i].name,
            "; ", remedy);
  }
}

}  // namespace midbf::distributed
