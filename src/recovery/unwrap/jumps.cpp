#include "recovery/unwrap/jumps.hpp"

#include <algorithm>

#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"

namespace midbf {
namespace {

// A few jumps cut fewer than this share of the edges, and near-duplicates are closer than this
// share of the usual length.
constexpr double kUnusual = 0.1;

}  // namespace

JumpDetector::JumpDetector(const Graph& graph, FunctionRef<bool(Edge)> counts, Context& context)
    : graph_(graph), context_(context) {
  for (const Index e : Random(0).distinct(kSample, std::ssize(graph.edges))) {
    if (counts(graph.edges[e])) sample_.push_back(graph.edges[e]);
  }
  softening_ = kUnusual * usual([&](Edge edge) { return graph.length(edge); }) + kCoincident;
}

double JumpDetector::usual(Measure measure) const {
  if (sample_.empty()) return 0;
  context_.spend(steps(10 * std::ssize(sample_)));
  std::vector<double> values(sample_.size());
  std::ranges::transform(sample_, values.begin(), measure);
  const auto place =
      values.begin() + static_cast<Index>((1 - kUnusual) * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

double JumpDetector::jump_slope(Measure step, double least) const {
  return std::max(kSteep * usual([&](Edge edge) { return step(edge) / run(edge); }), least);
}

}  // namespace midbf
