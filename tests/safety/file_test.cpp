// Saving is atomic, and what goes wrong with files is reported.
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <fstream>

#include "safety/folder.hpp"
#include "safety/host.hpp"

namespace {

// A disk with room for so many more bytes, which then reports that it is full or ends the process.
struct Disk {
  size_t room = SIZE_MAX;
  bool kills = false;
} disk;

}  // namespace

extern "C" [[gnu::visibility("default")]] ssize_t write(int file, const void* data, size_t size) {
  if (disk.room == 0) {
    if (disk.kills) raise(SIGKILL);
    errno = ENOSPC;
    return -1;
  }
  size = std::min(size, disk.room);
  if (disk.room != SIZE_MAX) disk.room -= size;
  return syscall(SYS_write, file, data, size);
}

namespace client {
namespace {

namespace fs = std::filesystem;

class Files : public testing::Test {
 protected:
  void SetUp() override { check(midbf_factorization_save(old.get(), path.c_str())); }

  midbf_status save(const fs::path& to) {
    return midbf_factorization_save(fresh.get(), to.c_str());
  }

  static midbf_status load(const fs::path& from) {
    midbf_factorization* handle = nullptr;
    const midbf_status status = midbf_factorization_load(from.c_str(), nullptr, &handle);
    midbf_factorization_destroy(handle);
    return status;
  }

  bool holds(const Factorization& k) const {
    std::ifstream file(path, std::ios::binary);
    return Bytes(std::istreambuf_iterator<char>(file), {}) == saved_bytes(k);
  }

  Host host{small_problem()};
  const Factorization old = factorize(host.kernel(Way::kPhase), route_options(kRoutes[5], 1));
  const Factorization fresh = factorize(host.kernel(Way::kPhase), route_options(kRoutes[0], 1));
  const size_t size = saved_bytes(fresh).size();
  const Folder folder;
  const fs::path path = folder.path / "k.midbf";
};

TEST_F(Files, SavingReplacesTheFileBehindALinkAndKeepsItsPermissions) {
  const fs::perms permissions = fs::perms::owner_all | fs::perms::group_read;
  fs::permissions(path, permissions);
  fs::create_symlink("k.midbf", folder.path / "link");
  ASSERT_EQ(save(folder.path / "link"), MIDBF_SUCCESS);
  EXPECT_TRUE(holds(fresh));
  EXPECT_EQ(fs::status(path).permissions(), permissions);
  EXPECT_EQ(folder.files(), 2);
  EXPECT_EQ(load(path), MIDBF_SUCCESS);
}

TEST_F(Files, SavingCreatesTheFileBehindADanglingLink) {
  fs::remove(path);
  fs::create_directory(folder.path / "links");
  fs::create_symlink("../k.midbf", folder.path / "links/relative");
  fs::create_symlink(folder.path / "links/relative", folder.path / "absolute");
  ASSERT_EQ(save(folder.path / "absolute"), MIDBF_SUCCESS);
  EXPECT_TRUE(holds(fresh));
  EXPECT_TRUE(fs::is_symlink(folder.path / "absolute"));
  EXPECT_TRUE(fs::is_symlink(folder.path / "links/relative"));
}

TEST_F(Files, ALinkThatLeadsNowhereStays) {
  for (const char* target : {"link", "missing/k.midbf"}) {
    fs::create_symlink(target, folder.path / "link");
    EXPECT_EQ(save(folder.path / "link"), MIDBF_ERROR_IO);
    EXPECT_TRUE(fs::is_symlink(folder.path / "link"));
    fs::remove(folder.path / "link");
  }
}

TEST_F(Files, AFullDiskLeavesTheOldFileAndNothingElse) {
  for (const size_t room : {size_t{0}, size_t{5}, size / 2, size - 1}) {
    disk.room = room;
    const midbf_status status = save(path);
    disk = {};
    EXPECT_EQ(status, MIDBF_ERROR_IO);
    EXPECT_TRUE(message_has("No space left"));
    EXPECT_TRUE(holds(old));
    EXPECT_EQ(folder.files(), 1);
  }
}

TEST_F(Files, AKillLeavesTheOldFile) {
  for (const size_t room : {size_t{0}, size / 2, size - 1}) {
    const int status = status_of_child([&] {
      disk = {room, true};
      return save(path) == MIDBF_SUCCESS;
    });
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    EXPECT_TRUE(holds(old));
  }
}

TEST_F(Files, AFileSizeLimitGivesAStatusAndNoSignal) {
  EXPECT_EQ(status_of_child([&] {
              const rlimit limit{size - 1, size - 1};
              return setrlimit(RLIMIT_FSIZE, &limit) == 0 && save(path) == MIDBF_ERROR_IO;
            }),
            0);
  EXPECT_TRUE(holds(old));
}

TEST_F(Files, BadPathsAreNamed) {
  const fs::path pipe = folder.path / "pipe";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  for (const fs::path& bad : {folder.path / "missing" / "k", folder.path, pipe, path / "below"}) {
    EXPECT_EQ(save(bad), MIDBF_ERROR_IO);
    EXPECT_TRUE(message_has(bad));
    EXPECT_EQ(load(bad), MIDBF_ERROR_IO);
    EXPECT_TRUE(message_has(bad));
  }
  EXPECT_TRUE(fs::is_fifo(pipe));
  EXPECT_EQ(folder.files(), 2);
}

TEST_F(Files, ATruncatedFileIsNamed) {
  fs::resize_file(path, fs::file_size(path) - 1);
  EXPECT_EQ(load(path), MIDBF_ERROR_FORMAT);
  EXPECT_TRUE(message_has("truncated"));
}

}  // namespace
}  // namespace client
