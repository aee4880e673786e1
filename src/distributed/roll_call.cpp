// How a team turns one rank's failure into everyone's.
#include <cstdio>
#include <limits>
#include <new>
#include <stdexcept>

#include "distributed/communicator.hpp"
#include "distributed/team.hpp"

namespace midbf::distributed {
namespace {

// An error that all ranks are throwing.
class SharedError final : public Error {
 public:
  using Error::Error;
};

}  // namespace

Team::Failure Team::current_failure() noexcept {
  Failure failure{.reached = std::numeric_limits<double>::quiet_NaN()};
  const auto record = [&](Status status, const char* message) {
    failure.status = status;
    std::snprintf(failure.message.data(), failure.message.size(), "%s", message);
  };
  constexpr const char* kOutOfMemory =
      "out of memory: an allocation failed; use more machines, or set a memory limit so that a "
      "leaner layout is chosen";
  try {
    throw;
  } catch (const Error& error) {
    record(error.status(), error.what());
    failure.cause = error.cause();
    failure.reached = error.reached();
  } catch (const std::bad_alloc&) {
    record(Status::kMemory, kOutOfMemory);
  } catch (const std::length_error&) {
    record(Status::kMemory, kOutOfMemory);
  } catch (const std::exception& error) {
    record(Status::kInternal, error.what());
  } catch (...) {
    record(Status::kInternal, "an unknown exception; callbacks must not throw");
  }
  return failure;
}

void Team::raise(const Failure& failure) {
  const std::string origin = failure.rank < 0 ? "" : text("on rank ", failure.rank, ": ");
  throw SharedError(failure.status, origin + failure.message.data(), failure.cause,
                    failure.reached);
}

void Team::check(int code) {
  try {
    require_mpi(code);
  } catch (...) {
    final_ = current_failure();
    throw;
  }
}

void Team::roll_call(Step step, std::optional<Failure> failure) {
  if (final_) raise(*final_);
  std::array<int, 4> answers{failure ? rank_ : size_, failure ? 1 : 0, static_cast<int>(step),
                             -static_cast<int>(step)};
  check(MPI_Allreduce(MPI_IN_PLACE, answers.data(), answers.size(), MPI_INT, MPI_MIN, comm_));
  const auto [first_failed, all_failed, lowest_step, minus_highest_step] = answers;

  if (first_failed < size_) {
    if (!failure) failure = Failure{};
    check(MPI_Bcast(&*failure, sizeof(Failure), MPI_BYTE, first_failed, comm_));
    failure->rank = all_failed != 0 ? -1 : first_failed;
  } else if (lowest_step != -minus_highest_step) {
    failure = Failure{.status = Status::kArgument,
                      .reached = std::numeric_limits<double>::quiet_NaN(),
                      .message = {"the ranks took different steps; give all of them a kernel with "
                                  "the same values, and run them on the same kind of processor"}};
  } else {
    return;
  }
  if (lowest_step == static_cast<int>(Step::kEnd)) final_ = failure;
  raise(*failure);
}

void Team::run(FunctionRef<void()> call) {
  std::optional<Failure> failure;
  try {
    call();
  } catch (...) {
    failure = current_failure();
  }
  roll_call(Step::kEnd, failure);
}

void Team::attempt(FunctionRef<void()> step) {
  std::optional<Failure> failure;
  try {
    step();
  } catch (const SharedError&) {
    throw;  // this rank has answered the roll call that the failed one came to
  } catch (...) {
    failure = current_failure();
  }
  roll_call(Step::kAttempt, failure);
}

}  // namespace midbf::distributed
