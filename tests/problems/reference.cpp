#include "problems/reference.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

#include "problems/random.hpp"

namespace problems {
namespace {

void require_size(std::span<const Complex> vector, int64_t size) {
  if (std::ssize(vector) != size) throw std::invalid_argument("a vector has the wrong length");
}

}  // namespace

std::vector<Complex> random_vector(int64_t size, uint64_t seed) {
  Random random(seed);
  std::vector<Complex> vector(size);
  for (Complex& value : vector) {
    value.real(random.uniform(-1, 1));
    value.imag(random.uniform(-1, 1));
  }
  return vector;
}

std::vector<int64_t> random_indices(int64_t size, int64_t count, uint64_t seed) {
  // Floyd's sampling without replacement.
  Random random(seed);
  std::set<int64_t> chosen;
  for (int64_t last = size - std::min(count, size); last < size; ++last) {
    if (!chosen.insert(random.index(last + 1)).second) chosen.insert(last);
  }
  return {chosen.begin(), chosen.end()};
}

std::vector<Complex> direct_sum(const Problem& problem, Op op, std::span<const Complex> input,
                                std::span<const int64_t> outputs) {
  require_size(input, op == Op::kForward ? problem.xi.size() : problem.x.size());
  std::vector<Complex> sums(outputs.size());
  for (int64_t in = 0; in < std::ssize(input); ++in) {
    if (input[in] == 0.0) continue;
    for (size_t k = 0; k < outputs.size(); ++k) {
      const int64_t out = outputs[k];
      const Complex entry = op == Op::kForward ? problem.entry(out, in) : problem.entry(in, out);
      sums[k] += (op == Op::kAdjoint ? std::conj(entry) : entry) * input[in];
    }
  }
  return sums;
}

double relative_error(std::span<const Complex> actual, std::span<const Complex> expected) {
  require_size(actual, std::ssize(expected));
  double error = 0;
  double norm = 0;
  for (size_t k = 0; k < expected.size(); ++k) {
    // hypot, so that very large or small kernels neither overflow nor pass as exact.
    error = std::hypot(error, std::abs(actual[k] - expected[k]));
    norm = std::hypot(norm, std::abs(expected[k]));
  }
  return error == 0 ? 0 : error / norm;
}

double sampled_error(const Problem& problem, Op op, std::span<const Complex> input,
                     std::span<const Complex> output, int samples, uint64_t seed) {
  require_size(output, op == Op::kForward ? problem.x.size() : problem.xi.size());
  const std::vector<int64_t> indices = random_indices(std::ssize(output), samples, seed);
  std::vector<Complex> actual;
  actual.reserve(indices.size());
  for (const int64_t index : indices) actual.push_back(output[index]);
  return relative_error(actual, direct_sum(problem, op, input, indices));
}

}  // namespace problems
