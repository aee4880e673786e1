// The families of random kernels that the accuracy sweep draws from.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "problems/random_problem.hpp"
#include "problems/table.hpp"

namespace problems {

struct Specimen {
  Table table;
  std::string description;
};

// What every kernel of a family is known to have.
enum class Form {
  kNone,        // no phase and amplitude of low rank
  kGiven,       // a phase and an amplitude of low rank, but entries too faint to show them
  kLowRank,     // the same, and the entries show them where the points are dense enough
  kWrapped,     // as kLowRank, but the phase is handed over without its whole turns
  kHiddenFlaw,  // a flaw in so few entries that no sample need see it
};

struct Family {
  std::string_view name;
  int percent;  // of the sweep
  Form form;
  Specimen (*draw)(Random& random, const Scope& scope);
  std::string_view kind{};
};

const std::vector<Family>& families();
const Family& random_family(Random& random);

// The families of each kind.
std::vector<Family> smooth_families();
std::vector<Family> edge_families();
std::vector<Family> anomaly_families();
std::vector<Family> special_families();
std::vector<Family> singular_families();

// A smooth phase with no amplitude, in at most three dimensions, for a family to alter.
RandomProblem plain_waves(Random& random, Scope scope);

// A random problem's table, with `detail` added to its description and its phases altered.
using Alteration = std::function<double(const double* x, const double* xi, double turns)>;
Specimen specimen(const RandomProblem& drawn, const std::string& detail = {},
                  const Alteration& alter = nullptr);

// Three digits of a number, for descriptions.
std::string brief(double value);

}  // namespace problems
