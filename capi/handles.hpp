// What the opaque handles of midbf.h hold.
#pragma once

#include <atomic>
#include <memory>
#include <utility>

#include "guard.hpp"
#include "kernel/description.hpp"
#include "pipeline/factorization.hpp"
#include "runtime.hpp"

struct midbf_options {
  const midbf::capi::Runtime* runtime = &midbf::capi::kRuntime;
  midbf::Options value;
};

struct midbf_progress {
  midbf::Progress value;
};

struct midbf_points {
  midbf::SharedPoints value;
};

struct midbf_kernel {
  midbf::Description value;
};

struct midbf_factorization {
  explicit midbf_factorization(midbf::Factorization factorization)
      : value(std::make_shared<const midbf::Factorization>(std::move(factorization))) {}
  ~midbf_factorization() { delete spare.load(); }

  std::shared_ptr<const midbf::Factorization> value;
  midbf::Inventory blocks{value->sum};
  // The workspace that midbf_factorization_apply lends out. A mutex could be held across a fork.
  mutable std::atomic<midbf::Workspace*> spare = nullptr;
};

struct midbf_workspace {
  std::shared_ptr<const midbf::Factorization> factorization;
  std::unique_ptr<midbf::Workspace> value;
};

namespace midbf::capi {

inline Options options_of(const midbf_options* options) {
  return options != nullptr ? options->value : Options{};
}

inline Both<SharedPoints> points_of(const midbf_points* x, const midbf_points* xi) {
  return {given(x, "x").value, given(xi, "xi").value};
}

// An array that is about to be copied. One that the machine cannot hold is refused unread.
inline View<const double> columns_of(const double* data, Index rows, Index columns,
                                     const char* name) {
  const double bytes = 8.0 * static_cast<double>(rows) * static_cast<double>(columns);
  if (bytes > 1e8) Budget(0).require(bytes, text("a copy of `", name, "`"));
  return {array(data, rows * columns, name).data(), rows, columns, rows};
}

inline SharedKernel kernel_of(const midbf_kernel* kernel) {
  return given(kernel, "kernel").value.kernel();
}

inline const Factorization& factorization_of(const midbf_factorization* factorization) {
  return *given(factorization, "factorization").value;
}

}  // namespace midbf::capi
