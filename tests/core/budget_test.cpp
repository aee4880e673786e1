// The default memory limit, and the meter behind the reservations.
#include "base/budget.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <limits>
#include <thread>

#include "base/buffer.hpp"
#include "base/error.hpp"
#include "base/threads.hpp"
#include "safety/folder.hpp"

namespace midbf {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void put(const std::string& file, const char* contents) const {
    const std::filesystem::path path = root.path / file;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << contents;
  }

  const client::Folder root;
};

TEST_F(ControlGroups, TheTightestAncestorCounts) {
  EXPECT_EQ(cgroup_limit(root.path), std::numeric_limits<Index>::max());
  put("proc/self/cgroup", "0::/jobs/pod:7/step\n");
  put("sys/fs/cgroup/jobs/pod:7/step/memory.max", "max\n");
  put("sys/fs/cgroup/jobs/pod:7/memory.max", "5000\n");
  put("sys/fs/cgroup/jobs/memory.max", "9000\n");
  EXPECT_EQ(cgroup_limit(root.path), 5000);
}

TEST_F(ControlGroups, VersionOneIsReadInsideAContainer) {
  put("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/outside/name\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
  EXPECT_EQ(cgroup_limit(root.path), 7000);
}

TEST(Metering, CountsTheBuffersOfAWholeTeamUntilTheyAreFreed) {
  Budget budget(10'000);
  const Meter meter(&budget);
  std::vector<Buffer<char>> held(2);
  const auto team_holds = [&](Index bytes) {
    std::atomic<int> granted = 0;
    run_team(2, [&](int thread, int /*team*/) {
      try {
        held[thread] = Buffer<char>();
        held[thread] = Buffer<char>(bytes);
        ++granted;
      } catch (const Error& error) {
        EXPECT_EQ(error.cause(), Cause::kMemoryLimit);
      }
    });
    return granted.load();
  };
  EXPECT_EQ(team_holds(6000), 1);
  EXPECT_EQ(team_holds(4000), 2);
}

// There is room for one thread at a time, and each holds it only briefly, so that many attempts
// find it free together.
TEST(Reservations, NeverExceedTheLimitTogether) {
  Budget budget(100);
  std::atomic<int> overdrawn = 0;
  run_team(4, [&](int /*thread*/, int /*team*/) {
    for (int granted = 0; granted < 1'000'000;) {
      // A refusal is slow, and would hide the race.
      while (budget.available() < 60) std::this_thread::yield();
      try {
        const Reservation held(budget, 60, "a test");
        ++granted;
        if (budget.available() < 0) ++overdrawn;
      } catch (const Error& error) {
        EXPECT_EQ(error.cause(), Cause::kMemoryLimit);
      }
    }
  });
  EXPECT_EQ(overdrawn, 0);
  EXPECT_EQ(budget.available(), 100);
}

}  // namespace
}  // namespace midbf
