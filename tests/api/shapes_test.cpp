// Sizes, dimensions and geometries.
#include <array>
#include <cmath>

#include "expectations.hpp"
#include "problems/random.hpp"
#include "problems/random_problem.hpp"

namespace client {
namespace {

using problems::Cloud;
using problems::Shape;

Problem chirp(int64_t m, int64_t n, double turns) {
  return {problems::uniform(1, m, 0, 1, 1), problems::uniform(1, n, 0, 1, 2),
          [=](const double* x, const double* xi) {
            return turns * x[0] * (xi[0] + x[0] * xi[0] * xi[0] / 4);
          }};
}

// Bilinear in the axes that both sides have, and coupled through the last axis of each.
Problem coupled(const Cloud& x, const Cloud& xi, double turns) {
  return {x, xi, [=, d = x.dimension, e = xi.dimension](const double* a, const double* b) {
            double sum = std::sin(a[d - 1] + b[e - 1]) / 4;
            for (int axis = 0; axis < std::min(d, e); ++axis) sum += a[axis] * b[axis];
            return turns * sum;
          }};
}

void expect_shared(const Problem& problem, const Kernel& kernel, double tolerance) {
  const Factorization k = factorize(kernel, make_options(tolerance));
  EXPECT_EQ(method(k), MIDBF_METHOD_SHARED);
  expect_accurate(problem, k, tolerance);
}

TEST(Shapes, EmptySidesGiveZerosOrNothing) {
  for (const auto& [m, n] : {std::pair{0, 0}, {0, 5}, {5, 0}}) {
    const Problem problem = chirp(m, n, 1);
    BlackBox box{problem};
    for (const Kernel& kernel :
         {phase_kernel(problem), entry_kernel(problem), matvec_kernel(box)}) {
      const Factorization k = factorize(kernel, make_options(1e-6));
      Vector g(m, 7);
      check(midbf_factorization_apply(k.get(), MIDBF_FORWARD, 1, Vector(n, 1).data(), n, g.data(),
                                      m));
      EXPECT_EQ(g, Vector(m));
      EXPECT_EQ(apply(k.get(), MIDBF_ADJOINT, Vector(m, 1)), Vector(n));
    }
  }
}

TEST(Shapes, TinyAndPrimeSizesWorkWithEveryMethod) {
  for (const auto& [m, n] :
       {std::pair{1, 1}, {1, 4999}, {4999, 1}, {2, 3}, {13, 97}, {1009, 661}}) {
    const Problem problem = chirp(m, n, std::min(m, n) / 8.0);
    for (midbf_method asked = MIDBF_METHOD_AUTO; asked <= MIDBF_METHOD_DENSE; ++asked) {
      SCOPED_TRACE(testing::Message() << m << " x " << n << ", method " << asked);
      expect_accurate(problem, factorize(phase_kernel(problem), make_options(1e-8, asked)), 1e-8);
    }
    BlackBox box{problem};
    expect_accurate(problem, factorize(matvec_kernel(box), make_options(1e-8)), 1e-8);
  }
}

TEST(Shapes, OneSideAHundredTimesTheOther) {
  for (const Problem& problem : {chirp(50000, 500, 100), chirp(500, 50000, 100)}) {
    expect_shared(problem, entry_kernel(problem), 1e-7);
  }
}

TEST(Shapes, SidesOfDifferentDimensions) {
  for (const auto& [d, e] : {std::pair{1, 3}, {3, 2}, {4, 1}, {2, 4}}) {
    SCOPED_TRACE(testing::Message() << d << "D x " << e << "D");
    const Problem problem =
        coupled(problems::uniform(d, 4000, 0, 1, 1), problems::uniform(e, 4500, 0, 1, 2), 4);
    expect_shared(problem, phase_kernel(problem), 1e-5);
    if (std::max(d, e) < 4) expect_shared(problem, entry_kernel(problem), 1e-5);
  }
}

TEST(Shapes, CurvesSurfacesAndClusters) {
  for (const Shape shape : {Shape::kCurve, Shape::kSurface, Shape::kClusters}) {
    const int dimension = shape == Shape::kClusters ? 2 : 3;
    const Problem problem = coupled(shaped_cloud(shape, dimension, 6000, 1),
                                    shaped_cloud(shape, dimension, 5000, 2), 8);
    expect_shared(problem, entry_kernel(problem), 1e-5);
  }
}

TEST(Shapes, IdenticalPoints) {
  Problem problem = chirp(3000, 3000, 100);
  std::fill_n(problem.x.coordinates.begin(), 2000, 0.5);
  expect_shared(problem, entry_kernel(problem), 1e-7);
}

TEST(Shapes, JumpsOnBothSidesCostLittle) {
  const Problem smooth =
      coupled(shaped_cloud(Shape::kGrid, 2, 6400, 1), shaped_cloud(Shape::kGrid, 2, 6400, 1), 10);
  Problem problem = smooth;
  problem.phase = [&](const double* x, const double* xi) {
    return smooth.phase(x, xi) + (std::hypot(x[0] - 0.4, x[1] - 0.5) < 0.3 ? 7 * xi[0] : 0) +
           (xi[0] + xi[1] > 0.9 ? 5 * x[1] * x[1] : 0);
  };
  const Options options = make_options(1e-5);
  const int64_t bytes = statistic(factorize(phase_kernel(smooth), options), MIDBF_STATISTIC_BYTES);
  for (const Kernel& kernel : {phase_kernel(problem), entry_kernel(problem)}) {
    const Factorization k = factorize(kernel, options);
    EXPECT_EQ(method(k), MIDBF_METHOD_SHARED);
    EXPECT_LT(statistic(k, MIDBF_STATISTIC_BYTES), 3 * bytes);
    expect_accurate(problem, k, 1e-5);
  }
}

// The same matrix, on points whose axis 0 has another unit and origin.
Problem relabelled(const Problem& problem, double unit, double origin) {
  Problem result = problem;
  for (Cloud* cloud : {&result.x, &result.xi}) {
    for (int64_t i = 0; i < cloud->size(); ++i) {
      cloud->coordinates[2 * i] = (*cloud)[i][0] * unit + origin;
    }
  }
  result.phase = [=, phase = problem.phase](const double* x, const double* xi) {
    const std::array a{(x[0] - origin) / unit, x[1]};
    const std::array b{(xi[0] - origin) / unit, xi[1]};
    return phase(a.data(), b.data());
  };
  return result;
}

Problem shuffled(Problem problem) {
  problems::Random random(3);
  for (Cloud* cloud : {&problem.x, &problem.xi}) {
    double* points = cloud->coordinates.data();
    for (int64_t i = 1; i < cloud->size(); ++i) {
      const int64_t other = random.index(i);
      std::swap_ranges(points + 2 * i, points + 2 * i + 2, points + 2 * other);
    }
  }
  return problem;
}

TEST(Shapes, OrderOriginAndUnitsDoNotMatter) {
  const Problem problem = problems::make("hyperbolic", 96);
  const Options options = make_options(1e-6);
  const Factorization plain = factorize(entry_kernel(problem), options);
  ASSERT_TRUE(is_butterfly(plain));
  // Operations, with an entry counted as the 60 or so that it takes.
  const auto work = [](const Factorization& k) {
    return 1.0 * statistic(k, MIDBF_STATISTIC_GEMM_FLOPS) +
           60.0 * statistic(k, MIDBF_STATISTIC_ENTRIES);
  };
  const auto bytes = [](const Factorization& k) {
    return 1.0 * statistic(k, MIDBF_STATISTIC_BYTES);
  };
  for (const Problem& same :
       {shuffled(problem), relabelled(problem, 1, 1e5), relabelled(problem, 1e-7, 0)}) {
    const Factorization k = factorize(entry_kernel(same), options);
    expect_accurate(same, k, 1e-6);
    EXPECT_NEAR(std::log10(error_estimate(k) / error_estimate(plain)), 0, 0.5);
    EXPECT_NEAR(work(k) / work(plain), 1, 0.3);
    EXPECT_NEAR(bytes(k) / bytes(plain), 1, 0.3);
  }
}

TEST(Shapes, AKernelThatBarelyOscillatesHasLeavesBelowItsButterfly) {
  const Problem problem = problems::make("radon2d-unit", 192);
  const Factorization k = factorize(phase_kernel(problem), make_options(1e-9));
  // Two wings that end at depth L have at most L + 2 levels.
  EXPECT_GT(statistic(k, MIDBF_STATISTIC_LEVELS), statistic(k, MIDBF_STATISTIC_DEPTH) + 2);
  expect_accurate(problem, k, 1e-9);
  const Attempt loaded = try_load(saved_bytes(k));
  ASSERT_EQ(loaded.status, MIDBF_SUCCESS) << midbf_last_message();
  const Vector f = problems::random_vector(problem.xi.size());
  EXPECT_EQ(apply(loaded.result.get(), MIDBF_FORWARD, f), apply(k.get(), MIDBF_FORWARD, f));
}

}  // namespace
}  // namespace client
