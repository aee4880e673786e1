// A temporary folder that goes when the test ends.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <iterator>
#include <stdexcept>
#include <string>

namespace client {

struct Folder {
  Folder() {
    std::string name = std::filesystem::temp_directory_path() / "midbf-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
    path = name;
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  auto files() const { return std::distance(std::filesystem::directory_iterator(path), {}); }

  std::filesystem::path path;
};

}  // namespace client
