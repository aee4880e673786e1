// Writes the sample files that are missing: ./run record samples. Those of a released version stay.
#include <cstdio>
#include <filesystem>

#include "client/typed.hpp"
#include "saved/samples.hpp"

int main() try {
  using namespace client;
  for (const Sample& sample : kSamples) {
    if (std::filesystem::exists(sample.path())) continue;
    const Problem problem = sample.problem();
    const Options options = make_options(sample.tolerance, sample.method);
    // Small leaves give small problems several levels.
    check(midbf_options_set_leaf_size(options.get(), 16));
    const Factorization k = factorize(sample.kernel(problem), options);
    check(midbf_factorization_save(k.get(), sample.path().c_str()));
    std::printf("%s: %zu bytes, %d levels\n", sample.name, sample.bytes().size(),
                static_cast<int>(statistic(k, MIDBF_STATISTIC_LEVELS)));
  }
  if (!std::filesystem::exists(kTiledSample.path())) {
    const Problem problem = tiled_problem();
    const Factorization k = factorize(phase_kernel(problem), make_options(kTiledSample.tolerance));
    check(midbf_factorization_save(k.get(), kTiledSample.path().c_str()));
  }
  if (!std::filesystem::exists(kTypedSample.path())) {
    const Problem problem = kTypedSample.problem();
    const Factorization k = factorize(
        phase_kernel(problem, make_grid(problem.x, {10, 12}), make_points(problem.xi)),
        single_options(real_options(make_options(kTypedSample.tolerance, kTypedSample.method))));
    check(midbf_factorization_save(k.get(), kTypedSample.path().c_str()));
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
