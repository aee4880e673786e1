// Data with a good checksum and whole arrays, which breaks what the apply relies on.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "api/expectations.hpp"
#include "butterfly/apply/workspace.hpp"
#include "fuzz/harness.hpp"
#include "io/format.hpp"
#include "operator/sparse.hpp"
#include "partition/tiles.hpp"
#include "saved/samples.hpp"

namespace client {
namespace {

using midbf::Butterfly;
using midbf::Level;
using midbf::Numbers;

struct Craft {
  const char* cause;
  void (*change)(Butterfly&);
};

midbf::Factorization data_of(const Sample& sample) {
  const Bytes bytes = sample.bytes();
  const uint8_t* next = bytes.data();
  const auto input = [&](std::span<std::byte> piece) {
    std::memcpy(piece.data(), std::exchange(next, next + piece.size()), piece.size());
  };
  return midbf::io::load(input, std::ssize(bytes), {});
}

void expect_crafts_refused(const Sample& sample, std::initializer_list<Craft> crafts) {
  const midbf::Factorization original = data_of(sample);
  for (const Craft& craft : crafts) {
    SCOPED_TRACE(testing::Message() << "craft " << &craft - crafts.begin());
    Butterfly butterfly =
        dynamic_cast<const midbf::ButterflyOperator&>(*original.sum.blocks[0].map).butterfly;
    craft.change(butterfly);
    midbf::Factorization changed = harness::of_one_block(butterfly);
    for (int version = sample.version; version <= 2; ++version) {
      changed.loaded_version = version;
      EXPECT_EQ(try_load(harness::saved_form(changed)).status, MIDBF_ERROR_FORMAT);
      EXPECT_TRUE(message_has(std::string("invalid ") + craft.cause));
    }
  }
}

// The wing with the most levels, and its last one.
midbf::Wing& tall(Butterfly& b) {
  return b.wings[b.wings[1].levels.size() > b.wings[0].levels.size() ? 1 : 0];
}
Level& top(Butterfly& b) { return tall(b).levels.back(); }

TEST(Crafted, PointsAndFrontsAreChecked) {
  expect_crafts_refused(
      kSamples[2], {{"settings", [](Butterfly& b) { b.method = midbf::Method::kAuto; }},
                    {"settings", [](Butterfly& b) { b.shape[0] = int64_t{1} << 62; }},
                    {"points", [](Butterfly& b) { --b.shape[1]; }},
                    {"points", [](Butterfly& b) { b.wings[0].order[3] = -1; }},
                    {"points", [](Butterfly& b) { b.wings[0].order[3] = b.wings[0].order[4]; }},
                    {"points", [](Butterfly& b) { b.wings[1].scales.pop_back(); }},
                    {"leaves", [](Butterfly& b) { ++b.wings[0].input.starts.back(); }},
                    {"leaves", [](Butterfly& b) { b.wings[0].levels.clear(); }},
                    {"depths", [](Butterfly& b) { top(b).front.far_depth = 64; }},
                    {"numbers of boxes", [](Butterfly& b) { top(b).front.starts.clear(); }},
                    {"ranks", [](Butterfly& b) { top(b).front.starts[1] = -1; }},
                    {"ranks", [](Butterfly& b) { top(b).front.starts.back() += 1000; }},
                    {"nesting", [](Butterfly& b) { ++top(b).front.far_depth; }},
                    {"switch level", [](Butterfly& b) { tall(b).levels.pop_back(); }},
                    {"sharing", [](Butterfly& b) {
                       b.method = midbf::Method::kPerPair;  // which is how version 1 says it
                       top(b).is_complex = true;
                     }}});
}

TEST(Crafted, BasesAndCarriersAreChecked) {
  expect_crafts_refused(
      kSamples[2],
      {{"skeletons", [](Butterfly& b) { top(b).sources[0] = 1 << 20; }},
       {"skeletons", [](Butterfly& b) { top(b).sources[0] = top(b).sources[1]; }},
       {"skeletons", [](Butterfly& b) { top(b).sources.pop_back(); }},
       {"interpolation", [](Butterfly& b) { top(b).interpolation.doubles.pop_back(); }},
       {"carriers", [](Butterfly& b) { top(b).shifts.pop_back(); }},
       {"carriers", [](Butterfly& b) { top(b).factor_columns.clear(); }},
       {"phase factors", [](Butterfly& b) { top(b).factor_columns[0] = 1 << 20; }},
       {"phase factors", [](Butterfly& b) { top(b).factor_columns.pop_back(); }}});
}

Level& leaves(Butterfly& b) { return tall(b).levels.front(); }

TEST(Crafted, CopiesOfBasesAreChecked) {
  expect_crafts_refused(kCongruentSample,
                        {{"copies", [](Butterfly& b) { leaves(b).originals.push_back(0); }},
                         {"copies", [](Butterfly& b) { leaves(b).originals.at(0) = 1; }},
                         {"copies", [](Butterfly& b) { leaves(b).originals.at(1) = -1; }},
                         {"copies", [](Butterfly& b) { leaves(b).originals.at(2) = 1; }},
                         {"skeletons", [](Butterfly& b) { leaves(b).originals.at(1) = 1; }},
                         {"skeletons", [](Butterfly& b) { leaves(b).originals.clear(); }}});
}

TEST(Crafted, TheMiddleIsChecked) {
  expect_crafts_refused(
      kSamples[7],
      {{"middle factors", [](Butterfly& b) { ++b.middle.amplitude_rank; }},
       {"middle factors", [](Butterfly& b) { b.middle.ports[0].centres.resize_columns(0); }},
       {"middle factors",
        [](Butterfly& b) {
          Numbers& phase = b.middle.ports[1].phase;
          phase = Numbers(phase.size(), true);
        }},
       {"middle entries", [](Butterfly& b) { b.middle.stored = true; }}});
  expect_crafts_refused(kSamples[10],
                        {{"middle entries", [](Butterfly& b) { b.single = true; }},
                         {"middle entries", [](Butterfly& b) { ++b.middle.pair_starts[0]; }},
                         {"middle entries", [](Butterfly& b) { b.middle.entries = {}; }}});
}

TEST(Crafted, RealNumbersDoNotPassForComplexOnes) {
  expect_crafts_refused(
      kRealSample, {{"interpolation", [](Butterfly& b) { top(b).is_complex = true; }},
                    {"middle entries", [](Butterfly& b) { b.middle.complex_entries = true; }}});
  expect_crafts_refused(
      kComplexSample, {{"interpolation", [](Butterfly& b) { top(b).is_complex = false; }},
                       {"middle entries", [](Butterfly& b) { b.middle.complex_entries = false; }}});
}

TEST(Crafted, BlocksAreChecked) {
  const auto expect_refused = [](const char* cause, const auto& change) {
    midbf::Factorization data = data_of(kPatchedSample);
    auto patch = std::make_shared<midbf::SparseMatrix>(
        dynamic_cast<const midbf::SparseMatrix&>(*data.sum.blocks.at(1).map));
    data.sum.blocks[1].map = patch;
    change(data, data.sum.blocks[1], *patch);
    EXPECT_EQ(try_load(harness::saved_form(data)).status, MIDBF_ERROR_FORMAT) << cause;
    EXPECT_TRUE(message_has(std::string("invalid ") + cause));
  };
  expect_refused("settings", [](auto& data, auto&, auto&) { data.check = midbf::Check::kAuto; });
  expect_refused("settings", [](auto& data, auto&, auto&) { ++data.sum.shape[0]; });
  expect_refused("shapes", [](auto& data, auto&, auto&) { data.grids[0] = {20, 21}; });
  expect_refused("shapes", [](auto& data, auto&, auto&) { data.grids[0] = {-20, -20}; });
  expect_refused("shapes", [](auto& data, auto&, auto&) { data.grids[0] = {1, 1, 1, 1, 400}; });
  expect_refused("places", [](auto&, auto& block, auto&) { block.whole = true; });
  expect_refused("places", [](auto&, auto& block, auto&) { block.points[0].back() = 400; });
  expect_refused("places", [](auto&, auto& block, auto&) { block.points[1].push_back(0); });
  expect_refused("sparse", [](auto&, auto& block, auto&) { block.points[1].pop_back(); });
  expect_refused("sparse", [](auto&, auto&, auto& patch) { patch.places[0][0] = -1; });
  expect_refused("sparse", [](auto&, auto&, auto& patch) { patch.values.pop_back(); });
}

TEST(Crafted, TilesAreChecked) {
  const auto expect_refused = [](const char* cause, const auto& change) {
    midbf::Factorization data = data_of(kTiledSample);
    auto matrix = std::make_shared<midbf::TileMatrix>(
        dynamic_cast<const midbf::TileMatrix&>(*data.sum.blocks.at(0).map));
    data.sum.blocks[0].map = matrix;
    change(*matrix, matrix->tiles.front());
    EXPECT_EQ(try_load(harness::saved_form(data)).status, MIDBF_ERROR_FORMAT) << cause;
    EXPECT_TRUE(message_has(std::string("invalid ") + cause + " of tiles"));
  };
  expect_refused("points", [](auto& matrix, auto&) { matrix.order[0][1] = matrix.order[0][0]; });
  expect_refused("points", [](auto& matrix, auto&) { matrix.scales[1].pop_back(); });
  expect_refused("places", [](auto&, auto& tile) { tile.place[0] = {4090, 4101}; });
  expect_refused("places", [](auto&, auto& tile) { tile.place[1] = {5, 5}; });
  expect_refused("entries", [](auto&, auto& tile) { tile.entries = Numbers(6, true); });
  expect_refused("terms", [](auto&, auto& tile) { tile.terms[1][0] = Numbers(1, true); });
  expect_refused("terms", [](auto&, auto& tile) { tile.terms[0][1] = Numbers(2, false); });
}

// A shape that the apply does not handle would leave weights unset, or mix them up.
TEST(Crafted, EveryShapeThatLoadsIsALinearMapWithItsTranspose) {
  int loaded = 0;
  for (uint64_t seed = 0; seed < 1000; ++seed) {
    const midbf::Factorization data = harness::synthetic(seed);
    const Bytes bytes = harness::saved_form(data);
    if (harness::load_and_apply(bytes) != MIDBF_SUCCESS) continue;
    ++loaded;
    const Factorization k = try_load(bytes).result;
    const Vector f = problems::random_vector(data.sum.shape[1], 1);
    const Vector g = problems::random_vector(data.sum.shape[0], 2);
    const Vector kf = apply(k.get(), MIDBF_FORWARD, f);
    const Vector kg = apply(k.get(), MIDBF_TRANSPOSE, g);
    const Complex gap = std::inner_product(g.begin(), g.end(), kf.begin(), Complex()) -
                        std::inner_product(f.begin(), f.end(), kg.begin(), Complex());
    double size = 0;
    for (const Complex value : kf) size += std::abs(value);
    ASSERT_LE(std::abs(gap), (data.sum.statistics().single ? 1e-4 : 1e-11) * size) << seed;
    ASSERT_EQ(apply(k.get(), MIDBF_FORWARD, f), kf) << seed;
  }
  EXPECT_GT(loaded, 500);
  EXPECT_LT(loaded, 1000);
}

}  // namespace
}  // namespace client
