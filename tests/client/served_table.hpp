// A table of entries, served to the library through each kind of callback.
#pragma once

#include <span>

#include "client/client.hpp"
#include "problems/table.hpp"

namespace client {

using problems::Table;

enum class Access { kPhase, kEntries, kMatvec, kLines };

// The table must outlive this, and this its kernels.
struct ServedTable {
  const Table& table;
  bool wrapped = false;  // whether phases are served without their whole turns
  int64_t served = 0;    // entries or phases so far; a product counts as one line of them

  Kernel kernel(Access access);
};

// K or its adjoint times vectors that follow each other, by plain summation.
Vector product(const Table& table, midbf_operation operation, std::span<const Complex> input);

}  // namespace client
