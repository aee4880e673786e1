#include "recovery/access/sample.hpp"

#include <algorithm>
#include <memory>
#include <unordered_set>
#include <utility>

#include "geometry/outermost.hpp"

namespace midbf {
namespace {

// Each round reads its lines whole, and a fit from whole lines costs about as much as this many.
constexpr int kSampleRounds = 3;

std::vector<Index> picked(Indices values, Indices places) {
  std::vector<Index> result(places.size());
  std::ranges::transform(places, result.begin(), [&](Index k) { return values[k]; });
  return result;
}

class SampleKernel final : public Kernel {
 public:
  SampleKernel(const Kernel& whole, const Both<std::vector<Index>>& points)
      : Kernel({subset(whole.points(kRows), points[kRows]),
                subset(whole.points(kColumns), points[kColumns])}),
        whole_(whole),
        chosen_(points) {}

  Access access() const override { return whole_.access(); }
  void phases(Indices rows, Indices columns, View<double> out) const override {
    whole_.phases(picked(chosen_[kRows], rows), picked(chosen_[kColumns], columns), out);
  }
  void amplitudes(Indices rows, Indices columns, View<Complex> out) const override {
    whole_.amplitudes(picked(chosen_[kRows], rows), picked(chosen_[kColumns], columns), out);
  }

 private:
  static SharedPoints subset(const Points& points, Indices chosen) {
    return std::make_shared<const Points>(points.among(chosen));
  }

  const Kernel& whole_;
  Both<std::vector<Index>> chosen_;
};

}  // namespace

bool Sample::suits(const Kernel& kernel) {
  constexpr Index kLeastSaving = 8;  // below this, whole lines cost no more than a second fit
  const Access access = kernel.access();
  return access.entries && access.phase &&
         kernel.size(kRows) + kernel.size(kColumns) > kLeastSaving * 2 * kSamplePoints;
}

Sample::Sample(const Kernel& whole, const Both<std::vector<Index>>& wanted, Random random)
    : whole_(whole), strays_(wanted) {
  for (const Side side : kSides) {
    add_strays(side, outermost_points(whole.points(side)));
    add_strays(side, random.distinct(kSamplePoints, whole.size(side)));
  }
  grow();
}

std::vector<Index> Sample::in_whole(Side side, Indices indices) const {
  return picked(points_[side], indices);
}

void Sample::add_strays(Side side, Indices strays) {
  strays_[side].insert(strays_[side].end(), strays.begin(), strays.end());
}

bool Sample::grow() {
  bool grown = false;
  for (const Side side : kSides) {
    std::unordered_set<Index> known(points_[side].begin(), points_[side].end());
    for (const Index point : std::exchange(strays_[side], {})) {
      if (!known.insert(point).second) continue;
      points_[side].push_back(point);
      grown = true;
    }
  }
  if (grown) kernel_ = std::make_shared<SampleKernel>(whole_, points_);
  return grown;
}

bool Sample::serves(FunctionRef<bool()> attempt) {
  for (int round = 0; round < kSampleRounds; ++round) {
    if (attempt()) return true;
    if (!grow()) break;
  }
  return false;
}

}  // namespace midbf
