// The parts of the communication that no problem of a test's size reaches.
#include "distributed/team.hpp"

#include "base/random.hpp"
#include "world.hpp"

namespace midbf::distributed {
namespace {

std::string outcome_of(Team& team, FunctionRef<void()> call) {
  try {
    team.run(call);
    return "success";
  } catch (const Error& error) {
    return error.what();
  }
}

// As it does past 2^30 bytes.
TEST(Team, SendsLongMessagesInPieces) {
  Team team(MPI_COMM_WORLD, 13);
  const auto list_of = [](int rank) { return Random(rank).distinct(Index{10} * rank, 1000); };
  const std::vector<Index> own = list_of(team.rank());
  std::vector<Index> all;
  team.run([&] {
    team.pool(std::as_bytes(std::span(own)), [&](Index bytes) {
      all.resize(bytes / sizeof(Index));
      return all.data();
    });
  });
  std::vector<Index> expected;
  for (int rank = 0; rank < team.size(); ++rank) {
    for (const Index value : list_of(rank)) expected.push_back(value);
  }
  EXPECT_EQ(all, expected);
}

TEST(Team, NoticesRanksThatTakeDifferentSteps) {
  Team team(MPI_COMM_WORLD);
  const std::string outcome = outcome_of(team, [&] {
    if (team.rank() > 0) team.gather(1);
  });
  EXPECT_TRUE(outcome.starts_with(team.size() > 1 ? "the ranks took different steps" : "success"));
}

TEST(Team, GetsOverAFailedAttemptTogether) {
  Team team(MPI_COMM_WORLD);
  int tries = 0;
  const auto step = [&] {
    if (++tries < 3 && client::is_last_rank()) fail(Status::kMemory, "too large");
    team.gather(1);
  };
  team.run([&] {
    EXPECT_THROW(team.attempt(step), Error);
    EXPECT_THROW(team.attempt(step), Error);
    team.attempt(step);
  });
  EXPECT_EQ(tries, 3);
}

TEST(Team, DoesNotWaitForARankThatHasLeft) {
  Team team(MPI_COMM_WORLD);
  const std::string outcome = outcome_of(team, [&] {
    if (client::is_last_rank()) fail(Status::kMemory, "too large");
    EXPECT_THROW(team.attempt([] {}), Error);
    EXPECT_THROW(team.attempt([] {}), Error);
  });
  EXPECT_TRUE(outcome.ends_with("too large"));
}

}  // namespace
}  // namespace midbf::distributed
