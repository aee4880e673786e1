#include "problems/sphere.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <stdexcept>
#include <vector>

namespace problems {
namespace {

using std::numbers::pi;
using Point = std::array<double, 3>;

struct Mesh {
  std::vector<Point> nodes;
  std::vector<std::array<int64_t, 3>> triangles;
};

// The point of the unit sphere in the direction of a + b + c.
Point centre(const Point& a, const Point& b, const Point& c = {}) {
  const Point sum{a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2]};
  const double length = std::hypot(sum[0], sum[1], sum[2]);
  return {sum[0] / length, sum[1] / length, sum[2] / length};
}

// With a node at each pole, the equator runs along edges after one refinement.
Mesh icosahedron() {
  constexpr int64_t kRing = 10;  // the other nodes zigzag around the equator
  const double height = 1 / std::sqrt(5.0);
  Mesh mesh;
  for (int64_t i = 0; i < kRing; ++i) {
    const double azimuth = 2 * pi * static_cast<double>(i) / kRing;
    mesh.nodes.push_back({2 * height * std::cos(azimuth), 2 * height * std::sin(azimuth),
                          i % 2 == 0 ? height : -height});
    mesh.triangles.push_back({i, (i + 1) % kRing, (i + 2) % kRing});
    mesh.triangles.push_back({i, (i + 2) % kRing, kRing + i % 2});
  }
  mesh.nodes.push_back({0, 0, 1});
  mesh.nodes.push_back({0, 0, -1});
  return mesh;
}

Mesh refine(const Mesh& coarse) {
  Mesh fine{coarse.nodes, {}};
  std::map<std::pair<int64_t, int64_t>, int64_t> midpoints;
  const auto midpoint = [&](int64_t a, int64_t b) {
    const auto [found, is_new] = midpoints.try_emplace(std::minmax(a, b), std::ssize(fine.nodes));
    if (is_new) fine.nodes.push_back(centre(coarse.nodes[a], coarse.nodes[b]));
    return found->second;
  };
  for (const auto& [a, b, c] : coarse.triangles) {
    const int64_t ab = midpoint(a, b);
    const int64_t bc = midpoint(b, c);
    const int64_t ca = midpoint(c, a);
    fine.triangles.insert(fine.triangles.end(),
                          {{a, ab, ca}, {b, bc, ab}, {c, ca, bc}, {ab, bc, ca}});
  }
  return fine;
}

// The mesh of 2 * count triangles and count + 2 nodes.
Mesh icosphere(int64_t count) {
  Mesh mesh = refine(icosahedron());
  while (std::ssize(mesh.triangles) < 2 * count) mesh = refine(mesh);
  if (std::ssize(mesh.triangles) != 2 * count) {
    throw std::invalid_argument("a sphere problem needs n = 40 * 4^k, such as 640 or 2560");
  }
  return mesh;
}

template <size_t kDimension>
void append(Cloud& cloud, const std::array<double, kDimension>& point) {
  cloud.coordinates.insert(cloud.coordinates.end(), point.begin(), point.end());
}

}  // namespace

Cloud hemisphere(int64_t count) {
  const double golden_angle = pi * (3 - std::sqrt(5.0));
  Cloud cloud{3, {}};
  for (int64_t i = 0; i < count; ++i) {
    const auto index = static_cast<double>(i);
    const double z = (index + 0.5) / static_cast<double>(count);
    const double radius = std::sqrt(1 - z * z);
    const double azimuth = index * golden_angle;
    append(cloud, Point{radius * std::cos(azimuth), radius * std::sin(azimuth), z});
  }
  return cloud;
}

std::pair<Cloud, Cloud> sphere_halves(int64_t count) {
  const Mesh mesh = icosphere(count);
  Cloud upper{3, {}};
  Cloud lower{3, {}};
  for (const auto& [a, b, c] : mesh.triangles) {
    const Point point = centre(mesh.nodes[a], mesh.nodes[b], mesh.nodes[c]);
    append(point[2] > 0 ? upper : lower, point);
  }
  return {std::move(upper), std::move(lower)};
}

std::pair<Cloud, Cloud> sphere_quarters(int64_t count) {
  const Mesh mesh = refine(icosphere(count));
  // Many nodes share a meridian. Snapping keeps rounding from choosing their order, or their side
  // of the cut at azimuth pi.
  const auto snap = [](double value) { return std::rint(value * 0x1p36) * 0x1p-36; };
  std::vector<std::array<double, 2>> chart;
  for (const auto& [x, y, z] : mesh.nodes) {
    const double azimuth = snap(std::atan2(y, x) / (2 * pi) + 0.5);
    chart.push_back({azimuth == 0 ? 1 : azimuth, std::asin(z) / pi + 0.5});
  }
  std::sort(chart.begin(), chart.end());

  Cloud first{2, {}};
  Cloud last{2, {}};
  for (int64_t i = 0; i < count; ++i) {
    append(first, chart[i]);
    append(last, chart[std::ssize(chart) - count + i]);
  }
  return {std::move(first), std::move(last)};
}

}  // namespace problems
