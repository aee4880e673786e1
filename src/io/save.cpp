// Writes the saved form.
#include <type_traits>

#include "butterfly/apply/workspace.hpp"
#include "io/checksum.hpp"
#include "io/fields.hpp"
#include "io/format.hpp"
#include "operator/sparse.hpp"
#include "partition/tiles.hpp"

namespace midbf::io {
namespace {

class Writer {
 public:
  explicit Writer(Output output) : output_(output) {}

  template <class T>
  void word(T value) {
    const auto wide = static_cast<std::conditional_t<std::is_same_v<T, double>, T, Index>>(value);
    output_(std::as_bytes(std::span(&wide, 1)));
  }

  template <class Array>
  void array(const Array& values) {
    constexpr std::array<std::byte, kWordBytes> kZeros{};
    const Index bytes = bytes_of(values);
    word(values.size());
    output_(std::as_bytes(std::span(values)));
    output_(std::span(kZeros).first(round_up(bytes, kWordBytes) - bytes));
  }

  void matrix(const Matrix<double>& values) {
    word(values.rows());
    word(values.columns());
    output_(std::as_bytes(values.values()));
  }

  void numbers(const Numbers& values) {
    word(values.single());
    values.single() ? array(values.singles) : array(values.doubles);
  }

  void level_count(const std::vector<Level>& levels) { word(levels.size()); }
  void tile_count(const std::vector<Tile>& tiles) { word(tiles.size()); }

 private:
  Output output_;
};

const Butterfly& butterfly_of(const Block& block) {
  return dynamic_cast<const ButterflyOperator&>(*block.map).butterfly;
}

void write_block(Writer& writer, const Block& block) {
  place_fields(writer, block);
  if (const auto* sparse = dynamic_cast<const SparseMatrix*>(block.map.get())) {
    writer.word(BlockKind::kSparse);
    sparse_fields(writer, *sparse);
  } else if (const auto* tiles = dynamic_cast<const TileMatrix*>(block.map.get())) {
    writer.word(BlockKind::kTiles);
    tile_matrix_fields(writer, *tiles);
  } else {
    writer.word(BlockKind::kButterfly);
    butterfly_fields(writer, butterfly_of(block));
  }
}

void write_all_but_checksum(const Factorization& factorization, Index size, Output output) {
  Writer writer(output);
  output(std::as_bytes(std::span(kMagic)));
  writer.word(factorization.loaded_version > 0 ? factorization.loaded_version : kVersion);
  writer.word(size);
  const std::vector<Block>& blocks = factorization.sum.blocks;
  if (factorization.loaded_version == 1) {
    return first_version_fields(writer, butterfly_of(blocks.front()), factorization.error);
  }
  factorization_fields(writer, factorization);
  writer.word(blocks.size());
  for (const Block& block : blocks) write_block(writer, block);
}

}  // namespace

Index saved_size(const Factorization& factorization) {
  Index size = kWordBytes;
  write_all_but_checksum(factorization, 0,
                         [&](std::span<const std::byte> bytes) { size += std::ssize(bytes); });
  return size;
}

void save(const Factorization& factorization, Output output) {
  require_little_endian();
  Checksum checksum;
  write_all_but_checksum(factorization, saved_size(factorization),
                         [&](std::span<const std::byte> bytes) {
                           if (bytes.empty()) return;
                           checksum.add(bytes);
                           output(bytes);
                         });
  Writer(output).word(checksum.value());
}

}  // namespace midbf::io
