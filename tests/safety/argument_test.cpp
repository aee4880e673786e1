// Every argument of the ABI is checked, and a refusal names it.
#include <array>
#include <cmath>
#include <limits>
#include <tuple>

#include "safety/folder.hpp"
#include "safety/heap.hpp"
#include "safety/host.hpp"

namespace client {
namespace {

constexpr int64_t kHuge = int64_t{1} << 62;

testing::AssertionResult refused(midbf_status status, const char* part) {
  if (status == MIDBF_ERROR_ARGUMENT) return message_has(part);
  return testing::AssertionFailure() << "the status is " << status;
}

// Marks an argument for which NULL, or any number, is allowed.
template <class T>
struct Any {
  T value;
  operator T() const { return value; }  // NOLINT(google-explicit-constructor)
};
constexpr Any<std::nullptr_t> kNull{};

template <class T>
constexpr bool kIsAny = false;
template <class T>
constexpr bool kIsAny<Any<T>> = true;

// The call works as given, and fails with each pointer NULL and each number -1 in turn.
template <class... Parameters, class... Arguments>
void expect_checked(const char* name, midbf_status (*function)(Parameters...), Arguments... given) {
  const std::tuple<Parameters...> good{given...};
  const auto spoil = [&]<std::size_t I>(std::integral_constant<std::size_t, I>, bool any) {
    if (any) return;
    auto bad = good;
    if constexpr (std::is_pointer_v<std::tuple_element_t<I, decltype(bad)>>) {
      std::get<I>(bad) = nullptr;
    } else {
      std::get<I>(bad) = -1;
    }
    EXPECT_TRUE(refused(std::apply(function, bad), name)) << name << ", argument " << I;
  };
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    (spoil(std::integral_constant<std::size_t, I>(), kIsAny<Arguments>), ...);
  }
  (std::index_sequence_for<Parameters...>());
  EXPECT_EQ(std::apply(function, good), MIDBF_SUCCESS) << midbf_last_message();
}
#define EXPECT_CHECKED(function, ...) expect_checked(#function, function, __VA_ARGS__)

// Receives a new handle, and owns it.
template <class T>
struct Out {
  Out() = default;
  Out(const Out&) = delete;
  Out& operator=(const Out&) = delete;
  ~Out() { Destroy()(handle); }
  T** operator*() { return &handle; }

  T* handle = nullptr;
};

class Arguments : public testing::Test {
 protected:
  void SetUp() override {
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
  }
  void TearDown() override {
    const std::string printed =
        testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr();
    EXPECT_EQ(printed, "");
  }

  Host host{small_problem()};
  const int64_t m = host.problem.x.size();
  const int64_t n = host.problem.xi.size();
  const Points x = make_points(host.problem.x);
  const Points xi = make_points(host.problem.xi);
  const Options options = route_options(kRoutes[0], 1);
  const Kernel kernel = host.kernel(Way::kPhase);
  const Factorization k = factorize(kernel, options);
  std::vector<double> reals = std::vector<double>(16 * m);
  std::vector<int64_t> integers = std::vector<int64_t>(2 * m);
  Vector input = Vector(16 * m, 1.0);
  Vector output = Vector(16 * m);
};

TEST_F(Arguments, OfOptions) {
  midbf_options* o = options.get();
  EXPECT_CHECKED(midbf_options_create, *Out<midbf_options>());
  EXPECT_CHECKED(midbf_options_set_tolerance, o, 0.1);
  EXPECT_CHECKED(midbf_options_set_seed, o, Any<uint64_t>{1});
  EXPECT_CHECKED(midbf_options_set_memory_limit, o, kHuge);
  EXPECT_CHECKED(midbf_options_set_progress, o, kNull, kNull);
  EXPECT_CHECKED(midbf_options_set_monitor, o, kNull, kNull);
  EXPECT_CHECKED(midbf_options_set_keep_inexact, o, Any<int>{1});
  EXPECT_CHECKED(midbf_options_set_jump_threshold, o, 0.5);
  EXPECT_CHECKED(midbf_options_set_basis_rank, o, 4096, Any<int>{0});
  const auto expect_largest = [&](auto set, auto largest) {
    expect_checked("midbf_options_set_", set, o, largest);
    EXPECT_TRUE(refused(set(o, largest + 1), "must be from 0 to"));
  };
  expect_largest(midbf_options_set_threads, 1024);
  expect_largest(midbf_options_set_method, MIDBF_METHOD_DENSE);
  EXPECT_CHECKED(midbf_options_set_real, options.get(), Any<int>{0});
  EXPECT_CHECKED(midbf_options_set_single, options.get(), Any<int>{0});
  expect_largest(midbf_options_set_precision, MIDBF_PRECISION_DOUBLE);
  expect_largest(midbf_options_set_unwrapping, MIDBF_UNWRAPPING_THIRD_ORDER);
  expect_largest(midbf_options_set_sampling, MIDBF_SAMPLING_MOCK_CHEBYSHEV);
  expect_largest(midbf_options_set_phase_rank, 4096);
  expect_largest(midbf_options_set_phase_oversampling, 64);
  expect_largest(midbf_options_set_basis_oversampling, 64);
  expect_largest(midbf_options_set_leaf_size, (int64_t{1} << 31) - 1);
  EXPECT_TRUE(refused(midbf_options_set_basis_rank(o, 4097, 0), "`k`"));
  for (const double bad : {1.0, std::nan(""), HUGE_VAL}) {
    EXPECT_TRUE(refused(midbf_options_set_tolerance(o, bad), "tolerance"));
    EXPECT_TRUE(refused(midbf_options_set_jump_threshold(o, bad), "tau"));
  }
  EXPECT_TRUE(refused(midbf_options_set_tolerance(o, 0), "tolerance"));
}

TEST_F(Arguments, OfPointsAndKernels) {
  using New = Out<midbf_kernel>;
  const auto unused = [](auto...) { return 0; };
  const double* r = reals.data();
  const int64_t* i = integers.data();
  EXPECT_CHECKED(midbf_points_create, 3, 4, r, *Out<midbf_points>());
  EXPECT_CHECKED(midbf_kernel_create_phase, x.get(), xi.get(), unused, kNull, *New());
  EXPECT_CHECKED(midbf_kernel_create_entries, x.get(), xi.get(), unused, kNull, *New());
  EXPECT_CHECKED(midbf_kernel_create_matvec, x.get(), xi.get(), unused, unused, MIDBF_ADJOINT,
                 kNull, *New());
  EXPECT_CHECKED(midbf_kernel_create_phase_lines, x.get(), xi.get(), unused, kNull, *New());
  EXPECT_CHECKED(midbf_kernel_create_phase_samples, x.get(), xi.get(), 1, i, r, 1, i, r, *New());
  EXPECT_CHECKED(midbf_kernel_create_phase_factors, x.get(), xi.get(), 2, r, r, *New());
  EXPECT_CHECKED(midbf_kernel_evaluate, kernel.get(), 2, i, 2, i, output.data());
  EXPECT_CHECKED(midbf_kernel_set_amplitude, kernel.get(), kNull, kNull);
  EXPECT_CHECKED(midbf_kernel_set_thread_safe, kernel.get(), Any<int>{1});
  EXPECT_CHECKED(midbf_kernel_set_phase_unit, kernel.get(), MIDBF_UNIT_TURNS);
  EXPECT_CHECKED(midbf_kernel_set_coincident, kernel.get(), kNull);

  for (const int64_t dimension : {0, 17}) {
    EXPECT_TRUE(refused(midbf_points_create(3, dimension, r, *Out<midbf_points>()), "dimension"));
  }
  EXPECT_TRUE(refused(
      midbf_kernel_create_matvec(x.get(), xi.get(), unused, unused, MIDBF_FORWARD, nullptr, *New()),
      "backward_operation"));
  const auto samples = [&](int64_t count, const int64_t* rows) {
    return midbf_kernel_create_phase_samples(x.get(), xi.get(), count, rows, r, 1, i, r, *New());
  };
  EXPECT_TRUE(refused(samples(0, i), "row_count"));
  EXPECT_TRUE(refused(samples(2, i), "twice"));
  EXPECT_TRUE(refused(samples(1, &m), "rows[0]"));
  EXPECT_TRUE(
      refused(midbf_kernel_evaluate(kernel.get(), 1, i, 1, &n, output.data()), "columns[0]"));
  const Kernel box = host.kernel(Way::kMatvec);
  EXPECT_TRUE(
      refused(midbf_kernel_evaluate(box.get(), 1, i, 1, i, output.data()), "midbf_recover"));
  EXPECT_TRUE(refused(midbf_kernel_set_amplitude(box.get(), unused, nullptr), "amplitude"));
}

TEST_F(Arguments, OfRecovery) {
  Out<midbf_recovery_plan> plan;
  Out<midbf_kernel> form;
  int64_t* i = integers.data();
  EXPECT_CHECKED(midbf_recovery_plan_create, x.get(), xi.get(), kNull, *plan);
  EXPECT_CHECKED(midbf_recovery_plan_get_path, plan.handle, MIDBF_ROWS, m, i, i + m);
  EXPECT_CHECKED(midbf_recover, kernel.get(), kNull, kNull, *form);
  int64_t r = 0;
  int64_t a = 0;
  EXPECT_CHECKED(midbf_kernel_get_ranks, form.handle, &r, &a);
  ASSERT_LE(std::max(r, a), 16);
  EXPECT_CHECKED(midbf_kernel_get_phase_factors, form.handle, MIDBF_ROWS, r, m, reals.data());
  EXPECT_CHECKED(midbf_kernel_get_amplitude_factors, form.handle, MIDBF_ROWS, a, m, output.data());
  EXPECT_CHECKED(midbf_kernel_get_scales, form.handle, MIDBF_COLUMNS, n, output.data());
  EXPECT_CHECKED(midbf_kernel_get_pieces, form.handle, MIDBF_COLUMNS, n, i);
  EXPECT_CHECKED(midbf_kernel_get_error_estimate, form.handle, reals.data());

  EXPECT_TRUE(refused(midbf_kernel_get_pieces(form.handle, 2, n, i), "side"));
  EXPECT_TRUE(refused(midbf_kernel_get_pieces(form.handle, MIDBF_ROWS, n, i), "count"));
  EXPECT_TRUE(refused(midbf_kernel_get_ranks(kernel.get(), &r, &a), "midbf_recover"));
  const auto other =
      make<midbf_recovery_plan>(midbf_recovery_plan_create, xi.get(), x.get(), nullptr);
  EXPECT_TRUE(refused(midbf_recover(kernel.get(), other.get(), nullptr, *Out<midbf_kernel>()),
                      "other row points"));
}

TEST_F(Arguments, OfProgress) {
  const auto ask = [](void*, const midbf_progress* progress) {
    midbf_stage stage = 0;
    double value = 0;
    EXPECT_CHECKED(midbf_progress_get_stage, progress, &stage, &value);
    EXPECT_CHECKED(midbf_progress_get_overall, progress, &value);
    EXPECT_CHECKED(midbf_progress_get_forecast, progress, &value);
    return 0;
  };
  check(midbf_options_set_monitor(options.get(), ask, nullptr));
  EXPECT_EQ(try_factorize(kernel, options).status, MIDBF_ERROR_CANCELLED);
}

TEST_F(Arguments, OfBlocks) {
  int64_t* i = integers.data();
  midbf_block_type type = 0;
  EXPECT_CHECKED(midbf_factorization_get_block_count, k.get(), i);
  EXPECT_CHECKED(midbf_factorization_get_block_count_by_type, k.get(), MIDBF_BLOCK_TYPE_PATCH, i);
  EXPECT_CHECKED(midbf_factorization_get_block, k.get(), 0, &type, i, i + 1, i + 2);
  EXPECT_CHECKED(midbf_factorization_get_block_indices, k.get(), 0, MIDBF_COLUMNS, n, i);
  EXPECT_TRUE(refused(midbf_factorization_get_block_count_by_type(k.get(), 4, i), "`type`"));
  EXPECT_TRUE(refused(midbf_factorization_get_block(k.get(), 1, &type, i, i, i), "`block`"));
  EXPECT_TRUE(refused(midbf_factorization_get_block_indices(k.get(), 0, 2, n, i), "`side`"));
  EXPECT_TRUE(
      refused(midbf_factorization_get_block_indices(k.get(), 0, MIDBF_ROWS, n, i), "`count`"));
}

TEST_F(Arguments, OfFactorizationsAndStorage) {
  using New = Out<midbf_factorization>;
  int64_t* i = integers.data();
  midbf_method method = 0;
  EXPECT_CHECKED(midbf_factorize, kernel.get(), kNull, *New());
  EXPECT_CHECKED(midbf_factorization_get_shape, k.get(), i, i + 1);
  EXPECT_CHECKED(midbf_factorization_get_error_estimate, k.get(), reals.data());
  EXPECT_CHECKED(midbf_factorization_get_grid, k.get(), MIDBF_ROWS, i, i + 1);
  EXPECT_CHECKED(midbf_factorization_get_type, k.get(), &method);
  EXPECT_CHECKED(midbf_factorization_get_method, k.get(), &method);
  EXPECT_CHECKED(midbf_factorization_get_statistic, k.get(), MIDBF_STATISTIC_ENTRIES, i);
  EXPECT_CHECKED(midbf_factorization_get_seconds, k.get(), MIDBF_STAGE_CHECK, reals.data());
  EXPECT_TRUE(refused(midbf_factorization_get_statistic(k.get(), 1000, i), "statistic"));
  EXPECT_TRUE(refused(midbf_factorization_get_seconds(k.get(), 5, reals.data()), "stage"));

  const Folder folder;
  const std::string path = folder.path / "k.midbf";
  Bytes bytes = saved_bytes(k);
  const int64_t size = std::ssize(bytes);
  EXPECT_CHECKED(midbf_factorization_save, k.get(), path.c_str());
  EXPECT_CHECKED(midbf_factorization_load, path.c_str(), kNull, *New());
  EXPECT_CHECKED(midbf_factorization_get_saved_size, k.get(), i);
  EXPECT_CHECKED(midbf_factorization_save_buffer, k.get(), bytes.data(), size);
  EXPECT_CHECKED(midbf_factorization_load_buffer, bytes.data(), size, kNull, *New());
  EXPECT_TRUE(refused(midbf_factorization_save(k.get(), ""), "path"));
  EXPECT_TRUE(refused(midbf_factorization_save_buffer(k.get(), bytes.data(), size - 1), "size"));
}

TEST_F(Arguments, OfApplies) {
  Out<midbf_workspace> workspace;
  EXPECT_CHECKED(midbf_workspace_create, k.get(), kHuge, 1, *workspace);
  EXPECT_TRUE(refused(midbf_workspace_create(k.get(), 0, 1, *Out<midbf_workspace>()), "batch"));
  EXPECT_TRUE(
      refused(midbf_workspace_create(k.get(), 1, 1025, *Out<midbf_workspace>()), "threads"));
  const auto expect_all = [&](const char* name, auto apply, auto* handle) {
    Complex* in = input.data();
    Complex* out = output.data();
    expect_checked(name, apply, handle, MIDBF_FORWARD, 2, in, n, out, m);
    EXPECT_TRUE(refused(apply(handle, 3, 1, in, m, out, m), "operation"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_FORWARD, 1, in, n - 1, out, m), "input_stride"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_FORWARD, 1, in, n, out, m - 1), "output_stride"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_ADJOINT, 1, in, n, out, m), "input_stride"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_FORWARD, kHuge, in, n, out, m), "more than memory"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_FORWARD, 2, in, n, out, kHuge), "more than memory"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_FORWARD, 1, in, n, in, m), "overlap"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_FORWARD, 2, in, n, in + 2 * n - 1, m), "overlap"));
    EXPECT_TRUE(refused(apply(handle, MIDBF_FORWARD, 1, in + m - 1, n, in, m), "overlap"));
    EXPECT_EQ(apply(handle, MIDBF_FORWARD, 2, in, n, in + 2 * n, m), MIDBF_SUCCESS);
    EXPECT_EQ(apply(handle, MIDBF_FORWARD, 1, in, kHuge, out, kHuge), MIDBF_SUCCESS);
    EXPECT_EQ(apply(handle, MIDBF_FORWARD, 0, nullptr, n, nullptr, m), MIDBF_SUCCESS);
  };
  expect_all("midbf_factorization_apply", midbf_factorization_apply, k.get());
  expect_all("midbf_workspace_apply", midbf_workspace_apply, workspace.handle);
  EXPECT_CHECKED(midbf_factorization_apply_typed, k.get(), MIDBF_FORWARD, 1, MIDBF_TYPE_FLOAT,
                 input.data(), n, MIDBF_TYPE_COMPLEX_DOUBLE, output.data(), m);
  EXPECT_CHECKED(midbf_workspace_apply_typed, workspace.handle, MIDBF_FORWARD, 1, MIDBF_TYPE_FLOAT,
                 input.data(), n, MIDBF_TYPE_COMPLEX_DOUBLE, output.data(), m);
}

TEST_F(Arguments, HugeSizesAreRefusedBeforeAllocatingOrReading) {
  const double* r = reals.data();
  const int64_t* i = integers.data();
  const heap::Peak peak;
  for (const int64_t huge : {int64_t{1} << 31, kHuge, std::numeric_limits<int64_t>::max()}) {
    Out<midbf_kernel> none;
    EXPECT_TRUE(refused(midbf_points_create(huge, 4, r, *Out<midbf_points>()), "count"));
    EXPECT_TRUE(refused(midbf_points_create(4, huge, r, *Out<midbf_points>()), "dimension"));
    EXPECT_TRUE(
        refused(midbf_kernel_create_phase_factors(x.get(), xi.get(), huge, r, r, *none), "rank"));
    EXPECT_TRUE(
        refused(midbf_kernel_create_phase_samples(x.get(), xi.get(), 1, i, r, huge, i, r, *none),
                "column_count"));
    EXPECT_TRUE(
        refused(midbf_kernel_evaluate(kernel.get(), huge, i, huge, i, output.data()), "`m`"));
  }
  EXPECT_LT(peak.bytes(), 1 << 20);
}

TEST_F(Arguments, AFailureLeavesNoHandle) {
  midbf_factorization* stale = k.get();
  EXPECT_EQ(midbf_factorize(nullptr, nullptr, &stale), MIDBF_ERROR_ARGUMENT);
  EXPECT_EQ(stale, nullptr);
}

}  // namespace
}  // namespace client
