// The ranks of one collective call, and all communication between them.
//
// No failure leaves a rank waiting. Each operation first allocates what it needs, and then begins
// with a roll call. A rank that has thrown, wherever that was, answers the others' next roll call
// with its error, and all of them throw that error instead of going on.
#pragma once

#include <mpi.h>

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/error.hpp"
#include "base/peers.hpp"

namespace midbf::distributed {

// Something that all ranks must have alike.
struct Setting {
  const char* name;
  std::uint64_t value;
};

// What goes to one rank in an exchange, and where that rank's own message goes.
struct Parcel {
  std::span<const std::byte> sent;
  std::span<std::byte> received;
};

template <class T>
Parcel parcel(const T* sent, Range from, T* received, Range into) {
  return {std::as_bytes(std::span(sent + from.first, from.size())),
          std::as_writable_bytes(std::span(received + into.first, into.size()))};
}

class Team final : public Peers {
 public:
  // MPI counts in int, so longer messages go in pieces of `piece` bytes.
  explicit Team(MPI_Comm comm, Index piece = Index{1} << 30);

  int size() const override { return size_; }
  int rank() const override { return rank_; }

  // Runs the whole call, which then returns on all ranks or throws the same error on all. The other
  // operations may be used only within it.
  void run(FunctionRef<void()> call);
  // The same for a step whose failure the call may catch and get over.
  void attempt(FunctionRef<void()> step);

  // One parcel for each rank. The two ends of a message must agree on its size.
  void exchange(std::span<const Parcel> parcels);
  void pool(std::span<const std::byte> own, FunctionRef<void*(Index)> place) override;
  std::vector<Index> gather(Index own);
  void maximize(std::span<double> values);
  Index least(Index own);
  int ranks_on_this_machine();

  // Refuses, with the setting's name and the remedy, unless all ranks have the same values.
  void require_same(std::span<const Setting> settings, const char* remedy);

 private:
  enum class Step { kEnd, kAttempt, kExchange, kGather, kMaximize, kSplit, kCompare };

  // An error in a form that can be recorded and sent without allocating.
  struct Failure {
    Status status = Status::kInternal;
    Cause cause = Cause::kNone;
    double reached = 0;
    int rank = -1;  // -1 if all ranks failed
    std::array<char, 960> message{};
  };

  static Failure current_failure() noexcept;
  [[noreturn]] static void raise(const Failure& failure);
  void check(int code);
  void roll_call(Step step, std::optional<Failure> failure = std::nullopt);

  MPI_Comm comm_;
  Index piece_;
  int size_ = 1;
  int rank_ = 0;
  std::optional<Failure> final_;  // set once some rank has left the call, and will answer no more
};

}  // namespace midbf::distributed
