#include "client/trial.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "problems/random.hpp"
#include "problems/random_problem.hpp"

namespace client {
namespace {

constexpr int64_t kRandomInputs = 8;

struct Sums {
  double wrong = 0;
  double size = 0;

  double error() const { return wrong == 0 ? 0 : std::sqrt(wrong / size); }
};

// The lines of K at some outputs, as plain entries.
class Reference {
 public:
  Reference(const Problem& problem, midbf_operation operation, std::vector<int64_t> outputs)
      : outputs_(std::move(outputs)) {
    const bool forward = operation == MIDBF_FORWARD;
    for (const int64_t i : outputs_) {
      Vector& line = lines_.emplace_back(forward ? problem.xi.size() : problem.x.size());
      for (int64_t j = 0; j < std::ssize(line); ++j) {
        line[j] = forward ? problem.entry(i, j) : std::conj(problem.entry(j, i));
      }
    }
  }

  Sums compare(const Vector& input, const Vector& output) const {
    Sums sums;
    for (std::size_t k = 0; k < outputs_.size(); ++k) {
      const Complex exact =
          std::inner_product(input.begin(), input.end(), lines_[k].begin(), Complex{});
      sums.wrong += std::norm(output[outputs_[k]] - exact);
      sums.size += std::norm(exact);
    }
    return sums;
  }

 private:
  std::vector<int64_t> outputs_;
  std::vector<Vector> lines_;
};

// The points nearest to the centre of the unit cube and to two of its corners, and a random one.
std::vector<int64_t> special_points(const problems::Cloud& cloud, problems::Random& random) {
  std::vector<int64_t> points{random.index(cloud.size())};
  for (const double target : {0.5, 0.0, 1.0}) {
    std::vector<double> distances(cloud.size());
    for (std::size_t k = 0; k < cloud.coordinates.size(); ++k) {
      distances[k / cloud.dimension] += std::pow(cloud.coordinates[k] - target, 2);
    }
    points.push_back(std::ranges::min_element(distances) - distances.begin());
  }
  return points;
}

void measure(const Problem& problem, const Factorization& k, midbf_operation operation,
             uint64_t seed, Sums& all, Trial& trial) {
  const problems::Cloud& from = operation == MIDBF_FORWARD ? problem.xi : problem.x;
  const problems::Cloud& to = operation == MIDBF_FORWARD ? problem.x : problem.xi;
  const Reference reference(problem, operation, problems::random_indices(to.size(), 256, seed));
  double typical_line = 0;  // squared
  for (int64_t v = 0; v < kRandomInputs; ++v) {
    const Vector f = problems::random_vector(from.size(), kRandomInputs * seed + v);
    const Sums sums = reference.compare(f, apply(k.get(), operation, f));
    if (v == 0) trial.random_error = std::max(trial.random_error, sums.error());
    all.wrong += sums.wrong / 256 * to.size();
    all.size += sums.size / 256 * to.size();
    typical_line += 1.5 * sums.size / 256 * to.size() / from.size() / kRandomInputs;
  }

  Vector decaying = problems::random_vector(from.size(), seed);
  for (int64_t j = 0; j < from.size(); ++j)
    decaying[j] *= std::exp(-100 * std::abs(from[j][0] - 0.5));
  std::vector<Sums> special{reference.compare(decaying, apply(k.get(), operation, decaying))};

  problems::Random random(seed);
  for (const int64_t point : special_points(from, random)) {
    Vector spike(from.size());
    spike[point] = 1;
    const Vector g = apply(k.get(), operation, spike);
    const Vector exact = direct_sum(problem, static_cast<problems::Op>(operation), spike,
                                    problems::random_indices(to.size(), to.size()));
    Sums& sums = special.emplace_back();
    for (int64_t i = 0; i < to.size(); ++i) {
      sums.wrong += std::norm(g[i] - exact[i]);
      sums.size += std::norm(exact[i]);
    }
    // The contract measures a nearly masked line against a hundredth of a typical one.
    sums.size = std::max(sums.size, 1e-4 * typical_line);
  }
  for (const Sums& sums : special)
    trial.special_error = std::max(trial.special_error, sums.error());
}

}  // namespace

std::string Trial::fault() const {
  // Below this, the reference's own rounding decides the figures.
  constexpr double kRounding = 1e-14;
  if (!refusal.empty()) return "refused: " + refusal;
  if (!(random_error <= tolerance && mean_error <= tolerance)) return "silent miss";
  if (!(special_error <= 10 * tolerance)) return "silent miss on a special input";
  if (std::max(estimate, mean_error) > std::max(3 * std::min(estimate, mean_error), kRounding)) {
    return "poor estimate";
  }
  return {};
}

Trial run_trial(uint64_t seed) {
  problems::Random random(~seed);
  const std::array accesses{"phase", "entries", "matvec", "lines"};
  const int64_t access = std::array{0, 0, 1, 1, 2, 3}[random.index(6)];
  Trial trial;
  trial.tolerance = std::pow(10, -random.uniform(2, 12));
  const bool unwraps = access == 1 || access == 2;
  const auto [problem, description] = problems::random_problem(seed, trial.tolerance, unwraps);
  trial.description = description + "; from " + accesses[access];

  // At these sizes a direct sum is often the cheapest, so two cases in three insist on a butterfly.
  const midbf_method asked = seed % 3 == 0 ? MIDBF_METHOD_AUTO : MIDBF_METHOD_SHARED;
  const Options options = make_options(trial.tolerance, asked);
  check(midbf_options_set_seed(options.get(), seed));
  // Where a far tighter SIMD direct sum exists, the black box uses it for dense vectors.
  Factorization tighter;
  if (access == 2 && trial.tolerance > 1e-9) {
    tighter =
        factorize(phase_kernel(problem), make_options(trial.tolerance / 100, MIDBF_METHOD_DIRECT));
  }
  BlackBox box{problem, tighter.get()};
  const Attempt attempt = try_factorize(access == 0   ? phase_kernel(problem)
                                        : access == 1 ? entry_kernel(problem)
                                        : access == 2 ? matvec_kernel(box)
                                                      : lines_kernel(problem),
                                        options);
  if (attempt.status != MIDBF_SUCCESS) {
    trial.refusal = midbf_last_message();
    return trial;
  }
  trial.method = method(attempt.result);
  trial.estimate = error_estimate(attempt.result);
  Sums all;
  measure(problem, attempt.result, MIDBF_FORWARD, seed, all, trial);
  measure(problem, attempt.result, MIDBF_ADJOINT, seed, all, trial);
  trial.mean_error = all.error();
  return trial;
}

}  // namespace client
