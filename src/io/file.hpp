// Saved factorizations in files.
#pragma once

#include <string>

#include "pipeline/factorization.hpp"

namespace midbf::io {

// Writes beside `path` and then renames, so that a failure or a kill leaves the old file whole.
void save_file(const Factorization& factorization, const std::string& path);

Factorization load_file(const std::string& path, const Options& options);

}  // namespace midbf::io
