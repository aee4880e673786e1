#include "problems/table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace problems {
namespace {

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

Table tabulate(const Problem& problem) {
  Table table{problem.x, problem.xi, {}};
  const int64_t rows = problem.x.size();
  const int64_t columns = problem.xi.size();
  table.entries.reserve(rows * columns);
  if (problem.phase) {
    table.phases.reserve(rows * columns);
    table.amplitude = problem.amplitude;
  }
  for (int64_t j = 0; j < columns; ++j) {
    for (int64_t i = 0; i < rows; ++i) {
      Complex entry = problem.amplitude ? problem.amplitude(problem.x[i], problem.xi[j]) : 1.0;
      if (problem.phase) {
        entry *= cis(table.phases.emplace_back(problem.phase(problem.x[i], problem.xi[j])));
      }
      table.entries.push_back(entry);
    }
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
