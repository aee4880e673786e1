// The body of a saved factorization, field by field, as docs/file-format.md lists it. Saving and
// loading share this one description; a change to it needs a new kVersion.
//
// An archive takes words (any integer, flag or double), arrays, matrices and Numbers. Members that
// can be derived are left out, and `restore` fills them in.
#pragma once

#include <cstdint>

namespace midbf::io {

inline constexpr std::int64_t kVersion = 1;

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

void factorization_fields(auto& archive, auto& factorization) {
  auto& butterfly = factorization.butterfly;
  for (auto& size : butterfly.shape) archive.word(size);
  archive.word(butterfly.method);
  archive.word(butterfly.single);
  archive.word(butterfly.exact_waves);
  archive.word(butterfly.phase_rank);
  archive.word(factorization.error);
  for (auto& wing : butterfly.wings) wing_fields(archive, wing);
  middle_fields(archive, butterfly.middle);
}

}  // namespace midbf::io
