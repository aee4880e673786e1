#include "problems/table.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "problems/quick_cis.hpp"

namespace problems {
namespace {

// On small pages, the faults would cost as much as the formula, and each step along a row a miss.
template <class Value>
std::vector<Value> zeros(std::size_t count) {
  std::vector<Value> values;
  values.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 21;
  void* start = values.data();
  std::size_t bytes = count * sizeof(Value);
  if (std::align(kPage, kPage, start, bytes)) madvise(start, bytes / kPage * kPage, MADV_HUGEPAGE);
#endif
  values.resize(count);
  return values;
}

struct Link {
  int64_t point;
  int64_t neighbour;
  double length;
};

// Prim's algorithm.
std::vector<Link> spanning_tree(const Cloud& points, const std::vector<double>& norms) {
  const Cloud cloud = in_unit_cube(points);
  std::vector<Link> outside;
  for (int64_t i = 0; i < cloud.size(); ++i) {
    if (norms[i] > 0) outside.push_back({i, i, std::numeric_limits<double>::infinity()});
  }
  std::vector<Link> tree;
  while (!outside.empty()) {
    std::swap(*std::ranges::min_element(outside, {}, &Link::length), outside.back());
    tree.push_back(outside.back());
    outside.pop_back();
    const int64_t joined = tree.back().point;
    for (Link& link : outside) {
      const double length = distance(cloud[link.point], cloud[joined], cloud.dimension);
      if (length < link.length) link = {link.point, joined, length};
    }
  }
  return tree;
}

}  // namespace

Table blank_table(const Cloud& x, const Cloud& xi) {
  return {x, xi, zeros<Complex>(x.size() * xi.size())};
}

Table tabulate(const Problem& problem) {
  if (!problem.phase) return tabulate(problem, nullptr);
  return tabulate(problem, [&, rows = problem.x.size()](const double* xi, double* phases) {
    for (int64_t i = 0; i < rows; ++i) phases[i] = problem.phase(problem.x[i], xi);
  });
}

Table tabulate(const Problem& problem, const PhaseColumn& phase) {
  Table table = blank_table(problem.x, problem.xi);
  if (phase) {
    table.phases = zeros<double>(table.entries.size());
    table.amplitude = problem.amplitude;
  }
  const int64_t rows = problem.x.size();
  for (int64_t j = 0; j < problem.xi.size(); ++j) {
    const double* xi = problem.xi[j];
    Complex* column = &table.entries[j * rows];
    if (phase) {
      double* phases = &table.phases[j * rows];
      phase(xi, phases);
      std::transform(phases, phases + rows, column, [](double turns) { return quick_cis(turns); });
    } else {
      std::fill_n(column, rows, 1);
    }
    if (!problem.amplitude) continue;
    for (int64_t i = 0; i < rows; ++i) column[i] *= problem.amplitude(problem.x[i], xi);
  }
  return table;
}

LineNorms line_norms(const Table& table) {
  LineNorms norms{std::vector<double>(table.x.size()), std::vector<double>(table.xi.size())};
  const Complex* entry = table.entries.data();
  for (double& column : norms.columns) {
    double sum = 0;
    for (double& row : norms.rows) {
      const double square = std::norm(*entry++);
      row += square;
      sum += square;
    }
    column = std::sqrt(sum);
  }
  for (double& row : norms.rows) row = std::sqrt(row);
  return norms;
}

double largest_mixed_difference(const Table& table) {
  const LineNorms norms = line_norms(table);
  const std::vector<Link> rows = spanning_tree(table.x, norms.rows);
  double largest = 0;
  for (const Link& column : spanning_tree(table.xi, norms.columns)) {
    const double* a = &table.phases[column.point * table.x.size()];
    const double* b = &table.phases[column.neighbour * table.x.size()];
    for (const auto& [i, k, length] : rows) {
      largest = std::max(largest, std::abs(a[i] - a[k] - b[i] + b[k]));
    }
  }
  return largest;
}

}  // namespace problems
