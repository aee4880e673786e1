#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "geometry/delaunay.hpp"
#include "harness.hpp"
#include "shapes.hpp"

namespace midbf::testing {
namespace {

Plan plan_of(const Cloud& cloud) {
  Context context({});
  return {points_of({cloud, cloud}), context};
}

double length_of(const Path& path, const Graph& graph) {
  double total = 0;
  for (Index i = 0; i < path.size(); ++i) {
    if (path.parent[i] >= 0) total += graph.distance(i, path.parent[i]);
  }
  return total;
}

// Prim's algorithm over all pairs.
double minimum_tree_length(const Graph& graph) {
  std::vector<double> gaps(graph.size(), std::numeric_limits<double>::infinity());
  std::vector<bool> inside(graph.size(), false);
  double total = 0;
  for (Index last = 0, count = 1; count < graph.size(); ++count) {
    inside[last] = true;
    Index next = -1;
    for (Index i = 0; i < graph.size(); ++i) {
      if (inside[i]) continue;
      gaps[i] = std::min(gaps[i], graph.distance(i, last));
      if (next < 0 || gaps[i] < gaps[next]) next = i;
    }
    total += gaps[next];
    last = next;
  }
  return total;
}

// Definition 3 of the paper: every point once, after its parent, and never less deep than the last.
void expect_breadth_first(const Path& path, Index size) {
  ASSERT_EQ(path.size(), size);
  std::vector<Index> depths(size, -1);
  Index last = 0;
  for (const Node i : path.order) {
    ASSERT_EQ(depths[i], -1);
    ASSERT_TRUE(i == path.root() ? path.parent[i] == -1 : depths[path.parent[i]] >= 0);
    depths[i] = i == path.root() ? 0 : depths[path.parent[i]] + 1;
    ASSERT_GE(depths[i], std::exchange(last, depths[i]));
  }
}

TEST(Plan, FollowsThePapersSevenNodeExample) {
  const Cloud nodes{2, {0, 0, 1.7, 1.1, -1, 0.2, 1, 0.3, 1.8, -0.4, -1.9, 1.2, -0.2, -1.3}};
  const Plan plan = plan_of(nodes);
  const Path& path = plan.path(kRows);
  std::vector<Both<int>> matrix;
  for (const Node i : std::span(path.order).subspan(1))
    matrix.push_back({path.parent[i] + 1, i + 1});
  EXPECT_EQ(matrix, (std::vector<Both<int>>{{1, 3}, {1, 4}, {1, 7}, {3, 6}, {4, 2}, {4, 5}}));
}

TEST(Plan, IsAMinimumSpanningTreeOfAnyShapeByEitherMethod) {
  ::testing::internal::CaptureStderr();
  for (int shape = 0; shape < kShapeCount; ++shape) {
    SCOPED_TRACE(shape);
    const Cloud cloud = make_cloud(static_cast<Shape>(shape), 900, 1);
    const Plan plan = plan_of(cloud);
    const double least = minimum_tree_length(plan.graph(kRows));
    expect_breadth_first(plan.path(kRows), cloud.size());
    EXPECT_NEAR(length_of(plan.path(kRows), plan.graph(kRows)), least, 1e-4 * least);

    Context context({});
    Graph graph = neighbour_graph(plan.graph(kRows).points, Scattered::kNearest, context);
    graph.sort_by_length();
    EXPECT_NEAR(length_of(recovery_path(graph.size(), graph.edges, 0), graph), least, 1e-6 * least);
  }
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
}

TEST(Plan, TriangulatesOnlyWhereThatStaysSparse) {
  const auto edges = [](Shape shape) {
    return delaunay_edges(plan_of(make_cloud(shape, 1000, 2)).graph(kRows).points);
  };
  // A triangulation of n points in the plane, h of them on the hull, has 3 n - 3 - h edges.
  EXPECT_NEAR(edges(Shape::kScattered).value().size(), 2997 - 20, 15);
  EXPECT_TRUE(edges(Shape::kVolume).has_value());
  EXPECT_FALSE(edges(Shape::kSkewLines).has_value());
}

TEST(Plan, JoinsAGridAlongItsAxes) {
  EXPECT_EQ(plan_of(problems::grid({{5}, {7}, {3}})).graph(kRows).edges.size(),
            4 * 7 * 3 + 5 * 6 * 3 + 5 * 7 * 2);
}

TEST(Plan, IgnoresOffsetsAndUnits) {
  Cloud cloud = problems::uniform(2, 500, 0, 1, 3);
  for (double& value : cloud.coordinates) value = std::round(value * 0x1p16) * 0x1p-16;
  const Plan plain = plan_of(cloud);
  for (const double offset : {1e5, 1e10}) {
    Cloud moved = cloud;
    for (Index i = 0; i < cloud.size(); ++i) {
      moved.coordinates[2 * i] += offset;
      moved.coordinates[2 * i + 1] *= 0x1p-30;
    }
    EXPECT_EQ(plan_of(moved).path(kRows).parent, plain.path(kRows).parent);
  }
}

TEST(Plan, SpansFewIdenticalAndFourDimensionalPoints) {
  for (int dimension = 1; dimension <= 4; ++dimension) {
    for (const Index size : {0, 1, 2, 3, 4, 5, 6, 200}) {
      expect_breadth_first(plan_of(problems::uniform(dimension, size, 0, 1, 4)).path(kRows), size);
      expect_breadth_first(plan_of(problems::uniform(dimension, size, 7, 7, 4)).path(kRows), size);
    }
  }
}

TEST(Plan, ServesSeveralKernelsOnItsOwnPointsOnly) {
  Problem problem = problems::make("radon2d-scattered", 32);
  Context context({});
  const Plan plan(points_of(problem), context);
  Usage usage;
  for (const double sign : {1, -1}) {
    Problem scaled = problem;
    scaled.phase = [&](const double* x, const double* xi) { return sign * problem.phase(x, xi); };
    const Recovery result = run(*kernel_of(scaled, Via::kEntries, usage), 1e-7, {}, &plan);
    EXPECT_LT(errors_of(result.form, scaled).rms, 1e-7);
  }
  const Problem other = problems::make("radon2d", 16);
  EXPECT_THROW(run(*kernel_of(other, Via::kEntries, usage), 1e-7, {}, &plan), Error);
}

}  // namespace
}  // namespace midbf::testing
