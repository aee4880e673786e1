#include "problems/families/family.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace problems {

const std::vector<Family>& families() {
  static const std::vector<Family> all = [] {
    std::vector<Family> list;
    const auto add = [&](std::string_view kind, const std::vector<Family>& members) {
      for (const Family& family : members) list.emplace_back(family).kind = kind;
    };
    add("smooth", smooth_families());
    add("edge", edge_families());
    add("anomaly", anomaly_families());
    add("special", special_families());
    add("singular", singular_families());
    return list;
  }();
  return all;
}

const Family& random_family(Random& random) {
  int64_t rest = random.index(100);
  for (const Family& family : families()) {
    rest -= family.percent;
    if (rest < 0) return family;
  }
  throw std::logic_error("the families' shares do not add up to 100");
}

RandomProblem plain_waves(Random& random, Scope scope) {
  scope.dimensions = std::min(scope.dimensions, 3);
  scope.amplitudes = false;
  return random_problem(random.index(1 << 30), scope);
}

Specimen specimen(const RandomProblem& drawn, const std::string& detail, const Alteration& alter) {
  const Cloud& x = drawn.problem.x;
  const PhaseColumn smooth = drawn.problem.phase.target<SmoothPhase>()->columns(x);
  const auto altered = [&, rows = x.size()](const double* xi, double* phases) {
    smooth(xi, phases);
    for (int64_t i = 0; alter && i < rows; ++i) phases[i] = alter(x[i], xi, phases[i]);
  };
  return {tabulate(drawn.problem, altered),
          drawn.description + (detail.empty() ? "" : "; ") + detail};
}

std::string brief(double value) {
  std::ostringstream text;
  text << std::setprecision(3) << value;
  return text.str();
}

}  // namespace problems
