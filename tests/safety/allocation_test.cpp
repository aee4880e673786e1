// A failed allocation gives a status, leaks nothing and leaves the other handles usable.
#include <omp.h>

#include <array>
#include <limits>
#include <set>

#include "safety/folder.hpp"
#include "safety/heap.hpp"
#include "safety/host.hpp"

namespace client {
namespace {

// Destroys what it makes, and allocates nothing itself.
using Call = std::function<midbf_status()>;

// All allocations if they are few; otherwise the first on each call path.
std::set<int64_t> allocations_to_fail(heap::Source source, const Call& call) {
  constexpr std::size_t kFew = 400;
  std::vector<std::uintptr_t> sites;
  sites.reserve(1 << 20);
  {
    heap::Fault never(source, std::numeric_limits<int64_t>::max());
    never.trace(sites);
    call();
  }
  std::set<int64_t> chosen;
  std::set<std::uintptr_t> known;
  for (int64_t i = 0; i < std::ssize(sites); ++i) {
    if (known.insert(sites[i]).second || sites.size() <= kFew) chosen.insert(i);
  }
  return chosen;
}

void fail_in_turn(const Call& call, heap::Source source = heap::Source::kNew) {
  omp_get_max_threads();  // LLVM's OpenMP keeps memory from its first use, which may be a fallback
  ASSERT_EQ(call(), MIDBF_SUCCESS) << midbf_last_message();
  const std::set<int64_t> chosen = allocations_to_fail(source, call);
  ASSERT_FALSE(chosen.empty());
  for (const int64_t failing : chosen) {
    const int64_t before = heap::live_bytes();
    midbf_status status = MIDBF_SUCCESS;
    {
      const heap::Fault fault(source, failing);
      status = call();
      ASSERT_TRUE(fault.happened());
    }
    ASSERT_LE(heap::live_bytes(), before) << "leak at allocation " << failing;
    // The library can do without some memory, such as a sort's buffer or a triangulation.
    if (status == MIDBF_SUCCESS) continue;
    ASSERT_EQ(status, MIDBF_ERROR_MEMORY) << failing << ": " << midbf_last_message();
  }
  EXPECT_EQ(call(), MIDBF_SUCCESS) << midbf_last_message();
}

// Calls create(arguments..., &handle). A failure must leave no handle.
template <class T, class Create, class... Arguments>
Call creation(Create create, Arguments... arguments) {
  return [=] {
    T* handle = nullptr;
    const midbf_status status = create(arguments..., &handle);
    const Handle<T> owner(handle);
    return (status == MIDBF_SUCCESS) == (handle != nullptr) ? status : MIDBF_ERROR_INTERNAL;
  };
}

class FailedAllocation : public testing::TestWithParam<Route> {};
INSTANTIATE_TEST_SUITE_P(Safety, FailedAllocation, testing::ValuesIn(kRoutes),
                         testing::PrintToStringParamName());

TEST_P(FailedAllocation, InABuild) {
  Host host(small_problem());
  const Kernel kernel = host.kernel(GetParam().way);
  const Options options = route_options(GetParam(), 1);
  // Otherwise every build would read the machine's limits.
  check(midbf_options_set_memory_limit(options.get(), 1 << 30));
  const Factorization before = factorize(kernel, options);
  EXPECT_EQ(is_butterfly(before), GetParam().method <= MIDBF_METHOD_PER_PAIR);
  fail_in_turn(creation<midbf_factorization>(midbf_factorize, kernel.get(), options.get()));
  EXPECT_TRUE(saved_bytes(factorize(kernel, options)) == saved_bytes(before));
}

TEST(FailedAllocations, InPlansAndRecovery) {
  Host host(problems::make("radon2d-unit", 6));
  const Options options = route_options(kRoutes[0], 1);
  const Points x = make_points(problems::uniform(2, 40, 0, 1, 1));
  const Call plan =
      creation<midbf_recovery_plan>(midbf_recovery_plan_create, x.get(), x.get(), options.get());
  fail_in_turn(plan);
  if (!MIDBF_SANITIZED) fail_in_turn(plan, heap::Source::kMalloc);
  const Kernel kernel = host.kernel(Way::kEntries);
  fail_in_turn(creation<midbf_kernel>(midbf_recover, kernel.get(), nullptr, options.get()));
}

TEST(FailedAllocations, InMakingHandles) {
  const std::array<double, 4> values{0, 1, 2, 3};
  const std::array<int64_t, 1> first{0};
  const Points x = make<midbf_points>(midbf_points_create, 4, 1, values.data());
  const auto kernel = [&](auto create, auto... arguments) {
    fail_in_turn(creation<midbf_kernel>(create, x.get(), x.get(), arguments...));
  };
  const auto unused = [](auto...) { return 0; };
  fail_in_turn(creation<midbf_options>(midbf_options_create));
  fail_in_turn(creation<midbf_points>(midbf_points_create, 4, 1, values.data()));
  kernel(midbf_kernel_create_phase, unused, nullptr);
  kernel(midbf_kernel_create_entries, unused, nullptr);
  kernel(midbf_kernel_create_matvec, unused, unused, MIDBF_ADJOINT, nullptr);
  kernel(midbf_kernel_create_phase_lines, unused, nullptr);
  kernel(midbf_kernel_create_phase_samples, 1, first.data(), values.data(), 1, first.data(),
         values.data());
  kernel(midbf_kernel_create_phase_factors, 1, values.data(), values.data());
}

TEST(FailedAllocations, InLoadingSavingAndApplying) {
  Host host(small_problem());
  const Options options = route_options(kRoutes[0], 1);
  const Factorization k = factorize(host.kernel(Way::kPhase), options);
  Bytes bytes = saved_bytes(k);
  const Vector f = problems::random_vector(host.problem.xi.size());
  Vector g(host.problem.x.size());
  const Folder folder;
  const std::string path = folder.path / "k.midbf";

  fail_in_turn(creation<midbf_workspace>(midbf_workspace_create, k.get(), 2, 1));
  fail_in_turn([&] {
    const Attempt loaded = try_load(bytes, options.get());
    if (!loaded.result) return loaded.status;
    return midbf_factorization_apply(loaded.result.get(), MIDBF_FORWARD, 1, f.data(), std::ssize(f),
                                     g.data(), std::ssize(g));
  });
  EXPECT_EQ(g, apply(k.get(), MIDBF_FORWARD, f));
  fail_in_turn([&] { return midbf_factorization_save(k.get(), path.c_str()); });
  EXPECT_EQ(folder.files(), 1);
  fail_in_turn(creation<midbf_factorization>(midbf_factorization_load, path.c_str(), nullptr));
  if (MIDBF_SANITIZED) return;
  fail_in_turn(
      [&] { return midbf_factorization_save_buffer(k.get(), bytes.data(), std::ssize(bytes)); },
      heap::Source::kMalloc);
}

TEST_P(FailedAllocation, CannotHappenInAWorkspace) {
  constexpr int64_t kCount = 5;
  Host host(small_problem());
  const Factorization k = factorize(host.kernel(GetParam().way), route_options(GetParam(), 1));
  const int64_t stride = host.problem.x.size();
  const Vector input = problems::random_vector(kCount * stride);
  Vector output(input.size());
  for (const int64_t threads : {1, 3}) {
    const Workspace workspace = make<midbf_workspace>(midbf_workspace_create, k.get(), 2, threads);
    const auto run = [&](midbf_operation operation) {
      check(midbf_workspace_apply(workspace.get(), operation, kCount, input.data(), stride,
                                  output.data(), stride));
    };
    if (threads > 1) run(MIDBF_FORWARD);  // OpenMP starts its threads
    const int64_t before = heap::allocations();
    for (const int operation : {MIDBF_FORWARD, MIDBF_TRANSPOSE, MIDBF_ADJOINT}) run(operation);
    EXPECT_EQ(heap::allocations(), before);
  }
}

}  // namespace
}  // namespace client
