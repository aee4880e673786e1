#include "io/file.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "io/format.hpp"

namespace midbf::io {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_io(const char* action, const std::string& path, int code = errno) {
  const bool full = code == ENOSPC || code == EDQUOT || code == EFBIG;
  fail(Status::kIo, "cannot ", action, " '", path, "': ", std::generic_category().message(code),
       full ? "; make room, or save elsewhere" : "; check the path and its permissions");
}

void require_regular(const struct stat& status, const char* action, const std::string& path) {
  if (S_ISREG(status.st_mode)) return;
  fail(Status::kIo, "cannot ", action, " '", path,
       "': it is not a regular file; name a file, or use a buffer for pipes and devices");
}

struct Descriptor {
  explicit Descriptor(int number) : number(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number >= 0) close(number);
  }

  int number;
};

// A new file that takes the place of `target` once it is whole, and is removed otherwise.
class Replacement {
 public:
  explicit Replacement(const fs::path& target)
      : target_(target), folder_(target.has_parent_path() ? target.parent_path() : ".") {
    static std::atomic<unsigned> serial = 0;
    do {
      name_ = folder_ / text(".midbf-", getpid(), '-', serial++, ".tmp");
      file_.number = open(name_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (file_.number < 0 && errno == EEXIST);
    expect(file_.number >= 0);
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (!committed_) unlink(name_.c_str());
  }

  // Not every file system has permissions, so a failure is no reason to lose the data.
  void set_permissions(mode_t mode) const { fchmod(file_.number, mode & 0777U); }

  void append(std::span<const std::byte> bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = write(file_.number, bytes.data(), bytes.size());
      expect(written >= 0 || errno == EINTR);
      if (written > 0) bytes = bytes.subspan(written);
    }
  }

  void commit() {
    expect(fsync(file_.number) == 0 && std::rename(name_.c_str(), target_.c_str()) == 0);
    committed_ = true;
    // This only hastens the new name to the disk: either file is whole after a power cut.
    const Descriptor folder(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (folder.number >= 0) fsync(folder.number);
  }

 private:
  void expect(bool done) const {
    if (!done) fail_io("write", target_.native());
  }

  fs::path target_;
  fs::path folder_;
  fs::path name_;
  Descriptor file_{-1};
  bool committed_ = false;
};

// The name of the file that a path stands for. Behind a symbolic link it need not exist yet.
fs::path behind_links(const std::string& path, bool exists) {
  constexpr int kMostLinks = 40;  // as many as Linux follows
  std::error_code error;
  fs::path name = exists ? fs::canonical(path, error) : fs::path(path);
  if (error) fail_io("write", path, error.value());
  for (int links = 0; links <= kMostLinks; ++links) {
    const fs::path target = fs::read_symlink(name, error);
    if (error) return name;
    name = name.parent_path() / target;
  }
  fail_io("write", path, ELOOP);
}

// Writing past this limit would raise SIGXFSZ, which ends the host.
bool exceeds_file_size_limit(Index size) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && static_cast<rlim_t>(size) > limit.rlim_cur;
}

}  // namespace

void save_file(const Factorization& factorization, const std::string& path) {
  if (exceeds_file_size_limit(saved_size(factorization))) fail_io("write", path, EFBIG);
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  // Among these failures is a link that the system refuses to follow.
  if (!exists && errno != ENOENT) fail_io("write", path);
  if (exists) require_regular(old, "write", path);
  // A symbolic link stays one, and the file behind it is replaced.
  Replacement file(behind_links(path, exists));
  if (exists) file.set_permissions(old.st_mode);
  save(factorization, [&](std::span<const std::byte> bytes) { file.append(bytes); });
  file.commit();
}

Factorization load_file(const std::string& path, const Options& options) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  struct stat status {};
  if (file.number < 0 || fstat(file.number, &status) != 0) fail_io("read", path);
  require_regular(status, "read", path);
  const auto input = [&](std::span<std::byte> bytes) {
    while (!bytes.empty()) {
      const ssize_t count = read(file.number, bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) fail_io("read", path);
      if (count == 0) {
        fail(Status::kFormat, "'", path, "' was truncated while it was read; load it again");
      }
      if (count > 0) bytes = bytes.subspan(count);
    }
  };
  return load(input, status.st_size, options);
}

}  // namespace midbf::io
