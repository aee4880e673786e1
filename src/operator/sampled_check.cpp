// Three steps. A few whole lines of K show the error at every point of the other side. A block of
// entries, drawn with a bias to the points that were large or wrong, then gives an unbiased
// estimate in which rare bad points count. Last, the worst lines are read whole.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "base/magnitude.hpp"
#include "kernel/line_sum.hpp"
#include "kernel/reading.hpp"
#include "linalg/blas.hpp"
#include "operator/check.hpp"

namespace midbf {
namespace {

// On each side. Eight give a line's size to about a fifth.
constexpr Index kSampledLines = 8;

// One vector gives the error of a kernel of high rank to a few percent. At a low rank it may lie in
// few directions.
Index block_vectors(double effective_rank) {
  return effective_rank > kLargestEffectiveRank / 4.0 ? 1 : 6;
}

// Points drawn with replacement, and the weights that make their squares add up without bias.
struct Draw {
  std::vector<Index> points;
  std::vector<double> weights;
};

Draw draw(const Profile& profile, Index count, Random& random) {
  const Index points = std::ssize(profile.size);
  if (points <= count) return {all_indices(points), std::vector<double>(points, 1)};
  const double size = profile.total_size();
  const double wrong = profile.total_wrong();
  std::vector<double> odds(points);
  for (Index i = 0; i < points; ++i) {
    odds[i] = 1.0 / points + (std::isnormal(size) ? profile.size[i] / size : 0) +
              (std::isnormal(wrong) ? profile.wrong[i] / wrong : 0);
  }
  std::vector<double> sums(points + 1);
  std::partial_sum(odds.begin(), odds.end(), sums.begin() + 1);
  Draw result{random.weighted(count, sums), {}};
  for (const Index i : result.points) {
    result.weights.push_back(std::sqrt(sums.back() / odds[i] / count));
  }
  return result;
}

// The points that lie farthest along each axis and each diagonal. An edge that only clips a corner
// of the matrix shows at these.
std::vector<Index> outermost_points(const Points& points) {
  const Matrix<double> at = points.normalized();
  const Index directions = std::lround(std::pow(3, at.rows()));
  std::vector<Index> found;
  std::vector<double> direction(at.rows());
  // Read in base 3, a number gives each axis -1, 0 or 1. The upper half are the lower one reversed.
  for (Index number = 0; number < directions / 2; ++number) {
    for (Index axis = 0, rest = number; axis < at.rows(); ++axis, rest /= 3) {
      direction[axis] = static_cast<double>(rest % 3 - 1);
    }
    Both<std::pair<double, Index>> ends;
    ends.fill({dot(direction, at.column(0)), 0});
    for (Index i = 1; i < at.columns(); ++i) {
      const std::pair here(dot(direction, at.column(i)), i);
      ends = {std::min(ends[0], here), std::max(ends[1], here)};
    }
    found.insert(found.end(), {ends[0].second, ends[1].second});
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

class SampledCheck {
 public:
  SampledCheck(const Kernel& kernel, FastProduct fast, const Leads& leads, Random random,
               Context& context)
      : kernel_(kernel),
        fast_(fast),
        leads_(leads),
        vectors_(block_vectors(leads.effective_rank)),
        random_(random),
        context_(context) {}

  Measurement run() {
    for (const Side side : kSides) {
      result_.profiles[opposite(side)] = by_lines(side);
      context_.report(side == kRows ? 0.25 : 0.5);
    }
    if (kernel_.access().entries) {
      result_.error = by_block();
    } else {
      for (const Profile& profile : result_.profiles) {
        const double error = relative_error(profile.total_wrong(), profile.total_size());
        result_.error = std::hypot(result_.error, error / std::numbers::sqrt2);
      }
      // Half of the lines' weight was the form's own, and could not show its error.
      if (leads_.form != nullptr) {
        result_.error = std::hypot(result_.error, leads_.form->error / std::numbers::sqrt2);
      }
    }
    Both<std::vector<Index>> seeming;
    for (const Side side : kSides) seeming[side] = result_.profiles[side].worst(kSuspects);
    for (const Side side : kSides) {
      context_.report(side == kRows ? 0.7 : 0.85);
      for (const Index line : leads_.failed[side]) climb(side, line);
      // The order is rough, so a line that stands out is a reason to try the next.
      for (const Index line :
           Indices(seeming[side]).first(std::min(kCheckVectors, std::ssize(seeming[side])))) {
        if (!climb(side, line)) break;
      }
    }
    for (const Side side : kSides) {
      std::vector<Index>& suspects = result_.suspects[side];
      const Profile& profile = result_.profiles[side];
      std::ranges::stable_sort(suspects, std::greater(), [&](Index i) { return profile.error(i); });
      for (const Index line : seeming[side]) {
        if (std::ranges::count(suspects, line) == 0) suspects.push_back(line);
      }
    }
    return std::move(result_);
  }

 private:
  double square(Complex value) const { return std::norm(value / result_.unit); }

  Matrix<Complex> approximate(Side side, const Matrix<Complex>& input) const {
    Matrix<Complex> output(kernel_.size(opposite(side)), input.columns(), Unset{});
    fast_(side, input, output);
    return output;
  }

  // The profile of the other side.
  Profile by_lines(Side side) {
    const Access access = kernel_.access();
    const bool helped = leads_.form != nullptr;
    // A kernel that is its own form needs lines only for their sizes, which hardly vary along them.
    const bool is_form = helped && kernel_.form() != nullptr && !access.amplitude;
    const std::vector<Index> indices =
        random_.distinct(is_form ? 1 : kSampledLines, kernel_.size(side));
    Matrix<Complex> input(kernel_.size(side), access.entries ? 1 : vectors_);
    Matrix<Complex> exact(kernel_.size(opposite(side)), input.columns());
    Matrix<Complex> lines(exact.rows(), std::ssize(indices), Unset{});
    read_lines(kernel_, side, indices, lines, context_);
    Matrix<Complex> weights(lines.columns(), input.columns());
    for (Index v = 0; v < input.columns(); ++v) {
      for (Index k = 0; k < lines.columns(); ++k) {
        input(indices[k], v) = weights(k, v) = random_.unit();
      }
    }
    gemm<Complex>(Op::kNone, lines, Op::kNone, weights, exact);
    auto terms = static_cast<double>(weights.size());  // the entries in each sum of squares
    if (helped) {
      // The form's lines are cheap, and it takes many to show an error that is in a small block.
      // Together they weigh as much as the kernel's.
      constexpr Index kFormLines = 96;
      const std::vector<Index> more = random_.distinct(kFormLines, kernel_.size(side));
      const double size = std::sqrt(1.0 * kSampledLines / static_cast<double>(more.size()));
      std::vector<Complex> added;
      for (const Index i : more) input(i, 0) += added.emplace_back(size * random_.unit());
      add_lines(*leads_.form, side, more, added, exact.column(0), context_);
      terms += kSampledLines;
    }
    if (side == kRows) result_.unit = typical_size(exact);

    const Matrix<Complex> output = approximate(side, input);
    const auto length = static_cast<double>(input.rows());
    Profile profile(exact.rows());
    for (Index k = 0; k < lines.columns(); ++k) {
      const double scale = length / static_cast<double>(lines.columns());
      for (Index i = 0; i < lines.rows(); ++i) profile.size[i] += scale * square(lines(i, k));
    }
    for (Index v = 0; v < exact.columns(); ++v) {
      for (Index i = 0; i < exact.rows(); ++i) {
        profile.wrong[i] += length / terms * square(output(i, v) - exact(i, v));
      }
    }
    profile.set_weakest();
    return profile;
  }

  Draw draw_block_side(Side side) {
    constexpr Index kPoints = 512;  // enough for a few percent, and nothing beside the lines
    Draw result = draw(result_.profiles[side], kPoints, random_);
    if (std::ssize(result.points) == kernel_.size(side)) return result;
    // They stand for themselves alone, and so hardly count in the mean.
    for (const Index point : outermost_points(kernel_.points(side))) {
      result.points.push_back(point);
      result.weights.push_back(1);
    }
    return result;
  }

  double by_block() {
    constexpr Index kStrip = 64;  // keeps memory small and cancellation quick
    const Draw rows = draw_block_side(kRows);
    const Draw columns = draw_block_side(kColumns);
    const Index height = std::ssize(rows.points);
    const Index width = std::ssize(columns.points);
    Matrix<Complex> weights(width, vectors_);
    Matrix<Complex> input(kernel_.size(kColumns), vectors_);
    for (Index v = 0; v < vectors_; ++v) {
      for (Index j = 0; j < width; ++j) {
        weights(j, v) = columns.weights[j] * random_.unit();
        input(columns.points[j], v) += weights(j, v);
      }
    }
    Matrix<Complex> exact(height, vectors_);
    std::vector<double> sizes(height);
    for (Index first = 0; first < width; first += kStrip) {
      context_.poll();
      const Index count = std::min(kStrip, width - first);
      const Matrix<Complex> strip =
          read_block(kernel_, kColumns, Indices(columns.points).subspan(first, count), rows.points);
      gemm<Complex>(Op::kNone, strip, Op::kNone, weights.view().block(first, 0, count, vectors_),
                    exact, 1, 1);
      for (Index j = 0; j < count; ++j) {
        for (Index i = 0; i < height; ++i) {
          sizes[i] += square(columns.weights[first + j] * strip(i, j));
        }
      }
    }
    const Matrix<Complex> output = approximate(kColumns, input);
    Profile& profile = result_.profiles[kRows];
    double size = 0;
    double wrong = 0;
    for (Index i = 0; i < height; ++i) {
      const Index row = rows.points[i];
      double own = 0;
      for (Index v = 0; v < vectors_; ++v) own += square(output(row, v) - exact(i, v)) / vectors_;
      size += rows.weights[i] * rows.weights[i] * sizes[i];
      wrong += rows.weights[i] * rows.weights[i] * own;
      // This row has now been seen at far more columns than the lines showed.
      profile.size[row] = sizes[i];
      profile.wrong[row] = std::max(profile.wrong[row], own);
    }
    return relative_error(wrong, size);
  }

  // Reads a line whole. While lines stand out, it goes on to the one that crosses at the worst
  // entry, and so climbs to the top of a flaw. Returns whether the first line stood out.
  bool climb(Side side, Index line) {
    constexpr double kStandsOut = 5;  // times the mean error, which lines rarely reach by chance
    for (Index step = 0; step < kCheckVectors; ++step) {
      if (std::ranges::count(result_.suspects[side], line) > 0) return true;
      result_.suspects[side].push_back(line);
      const Spikes spike(kernel_, fast_, side, Indices(&line, 1), context_);
      const double error = spike.record(0, line, result_.unit, result_.profiles[side]);
      result_.spike = std::max(result_.spike, error);
      if (!(error > kStandsOut * result_.error)) return step > 0;
      side = opposite(side);
      const Profile& crossing = result_.profiles[side];
      line = std::ranges::max(all_indices(kernel_.size(side)), {}, [&](Index i) {
        return square(spike.residual(i, 0)) / std::max(crossing.size[i], crossing.weakest);
      });
    }
    return true;
  }

  const Kernel& kernel_;
  FastProduct fast_;
  const Leads& leads_;
  Index vectors_;
  Random random_;
  Context& context_;
  Measurement result_{.check = Check::kSampled};
};

}  // namespace

Measurement sampled_check(const Kernel& kernel, FastProduct fast, const Leads& leads, Random random,
                          Context& context) {
  const Reservation memory(context.budget(),
                           check_bytes(kernel, Check::kSampled, leads.effective_rank), "the check");
  return SampledCheck(kernel, fast, leads, random, context).run();
}

double check_bytes(const Kernel& kernel, Check check, double effective_rank) {
  // Inputs, exact results and fast ones, and the lines that make the exact ones.
  const Index vectors = check == Check::kComplete ? 3 * kCheckVectors
                        : kernel.access().entries
                            ? std::max(kSampledLines + 3, 2 * block_vectors(effective_rank))
                            : kSampledLines + 3 * block_vectors(effective_rank);
  const Index longer = std::max(kernel.size(kRows), kernel.size(kColumns));
  const Index profiles = kernel.size(kRows) + kernel.size(kColumns);
  return sizeof(Complex) * static_cast<double>(vectors * longer + profiles);
}

}  // namespace midbf
