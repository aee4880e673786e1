#include "butterfly/bases/family.hpp"

#include <algorithm>

namespace midbf {

Basis Family::probe(ProbeTask task, OnCaller on_caller) const {
  task.rule.checks = 0;
  const FarField field = survey(opposite(task.side), task.far_depth, task.depth, task.far,
                                task.rule, task.random.stream(0));
  return fit({task.side, task.candidates, field, task.rule, task.random.stream(1), task.storage,
              task.congruent},
             on_caller);
}

double eliminations(double rank, double candidates) {
  constexpr double kAtOnce = 6;  // as in fit_checked
  return rank * candidates * std::min(candidates, kAtOnce * rank);
}

}  // namespace midbf
