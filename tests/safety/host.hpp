// A host program whose callbacks a test can watch and spoil.
#pragma once

#include <array>
#include <functional>
#include <ostream>
#include <span>

#include "api/expectations.hpp"

namespace client {

enum class Way { kPhase, kEntries, kMatvec, kLines };

// One path through the library: a way to give the kernel, and a method. After recovery all ways
// build shared bases alike, so only one does.
struct Route {
  const char* name;
  Way way;
  midbf_method method;
};

inline void PrintTo(const Route& route, std::ostream* out) { *out << route.name; }

inline constexpr auto kRoutes = std::to_array<Route>({
    {"phase_shared", Way::kPhase, MIDBF_METHOD_SHARED},
    {"entries_direct", Way::kEntries, MIDBF_METHOD_DIRECT},
    {"entries_per_pair", Way::kEntries, MIDBF_METHOD_PER_PAIR},
    {"matvec_direct", Way::kMatvec, MIDBF_METHOD_DIRECT},
    {"matvec_dense", Way::kMatvec, MIDBF_METHOD_DENSE},
    {"lines_direct", Way::kLines, MIDBF_METHOD_DIRECT},
});

// The callbacks read from tables, so that they are quick and allocate nothing.
struct Host {
  explicit Host(Problem given);
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  Kernel kernel(Way way);

  Problem problem;
  std::vector<double> phases;
  Vector amplitudes;
  Vector entries;
  // Sees what each callback has written, and gives its result.
  std::function<int(std::span<double>)> after = [](std::span<double>) { return MIDBF_CALLBACK_OK; };
};

// Not square, with an amplitude, and just large enough for a butterfly.
Problem small_problem();

// For small_problem, on which they give bases wherever the method has any.
Options route_options(const Route& route, int64_t threads);

using Progress = std::function<int(midbf_stage, double)>;
// `progress` must outlive the options.
void set_progress(const Options& options, Progress& progress);

// Runs `body` in a forked child, and gives its wait status: 0 if it returned true. A child that
// hangs is ended.
int status_of_child(const std::function<bool()>& body);

}  // namespace client
