// A tract as a kernel of its own: its phase is recovered, and it gets shared bases.
#include <algorithm>
#include <cmath>

#include "butterfly/apply/workspace.hpp"
#include "butterfly/bases/shared.hpp"
#include "butterfly/build/build.hpp"
#include "kernel/restricted.hpp"
#include "kernel/tolerance.hpp"
#include "linalg/id.hpp"
#include "partition/fits.hpp"
#include "recovery/recover.hpp"

namespace midbf {
namespace {

// A block that is hardly needed still gets two digits, the least that the bases are tested for.
constexpr double kLoosestBlock = 1e-2;

std::optional<LowRankForm> smooth_form(const Kernel& kernel, double error, Context& context) {
  try {
    Recovery recovery = recover(kernel, nullptr, form_share(true) * error, context);
    if (recovery.form.error <= kLargestFormShare * error) return std::move(recovery.form);
  } catch (const Error& failure) {
    if (failure.status() != Status::kRecovery) throw;
  }
  return std::nullopt;
}

// Recovery samples, and so can miss an edge that only clips the tract. `points` are the form's.
bool holds_on_rim(const Tracts& tracts, const Tract& tract, const LowRankForm& form,
                  const Both<std::vector<Index>>& points, double allowed) {
  const auto at_once = [](FunctionRef<void()> step) { step(); };
  Both<std::vector<Index>> in_form;
  for (const Side side : kSides) {
    for (const Index member : tracts.members(tract, side)) {
      in_form[side].push_back(std::ranges::lower_bound(points[side], member) -
                              points[side].begin());
    }
  }
  for (const Side side : kSides) {
    const std::vector<Index> others = all_indices(std::ssize(in_form[opposite(side)]));
    for (const Index& line : tracts.rim(tract, side)) {
      Both<Indices> wanted{in_form[kRows], in_form[kColumns]};
      wanted[side] = wanted[side].subspan(line, 1);
      Matrix<Complex> rest(std::ssize(others), 1, Unset{});
      const Index rows = std::ssize(wanted[kRows]);
      form.entries(wanted[kRows], wanted[kColumns],
                   {rest.data(), rows, std::ssize(wanted[kColumns]), rows});
      tracts.scale(tract, side, {&line, 1}, others, rest);
      const Matrix<Complex> exact = tracts.read(tract, side, {&line, 1}, others, at_once);
      for (Index i = 0; i < rest.rows(); ++i) rest(i, 0) -= exact(i, 0);
      const double share = allowed / static_cast<double>(in_form[side].size());
      if (!(squared_norm(rest.view()) <= kAllowedSpike * kAllowedSpike * share)) return false;
    }
  }
  return true;
}

}  // namespace

std::optional<Block> fit_butterfly(const Tracts& tracts, const Verdict& verdict, double allowed,
                                   bool double_only, Reservation& memory, Context& context) {
  const Tract& tract = verdict.tract;
  const double error =
      std::min(std::sqrt(allowed / tracts.entries(tract)) / verdict.size, kLoosestBlock);
  Both<std::vector<Index>> points;
  for (const Side side : kSides) {
    const Indices members = tracts.members(tract, side);
    points[side].assign(members.begin(), members.end());
    std::ranges::sort(points[side]);
  }
  const SharedKernel kernel = restricted(tracts.kernel(), points);
  Options options = context.options();
  options.threads = context.threads();
  options.seed = tracts.random(tract).next();
  Context own(context, std::move(options));

  const std::optional<LowRankForm> form = smooth_form(*kernel, error, own);
  if (!form || !holds_on_rim(tracts, tract, *form, points, allowed)) return std::nullopt;
  const Reservation form_memory(own.budget(), static_cast<double>(form->bytes()),
                                "the phase factors");
  const SharedBases family(kernel->point_sets(), *form, own);
  const Layout layout = choose_layout(
      family, {.error = butterfly_error(error, form->error), .double_only = double_only}, own);
  auto map = std::make_shared<ButterflyOperator>(build_butterfly({family, layout, own, memory}));
  memory.add(static_cast<double>(map->workspace_bytes(1, own.threads())), "a workspace");
  return Block{std::move(map), false, std::move(points)};
}

}  // namespace midbf
