// The search for edges must see them, and nothing else: beyond 2^30 entries a false alarm is a
// refusal.
#include "operator/edges.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "kernel/callbacks.hpp"
#include "problems/irregular.hpp"

namespace midbf {
namespace {

bool shows_edge(const problems::Problem& problem, std::uint64_t seed, EdgeSize least,
                const Both<std::vector<Index>>& leads = {}) {
  const auto points = [](const problems::Cloud& cloud) {
    return std::make_shared<const Points>(View<const double>{
        cloud.coordinates.data(), cloud.dimension, cloud.size(), cloud.dimension});
  };
  const SharedKernel kernel = make_entry_kernel({points(problem.x), points(problem.xi)},
                                                [&](Indices rows, Indices columns, Complex* block) {
                                                  problem.entries(rows, columns, block);
                                                });
  Context context({});
  return find_edge(*kernel, leads, least, Random(seed), context).has_value();
}

void expect_edge(const problems::Problem& problem, bool expected, const char* name) {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    // Whatever is plain is also found among the faint ones.
    EXPECT_EQ(shows_edge(problem, seed, expected ? EdgeSize::kPlain : EdgeSize::kFaint), expected)
        << name << ", seed " << seed;
  }
}

problems::Problem shaded(const char* name, Index n, problems::Amplitude amplitude) {
  problems::Problem problem = problems::make(name, n);
  problem.amplitude = std::move(amplitude);
  return problem;
}

TEST(Edges, AreSeenWhetherTheyCutOffOrOnlyShade) {
  expect_edge(problems::slanted_mute(6000), true, "mute");
  expect_edge(problems::zero_diagonal(6000), true, "zero diagonal");
  expect_edge(
      shaded("fio1d", 6000, [](auto x, auto xi) { return xi[0] / 6000 < x[0] - 0.45 ? 0.7 : 1; }),
      true, "shadow");
  expect_edge(shaded("radon2d", 128,
                     [](auto x, auto xi) {
                       return (xi[0] + 0.6 * xi[1]) / 128 < x[0] - 0.7 * x[1] ? Complex(0, 1) : 1;
                     }),
              true, "step in the phase, in the plane");
  expect_edge(
      shaded("fourier3d", 20, [](auto x, auto xi) { return xi[0] / 20 < x[1] - 0.5 ? 0 : 1; }),
      true, "mute in space");
}

TEST(Edges, FaintOnesAreSeenInTheSizeAndInThePhase) {
  for (const Complex step : {Complex(1.001), std::polar(1.0, 1e-3)}) {
    const auto shade = [=](auto x, auto xi) { return xi[0] / 70 < x[0] - 0.7 * x[1] ? step : 1.0; };
    EXPECT_TRUE(shows_edge(shaded("radon2d-scattered", 70, shade), 0, EdgeSize::kFaint)) << step;
  }
}

TEST(Edges, AnOutlierIsSeenFromALead) {
  const problems::Problem problem = shaded("fio1d", 6000, [](auto x, auto xi) {
    return std::lround(x[0] * 6000) == 1234 && xi[0] == 700 ? 0 : 1;
  });
  EXPECT_FALSE(shows_edge(problem, 0, EdgeSize::kPlain));
  EXPECT_TRUE(shows_edge(problem, 0, EdgeSize::kPlain, {std::vector<Index>{1234}, {}}));
}

TEST(Edges, AreNotSeenInSmoothKernels) {
  for (const auto& [name, n] : {std::pair{"fio1d", 6000},
                                {"cosine", 8192},
                                {"hankel", 6000},
                                {"legendre", 4200},
                                {"radon2d", 96},
                                {"radon2d-scattered", 96},
                                {"fourier3d", 20},
                                {"helmholtz", 6000}}) {
    expect_edge(problems::make(name, n), false, name);
  }
  // The tip of its cone is a faint flaw of sorts.
  EXPECT_FALSE(
      shows_edge(problems::make("hyperbolic", 96), 1, EdgeSize::kPlain, {{{0, 1}, {0, 96}}}));
  expect_edge(problems::mellin(6000), false, "mellin");
  expect_edge(problems::angular_spectrum(problems::grid({{300, -75, 75}, {20, 0, 10}}),
                                         problems::grid({{6000, -1.5, 1.5}})),
              false, "evanescent");
}

TEST(Edges, AreNotSeenWhereThePointSetsMeet) {
  expect_edge(problems::make("sphere-halves", 10240), false, "seam");
  expect_edge(problems::narrow_beam(6000), false, "beam");
  problems::Problem layer = problems::make("helmholtz", 6000);
  layer.xi = layer.x;
  layer.amplitude = [phase = layer.phase](auto x, auto xi) {
    return phase(x, xi) > 0 ? 1 / phase(x, xi) : 0;
  };
  expect_edge(layer, false, "single layer");
}

TEST(Edges, AreNotSeenAtMasksOrBetweenPieces) {
  expect_edge(shaded("cosine", 6000,
                     [](auto x, auto k) {
                       return std::sin(40 * x[0]) > 0.5 || (k[0] > 1000 && k[0] < 1510)
                                  ? 0
                                  : std::cos(3 * x[0] * k[0]);
                     }),
              false, "masks");
  expect_edge(shaded("cosine", 6000,
                     [](auto x, auto k) { return std::cos((k[0] < 2500 ? 3 : 2) * x[0] * k[0]); }),
              false, "pieces");
}

}  // namespace
}  // namespace midbf
