#include "geometry/delaunay.hpp"

#include <libqhull_r/qhull_ra.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <string>

namespace midbf {
namespace {

constexpr Index kMaxSpacePoints = kMaxTriangulated / 4;
constexpr Index kTrialPoints = 256;
constexpr Index kMaxEdgesPerPoint = 10;  // random points in space have 7.8

// Far below the spacing of the points and far above rounding, so that Qhull meets no duplicate,
// flat or cospherical set, on which it is slow.
constexpr double kJoggle = 1e-7;

// One run of Qhull, with its messages going nowhere.
class Qhull {
 public:
  Qhull() { qh_zero(state_.get(), sink_.get()); }
  Qhull(const Qhull&) = delete;
  Qhull& operator=(const Qhull&) = delete;
  ~Qhull() {
    int blocks = 0;
    int bytes = 0;
    qh_freeqhull(state_.get(), False);
    qh_memfreeshort(state_.get(), &blocks, &bytes);
  }

  bool triangulate(Matrix<double>& points) {
    std::string options = "qhull d Qt Qbb Qc Qz Q12";
    return sink_ && qh_new_qhull(state_.get(), static_cast<int>(points.rows()),
                                 static_cast<int>(points.columns()), points.data(), False,
                                 options.data(), nullptr, sink_.get()) == 0;
  }

  // Calls nothing that can fail, because an error outside qh_new_qhull ends the process.
  std::vector<Edge> edges(Index size) const {
    qhT* qh = state_.get();
    std::vector<Edge> edges;
    std::vector<Node> cell;
    for (facetT* facet = qh->facet_list; facet && facet->next; facet = facet->next) {
      if (facet->upperdelaunay) continue;
      cell.clear();
      for (auto** vertex = SETaddr_(facet->vertices, vertexT); *vertex; ++vertex) {
        const Node node = qh_pointid(qh, (*vertex)->point);
        if (node < 0 || node >= size) continue;  // the point that Qz adds
        for (const Node other : cell)
          edges.push_back({std::min(node, other), std::max(node, other)});
        cell.push_back(node);
      }
    }
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
  }

 private:
  struct Close {
    void operator()(FILE* file) const { std::fclose(file); }
  };
  std::unique_ptr<FILE, Close> sink_{std::fopen("/dev/null", "we")};
  std::unique_ptr<qhT> state_ = std::make_unique<qhT>();
};

std::optional<std::vector<Edge>> triangulate(Matrix<double> points) {
  Random random(0);
  for (double& value : points.values()) value += kJoggle * (random.uniform() - 0.5);
  Qhull qhull;
  if (!qhull.triangulate(points)) return std::nullopt;
  return qhull.edges(points.columns());
}

// In space the triangulation of curves can have N^2 cells. A sample shows it.
bool stays_sparse(const Matrix<double>& points) {
  if (points.rows() == 2 || points.columns() <= kTrialPoints) return true;
  const auto edges = triangulate(
      select_columns(points.view(), Random(0).distinct(kTrialPoints, points.columns())));
  return edges && std::ssize(*edges) <= kMaxEdgesPerPoint * kTrialPoints;
}

}  // namespace

std::optional<std::vector<Edge>> delaunay_edges(const Matrix<double>& points) {
  const Index size = points.columns();
  if (points.rows() > 3 || size < points.rows() + 2 ||
      size > (points.rows() == 2 ? kMaxTriangulated : kMaxSpacePoints) || !stays_sparse(points)) {
    return std::nullopt;
  }
  auto edges = triangulate(points);
  if (!edges) return std::nullopt;
  DisjointSets sets(size);
  const Index joined = std::ranges::count_if(*edges, [&](Edge e) { return sets.join(e.a, e.b); });
  return joined == size - 1 ? edges : std::nullopt;
}

}  // namespace midbf
