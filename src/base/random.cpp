#include "base/random.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "base/turns.hpp"

namespace midbf {

Random Random::stream(Index label) const {
  Random mixer(state_ ^ Random(static_cast<std::uint64_t>(label)).next());
  return Random(mixer.next());
}

std::uint64_t Random::next() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15ULL;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebULL;
  return z ^ (z >> 31U);
}

double Random::uniform() { return static_cast<double>(next() >> 11U) * 0x1p-53; }

Index Random::below(Index limit) {
  return static_cast<Index>(next() % static_cast<std::uint64_t>(limit));
}

Complex Random::unit() { return cis(uniform()); }

std::vector<Index> Random::distinct(Index count, Index limit) {
  // A partial Fisher-Yates shuffle. Over a long range it stores only the slots it has touched.
  if (limit <= 32 * std::min(count, limit)) {
    std::vector<Index> all = all_indices(limit);
    for (Index i = 0; i < std::min(count, limit); ++i) std::swap(all[i], all[i + below(limit - i)]);
    all.resize(std::min(count, limit));
    return all;
  }
  std::unordered_map<Index, Index> moved;
  const auto at = [&](Index slot) { return moved.try_emplace(slot, slot).first->second; };
  std::vector<Index> chosen(std::min(count, limit));
  for (Index i = 0; i < std::ssize(chosen); ++i) {
    const Index slot = i + below(limit - i);
    const Index displaced = at(i);
    chosen[i] = at(slot);
    moved[slot] = displaced;
  }
  return chosen;
}

std::vector<Index> Random::weighted(Index count, std::span<const double> sums) {
  const double top = std::nextafter(sums.back(), sums.front());
  std::vector<Index> chosen(count);
  for (Index k = 0; k < count; ++k) {
    const double share = (static_cast<double>(k) + uniform()) / static_cast<double>(count);
    const double level = std::min(std::lerp(sums.front(), sums.back(), share), top);
    chosen[k] = std::upper_bound(sums.begin() + 1, sums.end() - 1, level) - sums.begin() - 1;
  }
  return chosen;
}

std::vector<Index> all_indices(Index count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

}  // namespace midbf
