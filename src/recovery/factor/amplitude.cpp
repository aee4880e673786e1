#include "recovery/factor/amplitude.hpp"

#include <cmath>
#include <optional>
#include <type_traits>

#include "kernel/tolerance.hpp"
#include "kernel/values.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"
#include "recovery/factor/goals.hpp"

namespace midbf {
namespace {

constexpr Index kSurveyLines = 3;  // on each side: seldom do three vanish at one point
// A rest this many times its typical size shows that the survey took strong lines for weak ones.
constexpr double kOutsized = 100;
// Each balance mends one such region. An amplitude that has more is concentrated along a curve.
constexpr int kMostBalances = 4;

// The amplitude as s(i) t(j) B(i, j), where the rest B has lines of about equal size.
class Balance {
 public:
  Balance(const Lines<Complex>& survey, Both<Index> roots) {
    for (const Side side : kSides) measure(survey, side);
    const Complex corner = survey.at(kRows, 0)[roots[kColumns]];
    const Complex ratio = corner / scales[kRows][roots[kRows]] / scales[kColumns][roots[kColumns]];
    for (Complex& scale : scales[kRows]) scale *= ratio;
    for (const Side side : kSides) {
      for (const Complex scale : scales[side]) inverses_[side].push_back(1.0 / scale);
    }
  }

  Complex rest(Side side, Index line, Index position, Complex value) const {
    return value * inverses_[side][line] * inverses_[opposite(side)][position];
  }

  Both<std::vector<Complex>> scales;
  Both<std::vector<Index>> live;

 private:
  // A point's size is its root mean square over the lines that cross it, which is smooth even
  // where one of them vanishes. The root line adds a direction unless it comes near zero.
  void measure(const Lines<Complex>& survey, Side side) {
    const Side other = opposite(side);
    std::vector<double> squares(survey.size(side), 0.0);
    std::vector<double> tops;
    for (Index k = 0; k < survey.count(other); ++k) {
      const Buffer<Complex>& line = survey.at(other, k);
      tops.push_back(magnitude(std::ranges::max(line, {}, magnitude)));
      for (std::size_t i = 0; i < line.size() && tops[k] > 0; ++i) {
        squares[i] += std::norm(line[i] / tops[k]);
      }
    }
    const Buffer<Complex>& root = survey.at(other, 0);
    bool directed = true;
    for (Index i = 0; i < survey.size(side); ++i) {
      if (squares[i] <= kNegligible * kNegligible) continue;
      live[side].push_back(i);
      directed = directed && std::norm(root[i] / tops[0]) > squares[i] / (kOutsized * kOutsized);
    }
    // A point that looks masked keeps a plain scale, in case another line shows otherwise.
    scales[side].assign(survey.size(side), 1.0);
    for (const Index i : live[side]) {
      const Complex value = root[i] / tops[0];
      scales[side][i] =
          std::sqrt(squares[i]) * (directed ? value / std::sqrt(std::norm(value)) : 1);
    }
  }

  Both<std::vector<Complex>> inverses_;
};

void add_to_survey(Lines<Complex>& survey, AmplitudeReader read, Side side, Indices indices) {
  read(side, indices, [&](Index i, std::span<const Complex> line) {
    survey.add(side, i, Buffer<Complex>(line.begin(), line.end()));
  });
}

// The root lines, and random ones among those that they show to be live.
Lines<Complex> survey_lines(const Kernel& kernel, AmplitudeReader read, Both<Index> roots,
                            Random& random, Context& context) {
  Lines<Complex> survey({kernel.size(kRows), kernel.size(kColumns)}, context.budget());
  for (const Side side : kSides) add_to_survey(survey, read, side, {&roots[side], 1});
  for (const Side side : kSides) {
    const Buffer<Complex>& crossing = survey.at(opposite(side), 0);
    const double floor = kNegligible * magnitude(crossing[roots[side]]);
    std::vector<Index> pool;
    for (Index i = 0; i < survey.size(side); ++i) {
      if (i != roots[side] && magnitude(crossing[i]) > floor) pool.push_back(i);
    }
    std::vector<Index> chosen = random.distinct(kSurveyLines - 1, std::ssize(pool));
    for (Index& k : chosen) k = pool[k];
    add_to_survey(survey, read, side, chosen);
  }
  return survey;
}

// The size of the rest where the amplitude has its weight.
double typical_rest(const Lines<Complex>& survey, const Balance& balance) {
  double least = std::numeric_limits<double>::infinity();
  for (const Side side : kSides) {
    const std::vector<Complex>& scales = balance.scales[opposite(side)];
    const double top = magnitude(std::ranges::max(scales, {}, magnitude));
    double sum = 0;
    double total = 0;
    for (Index k = 0; k < survey.count(side); ++k) {
      for (const Index j : balance.live[opposite(side)]) {
        const double weight = std::norm(scales[j] / top);
        sum += weight *
               std::norm(balance.rest(side, survey.indices(side)[k], j, survey.at(side, k)[j]));
        total += weight;
      }
    }
    least = std::min(least, std::sqrt(sum / total));
  }
  return least;
}

struct NotReal {};
struct Outsized {
  Both<Index> entry;
};

// Throws NotReal if T is real and a line is not, and Outsized if an entry is above `most`.
template <class T>
LowRank<T> fit_rest(const Lines<Complex>& survey, const Balance& balance, AmplitudeReader read,
                    const FitGoal& goal, double most, Random random, Context& context) {
  Lines<T> lines({survey.size(kRows), survey.size(kColumns)}, context.budget());
  const auto add = [&](Side side, Index i, std::span<const Complex> line) {
    Buffer<T> values(line.size());
    context.spend(steps(3 * std::ssize(line)));
    std::pair<double, Index> largest{0, 0};
    bool real = true;
    for (Index j = 0; j < std::ssize(line); ++j) {
      const Complex rest = balance.rest(side, i, j, line[j]);
      const double size =
          is_finite(rest) ? magnitude(rest) : std::numeric_limits<double>::infinity();
      if (size > largest.first) largest = {size, j};
      if constexpr (std::is_same_v<T, Complex>) {
        values[j] = rest;
      } else {
        real = real && std::abs(rest.imag()) <= kMinorShare * goal.tolerance + goal.rounding;
        values[j] = rest.real();
      }
    }
    if (largest.first > most) {
      throw Outsized{side == kRows ? Both<Index>{i, largest.second}
                                   : Both<Index>{largest.second, i}};
    }
    if (!real) throw NotReal();
    lines.add(side, i, std::move(values));
  };
  for (const Side side : kSides) {
    for (Index k = 0; k < survey.count(side); ++k) {
      add(side, survey.indices(side)[k], survey.at(side, k));
    }
  }
  const auto more = [&](Side side, Indices indices) {
    read(side, indices, [&](Index i, std::span<const Complex> line) { add(side, i, line); });
  };
  return compress(fit_by_sampling(lines, more, goal, random, context), goal, Offsets::kNo, context);
}

// The last balance goes on for as long as rounding leaves room for the tolerance.
void fit_balanced(const Lines<Complex>& survey, AmplitudeReader read, Both<Index> roots,
                  double target, Index line_limit, bool last, Draft& draft, Random random,
                  Context& context) {
  context.spend(
      steps((30 + 8 * survey.count(kRows)) * (survey.size(kRows) + survey.size(kColumns))));
  const Balance balance(survey, roots);
  const double size = typical_rest(survey, balance);
  FitGoal goal = amplitude_goal(target / concentration(balance.scales), size, line_limit);
  goal.candidates = {balance.live[kRows], balance.live[kColumns]};
  const double most = size * std::max(kOutsized, last ? goal.tolerance / goal.rounding : 0);
  try {
    draft.set_amplitude(fit_rest<double>(survey, balance, read, goal, most, random, context), size);
  } catch (const NotReal&) {
    draft.set_amplitude(fit_rest<Complex>(survey, balance, read, goal, most, random, context),
                        size);
  }
  for (const Side side : kSides) {
    std::vector<Complex>& scales = draft.form.sides[side].scales;
    std::ranges::transform(scales, balance.scales[side], scales.begin(), std::multiplies());
  }
}

}  // namespace

void fit_amplitude(const Kernel& kernel, AmplitudeReader read, Both<Index> roots, double target,
                   Index line_limit, Draft& draft, Random random, Context& context) {
  Lines<Complex> survey = survey_lines(kernel, read, roots, random, context);
  for (int round = 1; round <= kMostBalances; ++round) {
    try {
      return fit_balanced(survey, read, roots, target, line_limit, round == kMostBalances, draft,
                          random, context);
    } catch (const Outsized& outsized) {
      for (const Side side : kSides) {
        const Index i = outsized.entry[side];
        if (!survey.has(side, i)) add_to_survey(survey, read, side, {&i, 1});
      }
    }
  }
  throw Error(Status::kRecovery,
              "the amplitude varies over many orders of magnitude, and not along rows or columns; "
              "factorize straight from entries",
              Cause::kNotLowRank);
}

}  // namespace midbf
