#include "butterfly/bases/lean_id.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "linalg/blas.hpp"
#include "linalg/qr.hpp"

namespace midbf {
namespace {

// With fewer far points beyond the rank, the samples may be what limits it.
constexpr Index kFewestSpare = 3;
// In errors. On a cosine kernel, at most one first trial in 50 has a worse point.
constexpr double kPlainMiss = 15;

// The far points beyond the rank in the first fit, and as many again in a trial. A part of the rank
// follows the digits. The rest is oscillation, for which the middle of the net needs pi / 2 times
// as many points. The margin is for neighbouring samples that happen to meet a wave in the same
// phase: 22 reads an eighth less, and doubles or triples the error of the worst line.
Index spare_points(Index rank, double error) {
  constexpr double kRankPerDigit = 2.8;
  constexpr double kMargin = 34;
  constexpr Index kLeast = 5;
  const double waves = static_cast<double>(rank) + kRankPerDigit * std::log10(error);
  const double needed = std::numbers::pi / 2 * waves + kMargin;
  return std::max<Index>(kLeast, std::lround((needed - static_cast<double>(rank)) / 2));
}

// All that has been read of a block.
class LeanSamples {
 public:
  LeanSamples(Sampler<double> sample, Indices candidates, const FarField& far)
      : sample_(sample),
        candidates_(candidates),
        net_(far.net),
        block_(std::ssize(candidates), 0) {}

  Index size() const { return block_.columns(); }
  Indices points() const { return points_; }
  View<const double> block() const { return block_; }

  // Reads those of `others` that are new, and `count` more of the net. False if it has too few.
  bool add(Index count, Indices others = {}) {
    const auto join = [&](Index point) {
      const bool fresh = std::ranges::find(points_, point) == points_.end();
      if (fresh) points_.push_back(point);
      return fresh;
    };
    for (const Index point : others) join(point);
    for (; count > 0; net_ = net_.subspan(1)) {
      if (net_.empty()) return false;
      if (join(net_.front())) --count;
    }
    const Index known = size();
    const View<const double> more = sample_(candidates_, points().subspan(known));
    block_.resize_columns(known + more.columns);
    for (Index j = 0; j < more.columns; ++j) {
      std::ranges::copy(more.column(j), block_.column(known + j).begin());
    }
    return true;
  }

  // Where a block fades, as past a turning point, its rank lies in a part of the far box that has
  // too few of the samples.
  bool fades(double negligible) const {
    constexpr double kFading = 10;  // the samples of a wave seldom differ that much by chance
    std::vector<double> squares(size());
    for (Index j = 0; j < size(); ++j) squares[j] = squared_norm(block().column_range(j, 1));
    const auto [least, most] = std::ranges::minmax(squares);
    return most > kFading * kFading * least &&
           most > negligible * negligible * static_cast<double>(block_.rows());
  }

  // The far points that have a unit of the rank to themselves. The fit hides that they are unlike
  // all others, and so short a trial would seldom meet more of their kind.
  std::vector<Index> lone_points(const Interpolation<double>& id) const {
    constexpr double kLeverage = 1 - 1e-5;  // a point some hundreds of errors off the others' fit
    const Matrix<double> basis = orthonormal_basis(
        transposed(select_rows(block(), Indices(id.order).first(id.rank())).view()));
    std::vector<Index> lone;
    for (Index j = 0; j < size(); ++j) {
      double leverage = 0;
      for (Index k = 0; k < basis.columns(); ++k) leverage += basis(j, k) * basis(j, k);
      if (leverage > kLeverage) lone.push_back(points_[j]);
    }
    return lone;
  }

  // The root-mean-square residual of each far point from `first` on.
  std::vector<double> residuals(const Interpolation<double>& id, Index first) const {
    Matrix<double> sorted = select_rows(block().column_range(first, size() - first), id.order);
    const Index rank = id.rank();
    const View<double> rest = sorted.view().block(rank, 0, sorted.rows() - rank, sorted.columns());
    gemm<double>(Op::kTranspose, id.matrix, Op::kNone,
                 sorted.view().block(0, 0, rank, rest.columns), rest, -1, 1);
    std::vector<double> sizes(rest.columns);
    for (Index j = 0; j < rest.columns; ++j) {
      sizes[j] =
          std::sqrt(squared_norm(rest.column_range(j, 1)) / static_cast<double>(sorted.rows()));
    }
    return sizes;
  }

 private:
  Sampler<double> sample_;
  Indices candidates_;
  Indices net_;  // what is left of it
  std::vector<Index> points_;
  Matrix<double> block_;
};

// A fit of rank k to m far points is about m / (m - k) times worse on others than on these.
double fitted_error(double error, Index points, Index rank) {
  constexpr double kSlack = 1.2;  // leaves the whole about as accurate as with the longer fit
  const auto spare = static_cast<double>(points - rank);
  return error * std::min(1.0, kSlack * spare / static_cast<double>(points));
}

}  // namespace

// Steps of the golden ratio in the angle of Chebyshev's nodes. Near the ends those are denser than
// the points, and each takes the nearest one that is left.
std::vector<Index> lean_net(std::span<const double> places, Index length, Random& random) {
  std::vector<Index> left = all_indices(std::ssize(places));
  const auto place = [&](Index i) { return places[i]; };
  std::ranges::stable_sort(left, {}, place);
  std::vector<Index> net{left.front(), left.back()};
  left.pop_back();
  left.erase(left.begin());
  double share = random.uniform();
  while (std::ssize(net) < length && !left.empty()) {
    share = std::fmod(share + std::numbers::phi, 1);
    const double angle = std::numbers::pi * share;
    const double target = std::lerp(place(net[0]), place(net[1]), (1 - std::cos(angle)) / 2);
    auto nearest = std::ranges::lower_bound(left.begin(), left.end() - 1, target, {}, place);
    if (nearest > left.begin() && target - place(nearest[-1]) < place(*nearest) - target) --nearest;
    net.push_back(*nearest);
    left.erase(nearest);
  }
  return net;
}

std::optional<Interpolation<double>> fit_lean(Sampler<double> sample, Indices candidates,
                                              const FarField& far, Hints<double> hints,
                                              const FitRule& rule, std::vector<Index>& leads) {
  const Index full = std::min<Index>(std::ssize(candidates), rule.rank_limit);
  Index rank = std::min(rule.expected_rank, full);
  // The other fit takes all of so few far points, and needs no trial.
  if (far.range.size() <= rule.samples(rank)) return std::nullopt;
  LeanSamples samples(sample, candidates, far);
  if (!samples.add(far.promoted + rank + spare_points(rank, rule.error))) return std::nullopt;
  if (samples.fades(rule.error)) return std::nullopt;
  bool plain = rule.checks == 0;
  while (true) {
    Interpolation<double> id = row_id<double>(
        samples.block(), {fitted_error(rule.error, samples.size(), rank), rule.rank_limit, rank});
    rank = id.rank();
    if (rank == full) return id;
    if (samples.size() < rank + kFewestSpare) {
      // With none to spare, the rank may be far higher.
      const Index more = spare_points(rank, rule.error) + (rank == samples.size() ? rank / 4 : 0);
      if (!samples.add(more)) return std::nullopt;
      continue;
    }
    if (plain) return id;

    const Index fitted = samples.size();
    const bool again = !leads.empty();
    if (!again) {
      leads = hints(candidates, samples.points(), samples.block());
      for (const Index point : samples.lone_points(id)) far.add_ladder(leads, point, 2);
    }
    if (!samples.add(spare_points(rank, rule.error), leads)) return std::nullopt;
    const std::vector<double> residuals = samples.residuals(id, fitted);
    const auto worst = std::ranges::max_element(residuals);
    plain = *worst <= kPlainMiss * rule.error;
    if (plain) continue;
    // A hole in the net is closed by one point. Its neighbours show whether it was anything else.
    const Index missed = samples.points()[fitted + (worst - residuals.begin())];
    if (!again) leads.clear();
    leads.push_back(missed);
    far.add_ladder(leads, missed, 2 * far.range.size() / fitted);
    if (again) return std::nullopt;
  }
}

}  // namespace midbf
