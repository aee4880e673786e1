// The rates of the SIMD kernels on each instruction set, beside that of BLAS.
#include <benchmark/benchmark.h>
#include <cblas.h>

#include <cstdio>
#include <string>
#include <vector>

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

void each_target(benchmark::internal::Benchmark* benchmark) {
  // The two best are enough: AVX-512 and AVX2, where the machine has both.
  const std::vector<std::int64_t> targets = simd::available_targets();
  for (std::size_t i = 0; i < 2 && i < targets.size(); ++i) benchmark->Arg(targets[i]);
}

void use_target(benchmark::State& state) {
  simd::force_target(state.range(0));
  state.SetLabel(simd::instruction_set());
}

void blas_gemm(benchmark::State& state) {
  constexpr Index kSize = 1536;
  const Buffer<double> values = random_values<double>(kSize * kSize);
  const View<const double> a{values.data(), kSize, kSize, kSize};
  Matrix<double> c(kSize, kSize);
  while (state.KeepRunning()) gemm<double>(Op::kNone, a, Op::kNone, a, c);
  set_rate(state, "flops", 2 * kSize * kSize * kSize);
}

// One basis of rank 150 on one tile.
template <class Real, bool Transposed>
void level_gemm(benchmark::State& state) {
  use_target(state);
  constexpr Index kRank = 150;
  constexpr Index kWidth = 4 * simd::kLanes<Real>;
  const auto a = random_values<Real>(kRank * kRank);
  const auto b = random_values<Real>(kRank * kWidth);
  Buffer<Real> c(kRank * kWidth);
  while (state.KeepRunning()) {
    simd::multiply(simd::Product<Real>{kRank, kRank, kWidth, a.data(), Transposed ? kRank : 1,
                                       Transposed ? 1 : kRank, b.data(), kWidth, c.data(), kWidth});
  }
  set_rate(state, "flops", 2 * kRank * kRank * kWidth);
}

// One block of the middle factor, for a phase of rank 12.
template <class Real, bool Exact>
void entries(benchmark::State& state) {
  use_target(state);
  constexpr Index kRank = 12;
  constexpr Index kPoints = 32;
  constexpr Index kWidth = 4 * simd::kLanes<Real>;
  const auto lanes = random_values<Real>(kRank * kWidth);
  const auto points = random_values<Real>(kRank * kPoints);
  Buffer<Real> out(2 * kPoints * kWidth);
  while (state.KeepRunning()) {
    simd::evaluate(simd::Waves<Real, Real>{kRank, lanes.data(), kWidth, kWidth, points.data(), 1,
                                           kPoints, nullptr, kPoints, 0, Exact, out.data()});
  }
  set_rate(state, "entries", kPoints * kWidth);
}

BENCHMARK(blas_gemm);
BENCHMARK(level_gemm<double, false>)->Name("gemm_double")->Apply(each_target);
BENCHMARK(level_gemm<double, true>)->Name("gemm_double_transposed")->Apply(each_target);
BENCHMARK(level_gemm<float, false>)->Name("gemm_single")->Apply(each_target);
BENCHMARK(entries<double, true>)->Name("entries_exact")->Apply(each_target);
BENCHMARK(entries<double, false>)->Name("entries_double")->Apply(each_target);
BENCHMARK(entries<float, false>)->Name("entries_single")->Apply(each_target);

}  // namespace
}  // namespace midbf

int main(int argc, char** argv) {
  if (argc == 2 && std::string(argv[1]) == "--blas-core")
    return std::puts(openblas_get_corename()) < 0;
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
