#include "recovery/factor/amplitude.hpp"

#include <cmath>
#include <optional>
#include <type_traits>

#include "kernel/tolerance.hpp"
#include "kernel/values.hpp"
#include "recovery/access/sizes.hpp"
#include "recovery/access/work.hpp"
#include "recovery/factor/goals.hpp"
#include "recovery/lowrank/extend.hpp"

namespace midbf {
namespace {

constexpr Index kSurveyLines = 3;  // on each side: seldom do three vanish at one point
// A rest this many times its typical size shows that the survey took strong lines for weak ones.
constexpr double kOutsized = 100;
// Each balance mends one such region. An amplitude that has more is concentrated along a curve.
constexpr int kMostBalances = 4;
constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

// The amplitude as s(i) t(j) B(i, j), where the rest B has lines of about equal size.
class Balance {
 public:
  Balance(const Lines<Complex>& survey, Both<Index> roots) {
    for (const Side side : kSides) measure(survey, side);
    const Complex corner = survey.at(kRows, 0)[roots[kColumns]];
    rules_[kRows].factor = corner / scales[kRows][roots[kRows]] / scales[kColumns][roots[kColumns]];
    for (Complex& scale : scales[kRows]) scale *= rules_[kRows].factor;
    for (const Side side : kSides) {
      for (const Complex scale : scales[side]) inverses_[side].push_back(1.0 / scale);
    }
  }

  Complex inverse(Side side, Index point) const { return inverses_[side][point]; }
  Complex rest(Side side, Index line, Index position, Complex value) const {
    return value * inverses_[side][line] * inverses_[opposite(side)][position];
  }

  // The scale of any point, from its values in the survey's lines. NaN if it lacks the direction
  // that the others have.
  template <class Values>
  Complex scale_of(Side side, const Values& value) const {
    const Rule& rule = rules_[side];
    const double squares = rule.squares(value);
    // A point that looks masked keeps a plain scale, in case another line shows otherwise.
    if (is_masked(squares)) return rule.factor;
    if (!rule.directed) return rule.factor * std::sqrt(squares);
    const Complex root = value(0) / rule.tops[0];
    if (!has_direction(root, squares)) return kNoValue;
    return times(rule.factor, root * std::sqrt(squares / std::norm(root)));
  }

  Both<std::vector<Complex>> scales;
  Both<std::vector<Index>> live;

 private:
  // A point's size is its root mean square over the lines that cross it, which is smooth even
  // where one of them vanishes. The root line adds a direction unless it comes near zero.
  struct Rule {
    std::vector<double> tops;  // of those lines
    bool directed = true;
    Complex factor = 1;

    template <class Values>
    double squares(const Values& value) const {
      double sum = 0;
      for (Index k = 0; k < std::ssize(tops); ++k) {
        if (tops[k] > 0) sum += std::norm(value(k) / tops[k]);
      }
      return sum;
    }
  };

  static bool is_masked(double squares) { return squares <= kNegligible * kNegligible; }
  static bool has_direction(Complex root, double squares) {
    return std::norm(root) > squares / (kOutsized * kOutsized);
  }

  void measure(const Lines<Complex>& survey, Side side) {
    const Side other = opposite(side);
    Rule& rule = rules_[side];
    for (Index k = 0; k < survey.count(other); ++k) {
      rule.tops.push_back(largest_magnitude(survey.at(other, k)));
    }
    const auto at = [&](Index i) { return [&, i](Index k) { return survey.at(other, k)[i]; }; };
    for (Index i = 0; i < survey.size(side); ++i) {
      const double squares = rule.squares(at(i));
      if (is_masked(squares)) continue;
      live[side].push_back(i);
      rule.directed = rule.directed && has_direction(at(i)(0) / rule.tops[0], squares);
    }
    for (Index i = 0; i < survey.size(side); ++i) scales[side].push_back(scale_of(side, at(i)));
  }

  Both<Rule> rules_;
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

// One fit of the rest, under one balance. With a sample, the survey is of that.
class RestFit {
 public:
  // The last balance goes on for as long as rounding leaves room for the tolerance.
  RestFit(const Lines<Complex>& survey, AmplitudeReader read, Both<Index> roots, double target,
          Index line_limit, bool last, Sample* sample, Context& context)
      : survey_(survey),
        read_(read),
        sample_(sample),
        context_(context),
        balance_(survey, roots),
        size_(typical_rest(survey, balance_)),
        goal_(amplitude_goal(
            target / concentration({balance_.scales[kRows], balance_.scales[kColumns]}), size_,
            line_limit)),
        most_(size_ * std::max(kOutsized, last ? goal_.tolerance / goal_.rounding : 0)) {
    goal_.candidates = {balance_.live[kRows], balance_.live[kColumns]};
  }

  // Throws NotReal if T is real and a line is not, and Outsized if an entry is.
  template <class T>
  bool multiply(Draft& draft, Random random) {
    Lines<T> lines({survey_.size(kRows), survey_.size(kColumns)}, context_.budget());
    for (const Side side : kSides) {
      for (Index k = 0; k < survey_.count(side); ++k) {
        add(lines, side, survey_.indices(side)[k], survey_.at(side, k));
      }
    }
    const auto more = [&](Side side, Indices indices) {
      read_(side, indices,
            [&](Index i, std::span<const Complex> line) { add(lines, side, i, line); });
    };
    const Fit<T> fit = fit_by_sampling(lines, more, sample_ != nullptr ? goal_.on_sample() : goal_,
                                       random, context_);
    Both<std::vector<Complex>> scales = balance_.scales;
    const auto stream = [&](Side side, Indices indices, StretchUser<const T> use) {
      stream_rest<T>(side, indices, scales[opposite(side)], use);
    };
    std::optional<LowRank<T>> rest =
        sample_ != nullptr ? extend<T>(fit, lines, goal_, Offsets::kNo, stream, *sample_, context_)
                           : compress(fit, goal_, Offsets::kNo, context_);
    if (!rest) return false;
    draft.set_amplitude(std::move(*rest), size_);
    for (const Side side : kSides) {
      Buffer<Complex>& own = draft.form.sides[side].scales;
      std::ranges::transform(own, scales[side], own.begin(), std::multiplies());
    }
    return true;
  }

 private:
  bool is_real(Complex rest) const {
    return std::abs(rest.imag()) <= kMinorShare * goal_.tolerance + goal_.rounding;
  }

  template <class T>
  void add(Lines<T>& lines, Side side, Index i, std::span<const Complex> line) const {
    Buffer<T> values(line.size());
    context_.spend(steps(3 * std::ssize(line)));
    std::pair<double, Index> largest{0, 0};
    bool real = true;
    for (Index j = 0; j < std::ssize(line); ++j) {
      const Complex rest = balance_.rest(side, i, j, line[j]);
      const double size =
          is_finite(rest) ? magnitude(rest) : std::numeric_limits<double>::infinity();
      if (size > largest.first) largest = {size, j};
      if constexpr (std::is_same_v<T, Complex>) {
        values[j] = rest;
      } else {
        real = real && is_real(rest);
        values[j] = rest.real();
      }
    }
    if (largest.first > most_) {
      throw Outsized{side == kRows ? Both<Index>{i, largest.second}
                                   : Both<Index>{largest.second, i}};
    }
    if (!real) throw NotReal();
    lines.add(side, i, std::move(values));
  }

  // Lines of the rest beyond the sample, and the scales there. The survey's lines come along.
  template <class T>
  void stream_rest(Side side, Indices indices, std::vector<Complex>& scales,
                   StretchUser<const T> use) const {
    std::vector<Index> wanted(survey_.indices(side).begin(), survey_.indices(side).end());
    std::vector<Index> places;
    for (const Index i : indices) {
      places.push_back(std::ranges::find(wanted, i) - wanted.begin());
      if (places.back() == std::ssize(wanted)) wanted.push_back(i);
    }
    scales.resize(sample_->whole().size(opposite(side)));
    const auto balance = [&](Index first, View<Complex> values) {
      std::vector<Complex> inverses(values.rows);
      for (Index j = 0; j < values.rows; ++j) {
        scales[first + j] =
            balance_.scale_of(opposite(side), [&](Index k) { return values(j, k); });
        inverses[j] = reciprocal(scales[first + j]);
      }
      Matrix<T> rests(values.rows, std::ssize(indices), Unset{});
      for (Index k = 0; k < rests.columns(); ++k) {
        const Complex inverse = balance_.inverse(side, indices[k]);
        for (Index j = 0; j < values.rows; ++j) {
          const Complex rest = times(times(values(j, places[k]), inverse), inverses[j]);
          if constexpr (std::is_same_v<T, Complex>) {
            rests(j, k) = magnitude(rest) <= most_ ? rest : kNoValue;
          } else {
            rests(j, k) = magnitude(rest) <= most_ && is_real(rest) ? rest.real() : kNoValue;
          }
        }
      }
      use(first, rests);
    };
    stream_lines(sample_->whole(), &Kernel::amplitudes, side, sample_->in_whole(side, wanted),
                 context_, balance);
  }

  const Lines<Complex>& survey_;
  AmplitudeReader read_;
  Sample* sample_;
  Context& context_;
  Balance balance_;
  double size_;
  FitGoal goal_;
  double most_;  // a larger rest is outsized
};

bool fit_balanced(const Kernel& kernel, AmplitudeReader read, Both<Index> roots, double target,
                  Index line_limit, Sample* sample, Draft& draft, Random random, Context& context) {
  Lines<Complex> survey = survey_lines(kernel, read, roots, random, context);
  for (int round = 1; round <= kMostBalances; ++round) {
    context.spend(
        steps((30 + 8 * survey.count(kRows)) * (survey.size(kRows) + survey.size(kColumns))));
    RestFit fit(survey, read, roots, target, line_limit, round == kMostBalances, sample, context);
    try {
      try {
        return fit.multiply<double>(draft, random);
      } catch (const NotReal&) {
        return fit.multiply<Complex>(draft, random);
      }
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

}  // namespace

void fit_amplitude(const Kernel& kernel, AmplitudeReader read, Both<Index> roots, double target,
                   Index line_limit, Draft& draft, Random random, Context& context) {
  fit_balanced(kernel, read, roots, target, line_limit, nullptr, draft, random, context);
}

bool fit_sampled_amplitude(Sample& sample, double target, Draft& draft, Random random,
                           Context& context) {
  const Kernel& kernel = sample.kernel();
  const auto read = [&](Side side, Indices indices, LineSink<Complex> sink) {
    read_amplitude_lines(kernel, side, indices, context, sink);
  };
  return fit_balanced(kernel, read, {0, 0}, target, line_limit(kernel), &sample, draft, random,
                      context);
}

}  // namespace midbf
