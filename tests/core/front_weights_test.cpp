// Where the apply finds a weight: in a whole front, in a part of one, and once it is untiled.
#include "butterfly/apply/front_weights.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <vector>

namespace midbf {
namespace {

// Two groups of two tiles each, with ranks from 0 to 3. Each number holds its own position.
class NumberedFront : public testing::Test {
 protected:
  NumberedFront() {
    for (Index basis = 0; basis < front.bases(); ++basis) {
      front.starts.push_back(front.starts.back() + (basis + 2) % 4);
    }
    numbers.resize(front.size());
    std::iota(numbers.begin(), numbers.end(), 0);
  }

  FrontWeights<double> from(Index position, BoxPair first = {}) {
    return {front, {numbers.data() + position, 0, 1}, first};
  }

  // The real and imaginary parts of a pair's weights, if they lie this far apart.
  std::vector<double> read(BoxPair pair, Weights<double> weights, Index spacing) const {
    std::vector<double> values(2 * front.rank(front.basis(pair.far, pair.box)));
    for (Index i = 0; i < std::ssize(values); ++i) values[i] = *weights.at(0, i * spacing);
    return values;
  }

  std::vector<double> read_all(const FrontWeights<double>& weights, bool untiled) const {
    std::vector<double> all;
    for (BoxPair pair; pair.far < front.far_boxes(); ++pair.far) {
      for (pair.box = 0; pair.box < front.boxes; ++pair.box) {
        const auto values = untiled ? read(pair, weights.untiled_at(pair), 1)
                                    : read(pair, weights.at(pair), front.width);
        all.insert(all.end(), values.begin(), values.end());
      }
    }
    return all;
  }

  Front front{6, 1, 3, false};
  std::vector<double> numbers;
};

TEST_F(NumberedFront, EachNumberBelongsToOnePair) {
  std::vector<double> all = read_all(from(0), false);
  std::ranges::sort(all);
  EXPECT_EQ(all, numbers);
}

TEST_F(NumberedFront, APartBeginsWithAWholeTile) {
  const FrontWeights<double> whole = from(0);
  const Index start = whole.at({front.width, 0}).data - numbers.data();
  const FrontWeights<double> part = from(start, {front.width + 5, 0});
  for (Index far = front.width; far < front.far_boxes(); ++far) {
    EXPECT_EQ(part.at({far, 1}).data, whole.at({far, 1}).data);
  }
}

TEST_F(NumberedFront, UntilingKeepsEachPairsWeights) {
  const FrontWeights<double> weights = from(0);
  const std::vector<double> before = read_all(weights, false);
  std::vector<double> copy(front.stride() * front.largest_rank());
  for (Index far = 0; far < front.far_boxes(); far += front.width) {
    for (Index box = 0; box < front.boxes; ++box) weights.untile(0, {far, box}, copy.data());
  }
  EXPECT_EQ(read_all(weights, true), before);
}

}  // namespace
}  // namespace midbf
