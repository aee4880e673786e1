#include "operator/patch.hpp"

#include <algorithm>
#include <utility>

#include "kernel/tolerance.hpp"
#include "operator/check.hpp"
#include "operator/sparse.hpp"

namespace midbf {
namespace {

// The places in a residual that must stay, if those that go are to add up to `allowed` at most.
std::vector<Index> largest_entries(std::span<const Complex> residual, double unit, double allowed) {
  std::vector<std::pair<double, Index>> by_size;
  for (Index i = 0; i < std::ssize(residual); ++i) {
    by_size.emplace_back(std::norm(residual[i] / unit), i);
  }
  std::ranges::sort(by_size);
  std::vector<Index> kept;
  double dropped = 0;
  for (const auto& [square, i] : by_size) {
    dropped += square;
    if (dropped > allowed) kept.push_back(i);
  }
  std::ranges::sort(kept);
  return kept;
}

// Lists the distinct places, and replaces each by its number in that list.
std::vector<Index> renumber(Buffer<std::int32_t>& places) {
  std::vector<Index> points(places.begin(), places.end());
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  for (std::int32_t& place : places) {
    place = static_cast<std::int32_t>(std::ranges::lower_bound(points, place) - points.begin());
  }
  return points;
}

}  // namespace

std::optional<Flaw> locate_flaw(const Measurement& measured, double aim, double tolerance,
                                Index most) {
  std::optional<Flaw> fewest;
  for (const Side side : kSides) {
    const Profile& profile = measured.profiles[side];
    Flaw flaw{side, {}};
    double rest = 0;
    for (Index i = 0; i < std::ssize(profile.size); ++i) {
      if (profile.error(i) > kSuspiciousLine * tolerance) {
        flaw.lines.push_back(i);
      } else {
        rest += profile.wrong[i];
      }
    }
    if (flaw.lines.empty() || std::ssize(flaw.lines) > most) continue;
    if (relative_error(rest, profile.total_size()) > aim) continue;
    most = std::ssize(flaw.lines);
    fewest = std::move(flaw);
  }
  return fewest;
}

std::optional<Block> fit_patch(const Kernel& kernel, FastProduct fast, const Measurement& measured,
                               const Flaw& flaw, double aim, Reservation& memory,
                               Context& context) {
  // For each row and column of K. With more, a patch would weigh as much as a lean butterfly.
  constexpr Index kMostEntries = 16;
  constexpr double kEntryBytes = sizeof(Complex) + 2 * sizeof(std::int32_t);
  const Reservation lines_memory(context.budget(), check_bytes(kernel, Check::kComplete),
                                 "a patch");
  const Profile& profile = measured.profiles[flaw.side];
  auto patch = std::make_shared<SparseMatrix>();
  for (Indices left = flaw.lines; !left.empty();) {
    context.poll();
    const Indices lines = left.first(std::min<Index>(kCheckVectors, std::ssize(left)));
    left = left.subspan(lines.size());
    const Spikes spikes(kernel, fast, flaw.side, lines, context);
    for (Index k = 0; k < std::ssize(lines); ++k) {
      const double allowed = aim * aim * std::max(profile.size[lines[k]], profile.weakest);
      for (const Index i : largest_entries(spikes.residual.column(k), measured.unit, allowed)) {
        patch->places[flaw.side].push_back(static_cast<std::int32_t>(lines[k]));
        patch->places[opposite(flaw.side)].push_back(static_cast<std::int32_t>(i));
        patch->values.push_back(spikes.residual(i, k));
      }
    }
    if (std::ssize(patch->values) > kMostEntries * (kernel.size(kRows) + kernel.size(kColumns))) {
      return std::nullopt;
    }
  }
  memory.add(kEntryBytes * static_cast<double>(patch->values.size()), "a patch");
  Both<std::vector<Index>> points{renumber(patch->places[kRows]),
                                  renumber(patch->places[kColumns])};
  return Block{std::move(patch), false, std::move(points)};
}

}  // namespace midbf
