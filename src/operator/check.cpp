// Three steps. A few whole lines of K, or products with it, show the error at every point of the
// other side. A block of entries, drawn with a bias to the points that were large or wrong, then
// gives an unbiased estimate in which rare bad points count. Last, the worst points of each side
// are tried as spikes.
#include "operator/check.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <vector>

#include "base/magnitude.hpp"
#include "kernel/line_sum.hpp"
#include "linalg/blas.hpp"
#include "linalg/id.hpp"

namespace midbf {
namespace {

// A line that is weaker than this share of the typical one is measured against that share.
constexpr double kWeakestLine = 1e-2;

double sum(const std::vector<double>& values) { return std::reduce(values.begin(), values.end()); }

double relative(double wrong, double size) {
  if (wrong == 0) return 0;
  const double error = std::sqrt(wrong / size);
  return std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
}

// For each point of a side: the squared size and error of its line, as seen in a few products.
struct Profile {
  std::vector<double> size;
  std::vector<double> wrong;
};

// Points drawn with replacement, and the weights that make their squares add up without bias.
struct Draw {
  std::vector<Index> points;
  std::vector<double> weights;
};

Draw draw(const Profile& profile, Index count, Random& random) {
  const Index points = std::ssize(profile.size);
  if (points <= count) return {all_indices(points), std::vector<double>(points, 1)};
  const double size = sum(profile.size);
  const double wrong = sum(profile.wrong);
  std::vector<double> odds(points);
  for (Index i = 0; i < points; ++i) {
    odds[i] = 1.0 / points + (std::isnormal(size) ? profile.size[i] / size : 0) +
              (std::isnormal(wrong) ? profile.wrong[i] / wrong : 0);
  }
  std::vector<double> sums(points + 1);
  std::partial_sum(odds.begin(), odds.end(), sums.begin() + 1);
  Draw result{random.weighted(count, sums), {}};
  for (const Index i : result.points)
    result.weights.push_back(std::sqrt(sums.back() / odds[i] / count));
  return result;
}

std::vector<Index> suspects(const Profile& profile) {
  constexpr Index kSuspects = 16;
  const Index points = std::ssize(profile.size);
  const double typical = sum(profile.size) / points;
  // One product shows a line's size only roughly, so a small one is trusted only so far.
  const auto suspicion = [&](Index i) {
    return relative(profile.wrong[i], profile.size[i] + typical / 10);
  };
  std::vector<Index> order = all_indices(points);
  const auto last = order.begin() + std::min(kSuspects, points);
  std::ranges::partial_sort(order, last, std::greater(), suspicion);
  return {order.begin(), last};
}

class Checker {
 public:
  Checker(const Kernel& kernel, const LowRankForm* form, FastProduct fast, Index vectors,
          Random random, Context& context)
      : kernel_(kernel),
        form_(form),
        fast_(fast),
        vectors_(vectors),
        random_(random),
        context_(context) {}

  Measurement run() {
    const Access access = kernel_.access();
    Both<Profile> profiles;
    for (const Side side : kSides) {
      profiles[opposite(side)] = access.products ? by_products(side) : by_lines(side);
      context_.report(side == kRows ? 0.25 : 0.5);
    }
    Measurement result;
    if (access.entries) {
      result.error = by_block(profiles);
    } else {
      for (const Profile& profile : profiles) {
        const double error = relative(sum(profile.wrong), sum(profile.size));
        result.error = std::hypot(result.error, error / std::sqrt(2));
      }
    }
    for (const Side side : kSides) {
      context_.report(side == kRows ? 0.7 : 0.85);
      result.suspects[side] = suspects(profiles[side]);
      // The order of suspects is rough, so one that stands out is a reason to try the next.
      constexpr Index kMostSpikes = 4;
      constexpr double kStandsOut = 5;
      for (Index k = 0; k < std::min(kMostSpikes, std::ssize(result.suspects[side])); ++k) {
        const double spike = by_spike(side, profiles[side], result.suspects[side][k]);
        result.spike = std::max(result.spike, spike);
        if (!(spike > kStandsOut * result.error) || !access.entries) break;
      }
    }
    return result;
  }

 private:
  // Squares are taken in a unit that keeps them in range.
  double square(Complex value) const { return std::norm(value / unit_); }

  void read_lines(Side side, Indices indices, View<Complex> out) {
    constexpr Index kStretch = 4096;
    if (!kernel_.access().concurrent || indices.empty()) return kernel_.lines(side, indices, out);
    context_.for_each(ceil_div(out.rows, kStretch), [&](Index task) {
      std::vector<Index> others(std::min(kStretch, out.rows - task * kStretch));
      std::iota(others.begin(), others.end(), task * kStretch);
      const Matrix<Complex> block = read_block(kernel_, side, indices, others);
      for (Index k = 0; k < out.columns; ++k)
        std::ranges::copy(block.column(k), &out(others[0], k));
    });
  }

  Matrix<Complex> approximate(Side side, const Matrix<Complex>& input) const {
    Matrix<Complex> output(kernel_.size(opposite(side)), input.columns());
    fast_(side, input, output);
    return output;
  }

  Profile compare(Side side, const Matrix<Complex>& input, const Matrix<Complex>& exact) {
    if (unit_ == 0) unit_ = typical_size(exact);
    const Matrix<Complex> output = approximate(side, input);
    Profile profile{std::vector<double>(exact.rows()), std::vector<double>(exact.rows())};
    for (Index v = 0; v < exact.columns(); ++v) {
      for (Index i = 0; i < exact.rows(); ++i) {
        profile.size[i] += square(exact(i, v));
        profile.wrong[i] += square(output(i, v) - exact(i, v));
      }
    }
    return profile;
  }

  Profile by_products(Side side) {
    Matrix<Complex> input(kernel_.size(side), std::max<Index>(vectors_, 2));
    for (Complex& value : input.values()) value = random_.unit();
    Matrix<Complex> exact(kernel_.size(opposite(side)), input.columns());
    kernel_.multiply(side, input, exact);
    terms_[side] = input.size();
    return compare(side, input, exact);
  }

  Profile by_lines(Side side) {
    constexpr Index kLines = 8;
    const Access access = kernel_.access();
    const bool helped = form_ != nullptr && access.entries;
    const bool is_form = helped && kernel_.form() != nullptr && !access.amplitude;
    const std::vector<Index> indices = random_.distinct(is_form ? 0 : kLines, kernel_.size(side));
    Matrix<Complex> input(kernel_.size(side), access.entries ? 1 : vectors_);
    Matrix<Complex> exact(kernel_.size(opposite(side)), input.columns());
    Matrix<Complex> lines(exact.rows(), std::ssize(indices));
    read_lines(side, indices, lines);
    Matrix<Complex> weights(lines.columns(), input.columns());
    for (Index v = 0; v < input.columns(); ++v) {
      for (Index k = 0; k < lines.columns(); ++k)
        input(indices[k], v) = weights(k, v) = random_.unit();
    }
    gemm<Complex>(Op::kNone, lines, Op::kNone, weights, exact);
    terms_[side] = weights.size();
    if (helped) {
      // The form's lines are cheap, and it takes many to show an error that is in a small block.
      constexpr Index kFormLines = 96;
      const std::vector<Index> more = random_.distinct(kFormLines, kernel_.size(side));
      const double size = std::sqrt(1.0 * kLines / static_cast<double>(more.size()));
      std::vector<Complex> added;
      for (const Index i : more) input(i, 0) += added.emplace_back(size * random_.unit());
      add_lines(*form_, side, more, added, exact.values(), context_);
      terms_[side] += kLines;
    }
    return compare(side, input, exact);
  }

  double by_block(const Both<Profile>& profiles) {
    constexpr Index kPoints = 512;
    constexpr Index kStrip = 64;
    const Draw rows = draw(profiles[kRows], kPoints, random_);
    const Draw columns = draw(profiles[kColumns], kPoints, random_);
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
    double size = 0;
    // The block is read in strips, which keeps memory small and cancellation quick.
    for (Index first = 0; first < width; first += kStrip) {
      context_.poll();
      const Index count = std::min(kStrip, width - first);
      const Matrix<Complex> strip =
          read_block(kernel_, kColumns, Indices(columns.points).subspan(first, count), rows.points);
      gemm<Complex>(Op::kNone, strip, Op::kNone, weights.view().block(first, 0, count, vectors_),
                    exact, 1, 1);
      for (Index j = 0; j < count; ++j) {
        for (Index i = 0; i < height; ++i) {
          size += square(rows.weights[i] * columns.weights[first + j] * strip(i, j));
        }
      }
    }
    const Matrix<Complex> output = approximate(kColumns, input);
    double wrong = 0;
    for (Index i = 0; i < height; ++i) {
      for (Index v = 0; v < vectors_; ++v) {
        wrong += square(rows.weights[i] * (output(rows.points[i], v) - exact(i, v))) / vectors_;
      }
    }
    return relative(wrong, size);
  }

  double by_spike(Side side, const Profile& profile, Index worst) {
    const Index points = std::ssize(profile.size);
    const double typical = sum(profile.size) / points;
    Matrix<Complex> input(points, 1);
    input(worst, 0) = 1;
    Matrix<Complex> exact(kernel_.size(opposite(side)), 1);
    read_lines(side, Indices(&worst, 1), exact);
    const Profile line = compare(side, input, exact);
    const double typical_line = typical / terms_[opposite(side)] * exact.rows();
    return relative(sum(line.wrong),
                    std::max(sum(line.size), kWeakestLine * kWeakestLine * typical_line));
  }

  const Kernel& kernel_;
  const LowRankForm* form_;
  FastProduct fast_;
  Index vectors_;
  Random random_;
  Context& context_;
  double unit_ = 0;
  Both<Index> terms_{};  // the entries that went into each value of the other side's profile
};

}  // namespace

double effective_rank(const Kernel& kernel, Random random) {
  constexpr Index kPoints = 128;
  Matrix<Complex> block =
      read_block(kernel, kColumns, random.distinct(kPoints, kernel.size(kColumns)),
                 random.distinct(kPoints, kernel.size(kRows)));
  const double unit = typical_size(block);
  for (Complex& value : block.values()) value /= unit;
  Matrix<Complex> products(block.columns(), block.columns());
  gemm<Complex>(Op::kAdjoint, block, Op::kNone, block, products);
  const double size = squared_norm(block.view());
  return size > 0 ? size * size / squared_norm(products.view()) : 1;
}

double median_error(const Kernel& actual, const Kernel& expected, Random random) {
  const std::vector<Index> rows = random.distinct(64, expected.size(kRows));
  const std::vector<Index> columns = random.distinct(64, expected.size(kColumns));
  const Matrix<Complex> exact = read_block(expected, kColumns, columns, rows);
  const Matrix<Complex> block = read_block(actual, kColumns, columns, rows);
  std::vector<double> errors(exact.size());
  std::ranges::transform(block.values(), exact.values(), errors.begin(),
                         [](Complex a, Complex b) { return std::abs(a - b); });
  const auto middle = errors.begin() + exact.size() / 2;
  std::ranges::nth_element(errors, middle);
  return *middle / typical_size(exact);
}

Measurement measure_error(const Kernel& kernel, const LowRankForm* form, FastProduct fast,
                          double effective_rank, Random random, Context& context) {
  if (kernel.size(kRows) == 0 || kernel.size(kColumns) == 0) return {};
  const Index vectors = effective_rank > 16 ? 1 : 6;
  const Reservation memory(
      context.budget(), check_bytes(std::max(kernel.size(kRows), kernel.size(kColumns)), vectors),
      "the check");
  return Checker(kernel, form, fast, vectors, random, context).run();
}

}  // namespace midbf
