#include "client/judge.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "problems/random.hpp"

namespace client {
namespace {

constexpr int64_t kRandomInputs = 12;
constexpr int64_t kWorstLines = 4;

// Keeps a NaN, which std::max could drop.
void raise_to(double& worst, double value) {
  if (std::isnan(value) || value > worst) worst = value;
}

double ratio(double wrong, double size) { return wrong == 0 ? 0 : std::sqrt(wrong / size); }

// Sums of squares.
struct Comparison {
  std::vector<double> size;           // of each exact product
  std::vector<double> wrong;          // of each product's error
  std::vector<double> wrong_at_line;  // of all errors at each output
};

Comparison compare(const Table& table, const Factorization& k, midbf_operation operation,
                   const Vector& inputs, int64_t count) {
  const Vector exact = product(table, operation, inputs);
  const Vector fast = apply(k.get(), operation, inputs, count);
  const int64_t length = std::ssize(exact) / count;
  Comparison sums{std::vector<double>(count), std::vector<double>(count),
                  std::vector<double>(length)};
  for (int64_t at = 0; at < std::ssize(exact); ++at) {
    const double wrong = std::norm(fast[at] - exact[at]);
    sums.size[at / length] += std::norm(exact[at]);
    sums.wrong[at / length] += wrong;
    sums.wrong_at_line[at % length] += wrong;
  }
  return sums;
}

// The contract measures a weak line against a hundredth of a typical one. This is that size
// squared.
double weak_line_floor(std::vector<double> norms) {
  const double mean = std::inner_product(norms.begin(), norms.end(), norms.begin(), 0.0) /
                      static_cast<double>(norms.size());
  const auto middle = norms.begin() + std::ssize(norms) / 2;
  std::ranges::nth_element(norms, middle);
  return 1e-4 * std::max(mean, *middle * *middle);
}

// The points nearest to the centre of the unit cube and to two of its corners, and a random one.
std::vector<int64_t> special_points(const problems::Cloud& cloud, uint64_t seed) {
  std::vector<int64_t> points{problems::Random(seed).index(cloud.size())};
  for (const double target : {0.5, 0.0, 1.0}) {
    std::vector<double> distances(cloud.size());
    for (std::size_t k = 0; k < cloud.coordinates.size(); ++k) {
      distances[k / cloud.dimension] += std::pow(cloud.coordinates[k] - target, 2);
    }
    points.push_back(std::ranges::min_element(distances) - distances.begin());
  }
  return points;
}

// The worst error of the special inputs of one operation. `norms` and `wrong` have an element for
// each input point, and `wrong` comes from the opposite operation.
double special_error(const Table& table, const Factorization& k, midbf_operation operation,
                     const std::vector<double>& norms, std::vector<double> wrong, uint64_t seed) {
  const problems::Cloud from = in_unit_cube(operation == MIDBF_FORWARD ? table.xi : table.x);
  const double floor = weak_line_floor(norms);
  for (int64_t j = 0; j < from.size(); ++j) {
    wrong[j] = ratio(wrong[j], std::max(norms[j] * norms[j], floor));
  }
  std::vector<int64_t> points = special_points(from, seed);
  for (int64_t found = 0; found < kWorstLines; ++found) {
    points.push_back(std::ranges::max_element(wrong) - wrong.begin());
    wrong[points.back()] = 0;
  }
  const int64_t count = std::ssize(points);
  Vector spikes(count * from.size());
  for (int64_t v = 0; v < count; ++v) spikes[points[v] + v * from.size()] = 1;
  const Comparison lines = compare(table, k, operation, spikes, count);

  Vector decaying = problems::random_vector(from.size(), seed);
  double energy = 0;
  for (int64_t j = 0; j < from.size(); ++j) {
    decaying[j] *= std::exp(-100 * std::abs(from[j][0] - 0.5));
    energy += std::norm(decaying[j]);
  }
  const Comparison decay = compare(table, k, operation, decaying, 1);

  double worst = ratio(decay.wrong[0], std::max(decay.size[0], energy * floor));
  for (int64_t v = 0; v < count; ++v) {
    raise_to(worst, ratio(lines.wrong[v], std::max(lines.size[v], floor)));
  }
  return worst;
}

}  // namespace

std::string Verdict::fault(double tolerance) const {
  // Below this, the reference's own rounding decides the figures.
  constexpr double kRounding = 1e-14;
  if (!(random <= tolerance)) return "silent miss";
  if (!(special <= 10 * tolerance)) return "silent miss on a special input";
  if (!(estimate <= std::max(3 * mean, kRounding) && mean <= std::max(3 * estimate, kRounding))) {
    return "poor estimate";
  }
  return {};
}

Verdict judge(const Table& table, const Factorization& k, uint64_t seed) {
  const problems::LineNorms norms = line_norms(table);
  Verdict verdict{error_estimate(k)};
  double wrong = 0;
  double size = 0;
  for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_ADJOINT}) {
    const bool forward = operation == MIDBF_FORWARD;
    const Vector inputs = problems::random_vector(
        kRandomInputs * (forward ? table.xi : table.x).size(), 3 * seed + operation);
    const Comparison sums = compare(table, k, operation, inputs, kRandomInputs);
    for (int64_t v = 0; v < kRandomInputs; ++v) {
      raise_to(verdict.random, ratio(sums.wrong[v], sums.size[v]));
      wrong += sums.wrong[v];
      size += sums.size[v];
    }
    raise_to(verdict.special,
             special_error(table, k, forward ? MIDBF_ADJOINT : MIDBF_FORWARD,
                           forward ? norms.rows : norms.columns, sums.wrong_at_line, seed));
  }
  verdict.mean = ratio(wrong, size);
  return verdict;
}

}  // namespace client
