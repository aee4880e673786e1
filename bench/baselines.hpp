// The times of an apply, and of the direct sums that it is compared with.
#pragma once

#include <algorithm>

#include "client/client.hpp"
#include "record.hpp"

namespace bench {

inline double apply_seconds(const client::Factorization& k, midbf_operation operation) {
  using namespace client;
  int64_t in = 0;
  int64_t out = 0;
  check(midbf_factorization_get_shape(k.get(), &out, &in));
  if (operation != MIDBF_FORWARD) std::swap(in, out);
  const Workspace workspace = make<midbf_workspace>(midbf_workspace_create, k.get(), 1, 0);
  const Vector f = problems::random_vector(in);
  Vector g(out);
  return best_time([&] {
    check(midbf_workspace_apply(workspace.get(), operation, 1, f.data(), in, g.data(), out));
  });
}

// The library's SIMD direct sum at the same tolerance. A large problem is timed on sampled rows.
inline double direct_seconds(const client::Problem& problem, double tolerance) {
  using namespace client;
  const int64_t rows = std::max<int64_t>(512, 200'000'000 / problem.xi.size());
  Problem sampled = problem;
  sampled.x.coordinates.clear();
  for (const int64_t i : problems::random_indices(problem.x.size(), rows)) {
    sampled.x.coordinates.insert(sampled.x.coordinates.end(), problem.x[i],
                                 problem.x[i] + problem.x.dimension);
  }
  const Options options = make_options(tolerance, MIDBF_METHOD_DIRECT);
  check(midbf_options_set_threads(options.get(), 1));
  return apply_seconds(factorize(phase_kernel(sampled), options), MIDBF_FORWARD) *
         static_cast<double>(problem.x.size()) / static_cast<double>(sampled.x.size());
}

// Plain summation over the kernel's formula, as the paper times it.
inline double plain_seconds(const client::Problem& problem) {
  const client::Vector f = problems::random_vector(problem.xi.size());
  const auto rows = problems::random_indices(problem.x.size(), 16);
  return timed([&] { direct_sum(problem, problems::Op::kForward, f, rows); }) *
         static_cast<double>(problem.x.size()) / static_cast<double>(rows.size());
}

}  // namespace bench
