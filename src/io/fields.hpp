// The body of a saved factorization, field by field, as docs/file-format.md lists it. Saving and
// loading share these descriptions; a change to it needs a new kVersion.
//
// An archive takes words (any integer, flag or double), arrays, matrices and Numbers. Members that
// can be derived are left out, and `restore` fills them in.
#pragma once

#include <cstdint>

namespace midbf::io {

inline constexpr std::int64_t kVersion = 2;

// The kinds of block, as version 2 numbers them.
enum class BlockKind : int { kButterfly, kSparse, kTiles };

void front_fields(auto& archive, auto& front) {
  archive.word(front.far_depth);
  archive.word(front.group_depth);
  archive.word(front.boxes);
  archive.array(front.starts);
}

void level_fields(auto& archive, auto& level) {
  front_fields(archive, level.front);
  archive.array(level.sources);
  archive.numbers(level.interpolation);
  archive.numbers(level.carriers);
  archive.array(level.factor_columns);
  archive.array(level.shifts);
}

void wing_fields(auto& archive, auto& wing) {
  archive.array(wing.order);
  archive.array(wing.scales);
  front_fields(archive, wing.input);
  archive.matrix(wing.factors);
  archive.level_count(wing.levels);
  for (auto& level : wing.levels) level_fields(archive, level);
}

void middle_fields(auto& archive, auto& middle) {
  archive.word(middle.stored);
  archive.word(middle.amplitude_rank);
  archive.word(middle.complex_amplitude);
  // It could be derived, but then a small file could ask for memory of the square of its size.
  archive.array(middle.pair_starts);
  archive.numbers(middle.entries);
  for (auto& port : middle.ports) {
    archive.matrix(port.centres);
    archive.numbers(port.phase);
    archive.numbers(port.amplitude);
  }
}

void setting_fields(auto& archive, auto& butterfly) {
  for (auto& size : butterfly.shape) archive.word(size);
  archive.word(butterfly.method);
  archive.word(butterfly.single);
  archive.word(butterfly.exact_waves);
  archive.word(butterfly.phase_rank);
}

void factor_fields(auto& archive, auto& butterfly) {
  for (auto& wing : butterfly.wings) wing_fields(archive, wing);
  middle_fields(archive, butterfly.middle);
}

// Version 1 is one butterfly, whose check was sampled.
void first_version_fields(auto& archive, auto& butterfly, auto& error) {
  setting_fields(archive, butterfly);
  archive.word(error);
  factor_fields(archive, butterfly);
}

// Version 2 has these, the number of blocks, and for each its place, its kind and its fields.
void factorization_fields(auto& archive, auto& factorization) {
  for (auto& size : factorization.sum.shape) archive.word(size);
  archive.word(factorization.method);
  archive.word(factorization.check);
  archive.word(factorization.error);
  archive.word(factorization.sum.real);
  archive.word(factorization.single_results);
  for (auto& grid : factorization.grids) archive.array(grid);
}

void place_fields(auto& archive, auto& block) {
  archive.word(block.whole);
  for (auto& points : block.points) archive.array(points);
}

void butterfly_fields(auto& archive, auto& butterfly) {
  setting_fields(archive, butterfly);
  factor_fields(archive, butterfly);
  for (auto& wing : butterfly.wings) {
    for (auto& level : wing.levels) {
      archive.array(level.originals);
      archive.word(level.is_complex);
    }
  }
  archive.word(butterfly.middle.complex_entries);
}

void sparse_fields(auto& archive, auto& sparse) {
  for (auto& places : sparse.places) archive.array(places);
  archive.array(sparse.values);
}

void tile_matrix_fields(auto& archive, auto& matrix) {
  for (auto& order : matrix.order) archive.array(order);
  for (auto& scales : matrix.scales) archive.array(scales);
  archive.tile_count(matrix.tiles);
  for (auto& tile : matrix.tiles) {
    for (auto& range : tile.place) {
      archive.word(range.first);
      archive.word(range.last);
    }
    archive.numbers(tile.entries);
    for (auto& factors : tile.terms) {
      for (auto& factor : factors) archive.numbers(factor);
    }
  }
}

}  // namespace midbf::io
