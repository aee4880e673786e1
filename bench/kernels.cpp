// The rates of the SIMD kernels on each instruction set, beside that of BLAS.
#include <benchmark/benchmark.h>
#include <cblas.h>

#include <cstdio>
#include <string>

#include "base/random.hpp"
#include "linalg/blas.hpp"
#include "simd/product.hpp"
#include "simd/targets.hpp"
#include "simd/waves.hpp"

namespace midbf {
namespace {

template <class Real>
Buffer<Real> random_values(Index count) {
  Random random(1);
  Buffer<Real> values(count);
  for (Real& value : values) value = static_cast<Real>(random.uniform());
  return values;
}

void set_rate(benchmark::State& state, const char* name, Index count) {
  state.counters[name] = {static_cast<double>(count),
                          benchmark::Counter::kIsIterationInvariantRate};
}

// Switches to the benchmark's target, and returns its flag.
bool enter(const benchmark::State& state) {
  simd::force_target(state.range(0));
  return state.range(1) != 0;
}

void blas_gemm(benchmark::State& state) {
  constexpr Index kSize = 1536;
  const SerialBlas serial;
  const Buffer<double> values = random_values<double>(kSize * kSize);
  const View<const double> a{values.data(), kSize, kSize, kSize};
  Matrix<double> c(kSize, kSize);
  while (state.KeepRunning()) gemm<double>(Op::kNone, a, Op::kNone, a, c);
  set_rate(state, "flops", 2 * kSize * kSize * kSize);
}

// One basis of rank 150 on one tile.
template <class Real>
void level_gemm(benchmark::State& state) {
  const bool transposed = enter(state);
  constexpr Index kRank = 150;
  constexpr Index kWidth = 4 * simd::kLanes<Real>;
  const auto a = random_values<Real>(kRank * kRank);
  const auto b = random_values<Real>(kRank * kWidth);
  Buffer<Real> c(kRank * kWidth);
  while (state.KeepRunning()) {
    simd::multiply(simd::Product<Real>{kRank, kRank, kWidth, a.data(), transposed ? kRank : 1,
                                       transposed ? 1 : kRank, b.data(), kWidth, c.data(), kWidth});
  }
  set_rate(state, "flops", 2 * kRank * kRank * kWidth);
}

// One block of the middle factor, for a phase of rank 12.
template <class Real>
void entries(benchmark::State& state) {
  const bool exact = enter(state);
  constexpr Index kRank = 12;
  constexpr Index kPoints = 32;
  constexpr Index kWidth = 4 * simd::kLanes<Real>;
  const auto lanes = random_values<Real>(kRank * kWidth);
  const auto points = random_values<Real>(kRank * kPoints);
  Buffer<Real> out(2 * kPoints * kWidth);
  while (state.KeepRunning()) {
    simd::evaluate(simd::Waves<Real, Real>{kRank, lanes.data(), kWidth, kWidth, points.data(), 1,
                                           kPoints, nullptr, kPoints, 0, exact, out.data()});
  }
  set_rate(state, "entries", kPoints * kWidth);
}

void add(const char* name, std::int64_t target, void (*run)(benchmark::State&), bool flag) {
  simd::force_target(target);
  const std::string label = std::string(name) + "/" + simd::instruction_set();
  benchmark::RegisterBenchmark(label.c_str(), run)->Args({target, flag});
  simd::force_target(0);
}

}  // namespace
}  // namespace midbf

int main(int argc, char** argv) {
  using namespace midbf;
  if (argc == 2 && std::string(argv[1]) == "--blas-core")
    return std::puts(openblas_get_corename()) < 0;
  benchmark::Initialize(&argc, argv);
  benchmark::RegisterBenchmark("blas_gemm", blas_gemm);
  for (const std::int64_t target : simd::available_targets()) {
    add("gemm_double", target, level_gemm<double>, false);
    add("gemm_double_transposed", target, level_gemm<double>, true);
    add("gemm_single", target, level_gemm<float>, false);
    add("entries_exact", target, entries<double>, true);
    add("entries_double", target, entries<double>, false);
    add("entries_single", target, entries<float>, false);
  }
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
