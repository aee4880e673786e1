#include "geometry/lattice.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "base/random.hpp"

namespace midbf {
namespace {

using Reals = std::vector<double>;
using Placement = std::function<Reals(const Reals&)>;  // of a site; nothing masks it

struct Placed {
  Matrix<double> x;
  std::vector<Reals> sites;
};

Placed place_shuffled(const std::vector<Index>& shape, const Placement& place, bool single) {
  Index count = 1;
  for (const Index length : shape) count *= length;
  Placed placed;
  Reals values;
  for (Index flat : Random(7).distinct(count, count)) {
    Reals site;
    for (const Index length : shape) {
      site.push_back(static_cast<double>(flat % length));
      flat /= length;
    }
    const Reals point = place(site);
    for (const double value : point) values.push_back(single ? static_cast<float>(value) : value);
    if (!point.empty()) placed.sites.push_back(site);
  }
  const Index kept = std::ssize(placed.sites);
  const Index dimension = std::ssize(values) / kept;
  placed.x = Matrix<double>(View<const double>{values.data(), dimension, kept, dimension});
  return placed;
}

// Each true axis must be found, forwards or backwards, in both precisions.
void expect_lattice(const std::vector<Index>& shape, const Placement& place) {
  for (const bool single : {false, true}) {
    SCOPED_TRACE(testing::PrintToString(shape) + (single ? " single" : " double"));
    const Placed placed = place_shuffled(shape, place, single);
    const Lattice found = find_lattice(Points(placed.x)).value_or(Lattice{});
    ASSERT_TRUE(std::ranges::is_permutation(found.shape, shape))
        << testing::PrintToString(found.shape);
    for (Index axis = 0; axis < std::ssize(shape); ++axis) {
      Index matches = 0;
      for (Index row = 0; row < found.sites.rows(); ++row) {
        bool forwards = true;
        bool backwards = true;
        for (Index i = 0; i < placed.x.columns(); ++i) {
          const auto site = static_cast<Index>(placed.sites[i][axis]);
          forwards = forwards && found.sites(row, i) == site;
          backwards = backwards && found.sites(row, i) == shape[axis] - 1 - site;
        }
        matches += forwards || backwards ? 1 : 0;
      }
      EXPECT_EQ(matches, 1) << "axis " << axis;
    }
  }
}

Reals turned(double a, double b, double angle) {
  return {3 + a * std::cos(angle) - b * std::sin(angle), a * std::sin(angle) + b * std::cos(angle)};
}

TEST(Lattice, TakesADeclaredShapeWhateverTheCoordinates) {
  const Lattice found =
      find_lattice(Points(Matrix<double>(2, 24), {2, 1, 3, 4})).value_or(Lattice{});
  ASSERT_EQ(found.shape, (std::vector<Index>{2, 3, 4}));
  for (Index i = 0; i < 24; ++i) {
    EXPECT_EQ(found.sites(0, i), i / 12);
    EXPECT_EQ(found.sites(1, i), i / 4 % 3);
    EXPECT_EQ(found.sites(2, i), i % 4);
  }
  EXPECT_FALSE(find_lattice(Points(Matrix<double>(2, 1), {1, 1})));
}

TEST(Lattice, FindsProducts) {
  const auto same = [](const Reals& s) { return s; };
  for (const auto& shape :
       {std::vector<Index>{2, 2}, {100, 37}, {2, 5000}, {9, 20, 11}, {5, 6, 7, 8}}) {
    expect_lattice(shape, same);
  }
  expect_lattice({60, 50}, [](const Reals& s) { return Reals{1e-3 * s[0], 9.3e9 + 2e6 * s[1]}; });
  expect_lattice({60, 50}, [](const Reals& s) {
    return Reals{std::pow(1.5, s[0]), std::cos(s[1] * std::numbers::pi / 49)};
  });
}

TEST(Lattice, FindsProductsWhoseLinesDifferByRounding) {
  Random random(1);
  expect_lattice({70, 90}, [&](const Reals& s) {
    return Reals{s[0] * s[0] * (1 + 1e-7 * random.uniform()), s[1] + 1e-5 * random.uniform()};
  });
}

TEST(Lattice, IgnoresCoordinatesThatFollowFromTheOthers) {
  expect_lattice({64, 48}, [](const Reals& s) { return Reals{s[0], s[1], 0}; });
  expect_lattice({64, 48}, [](const Reals& s) {
    return Reals{0.866 * s[0], s[1], 256 + s[0] / 2};
  });
  expect_lattice({64, 48}, [](const Reals& s) { return Reals{std::sin(s[0] * s[1]), s[0], s[1]}; });
}

TEST(Lattice, FindsRotatedAndShearedLattices) {
  for (const double angle : {1e-3, 0.5, std::numbers::pi / 4}) {
    expect_lattice({90, 90}, [&](const Reals& s) { return turned(s[0], s[1], angle); });
    expect_lattice({150, 40}, [&](const Reals& s) { return turned(s[0], 30 * s[1], angle); });
  }
  for (const double shear : {0.5, 0.83, 3.3}) {
    expect_lattice({50, 70}, [&](const Reals& s) { return Reals{s[0] + shear * s[1], s[1]}; });
  }
  expect_lattice({40, 50}, [](const Reals& s) {
    return Reals{0.7 * s[0] + 0.31 * s[1], 0.9 * s[1] - 0.213 * s[0], 0.477 * s[0] + 0.1 * s[1]};
  });
  expect_lattice({14, 20, 17}, [](const Reals& s) {
    const Reals flat = turned(s[0], s[1], 0.4);
    const Reals up = turned(flat[1], s[2], 1.1);
    return Reals{flat[0], up[0], up[1]};
  });
}

TEST(Lattice, FindsMaskedGrids) {
  for (const double angle : {0.0, 0.3}) {
    expect_lattice({101, 101}, [&](const Reals& s) {
      const double radius = std::hypot(s[0] - 50, s[1] - 50);
      return radius <= 50 && radius > 20 ? turned(s[0], s[1], angle) : Reals{};
    });
  }
  expect_lattice({900}, [](const Reals& s) { return s[0] > 99 && s[0] < 300 ? Reals{} : s; });
}

TEST(Lattice, FindsEvenAndSmoothLines) {
  expect_lattice({2}, [](const Reals& s) { return s; });
  expect_lattice({50000}, [](const Reals& s) { return Reals{s[0] / 50000}; });
  expect_lattice({1000},
                 [](const Reals& s) { return Reals{std::cos(s[0] * std::numbers::pi / 999)}; });
  expect_lattice({1000}, [](const Reals& s) { return Reals{std::pow(1.01, s[0])}; });
  expect_lattice({1000}, [](const Reals& s) { return Reals{std::sin(s[0] / 99), s[0] / 30}; });
}

TEST(Lattice, FindsNoneWhereThereIsNone) {
  Random random(2);
  const auto none = [](const std::vector<Index>& shape, const Placement& place) {
    return !find_lattice(Points(place_shuffled(shape, place, false).x));
  };
  for (const Index count : {30, 5000}) {
    for (Index dimension = 1; dimension <= kMaxDimension; ++dimension) {
      for (const double scale : {1e-300, 1.0, 1.7e308}) {
        EXPECT_TRUE(none({count},
                         [&](const Reals&) {
                           Reals point(dimension);
                           for (double& value : point) value = scale * (2 * random.uniform() - 1);
                           return point;
                         }))
            << count << " points in " << dimension << " dimensions, at " << scale;
      }
    }
  }
  EXPECT_TRUE(none({500}, [](const Reals&) { return Reals{1, 2}; }));
  EXPECT_TRUE(none({30, 30, 2}, [](const Reals& s) { return Reals{s[0], s[1]}; }));
  EXPECT_TRUE(none({60, 60}, [&](const Reals& s) { return random.below(6) == 0 ? s : Reals{}; }));
}

}  // namespace
}  // namespace midbf
