// Reads the saved form in one pass. No count is believed beyond the bytes that are left.
#include <algorithm>
#include <limits>
#include <type_traits>
#include <utility>
#include <variant>

#include "base/threads.hpp"
#include "butterfly/apply/workspace.hpp"
#include "io/checksum.hpp"
#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/restore.hpp"

namespace midbf::io {
namespace {

constexpr const char* kRemedy = "; restore it from a copy, or factorize and save again";

class Reader {
 public:
  Reader(Input input, Index size) : input_(input), left_(size) {}

  void read(std::span<std::byte> bytes) {
    expect(std::ssize(bytes) <= left_, "a field runs past the end");
    if (bytes.empty()) return;
    left_ -= std::ssize(bytes);
    input_(bytes);
    checksum_.add(bytes);
  }

  template <class T>
  T next() {
    T value{};
    read(std::as_writable_bytes(std::span(&value, 1)));
    return value;
  }

  template <class T>
  void word(T& value) {
    if constexpr (std::is_same_v<T, double>) {
      value = next<double>();
    } else if constexpr (std::is_enum_v<T>) {
      value = static_cast<T>(count(std::numeric_limits<std::underlying_type_t<T>>::max()));
    } else {
      value = static_cast<T>(count(std::numeric_limits<T>::max()));
    }
  }

  template <class Array>
  void array(Array& values) {
    values.resize(count(left_ / Index{sizeof(typename Array::value_type)}));
    read(std::as_writable_bytes(std::span(values)));
    if (bytes_of(values) % kWordBytes != 0) expect(next<Index32>() == 0, "padding is not zero");
  }

  void matrix(Matrix<double>& values) {
    const Index rows = count(kMaxPoints);
    const Index columns = count(rows == 0 ? kMaxPoints : left_ / kWordBytes / rows);
    values = Matrix<double>(rows, columns);
    read(std::as_writable_bytes(values.values()));
  }

  void numbers(Numbers& values) {
    const bool single = count(1) == 1;
    single ? array(values.singles) : array(values.doubles);
    expect(values.single() == single, "an empty array is marked as single precision");
  }

  void level_count(std::vector<Level>& levels) { levels.resize(count(kDeepestFront + 1)); }
  void tile_count(std::vector<Tile>& tiles) {
    constexpr Index kLeastWords = 14;  // of a tile that is empty
    tiles.resize(count(left_ / (kLeastWords * kWordBytes)));
  }

  Index count(Index largest) {
    const auto value = next<Index>();
    expect(value >= 0 && value <= largest, "a count is out of range");
    return value;
  }

  void finish() {
    expect(left_ == kWordBytes, "the fields do not end at the checksum");
    const std::uint64_t computed = checksum_.value();
    expect(next<std::uint64_t>() == computed, "its checksum does not match");
  }

 private:
  static void expect(bool condition, const char* otherwise) {
    if (!condition) fail(Status::kFormat, "the saved data was altered: ", otherwise, kRemedy);
  }

  Input input_;
  Index left_;
  Checksum checksum_;
};

// Returns the version.
Index read_header(Reader& reader, Index size) {
  std::array<char, kMagic.size()> magic = kMagic;
  reader.read(std::as_writable_bytes(std::span(magic).first(std::min(size, kWordBytes))));
  if (magic != kMagic) {
    fail(Status::kFormat,
         "this is not a saved factorization: it does not begin with libmidbf's signature; check "
         "the name, and copy such files in binary mode");
  }
  if (size < 3 * kWordBytes) {
    fail(Status::kFormat, "the saved data is truncated: it has only ", size, " bytes", kRemedy);
  }
  const auto version = reader.next<Index>();
  if (version > kVersion) {
    fail(Status::kFormat, "the saved data has format version ", version,
         ", which is newer than this library's ", kVersion, "; upgrade libmidbf");
  } else if (version < 1) {
    fail(Status::kFormat, "the saved data was altered: there is no format version ", version,
         kRemedy);
  }
  if (const auto declared = reader.next<Index>(); declared != size) {
    fail(Status::kFormat, "the saved data ", size < declared ? "is truncated" : "was altered",
         ": it has ", size, " bytes, but its header says ", declared, kRemedy);
  }
  return version;
}

// A block as it was read. It is checked once the checksum has shown that it is what was written.
struct UncheckedBlock {
  Block place;
  std::variant<Butterfly, SparseMatrix, TileMatrix> data;
};

std::vector<UncheckedBlock> read_first_version(Reader& reader, Factorization& result) {
  std::vector<UncheckedBlock> blocks(1);
  auto& butterfly = std::get<Butterfly>(blocks[0].data);
  first_version_fields(reader, butterfly, result.error);
  for (Wing& wing : butterfly.wings) {
    for (Level& level : wing.levels) level.is_complex = butterfly.method == Method::kPerPair;
  }
  butterfly.middle.plane_period = 2;
  result.sum.shape = butterfly.shape;
  result.method = butterfly.method;
  result.check = Check::kSampled;
  return blocks;
}

std::vector<UncheckedBlock> read_blocks(Reader& reader, Factorization& result) {
  factorization_fields(reader, result);
  std::vector<UncheckedBlock> blocks;
  for (Index left = reader.count(kMaxPoints); left > 0; --left) {
    UncheckedBlock& block = blocks.emplace_back();
    place_fields(reader, block.place);
    const auto kind = static_cast<BlockKind>(reader.count(static_cast<Index>(BlockKind::kTiles)));
    if (kind == BlockKind::kSparse) {
      sparse_fields(reader, block.data.emplace<SparseMatrix>());
    } else if (kind == BlockKind::kTiles) {
      tile_matrix_fields(reader, block.data.emplace<TileMatrix>());
    } else {
      butterfly_fields(reader, std::get<Butterfly>(block.data));
    }
  }
  return blocks;
}

Block restored(UncheckedBlock block, const Sum& sum) {
  const Both<Index> shape{sum.size(block.place, kRows), sum.size(block.place, kColumns)};
  if (auto* butterfly = std::get_if<Butterfly>(&block.data)) {
    restore(*butterfly, shape);
    block.place.map = std::make_shared<ButterflyOperator>(std::move(*butterfly));
  } else if (auto* tiles = std::get_if<TileMatrix>(&block.data)) {
    check_tiles(*tiles, shape);
    block.place.map = std::make_shared<TileMatrix>(std::move(*tiles));
  } else {
    auto& sparse = std::get<SparseMatrix>(block.data);
    check_sparse(sparse, shape);
    block.place.map = std::make_shared<SparseMatrix>(std::move(sparse));
  }
  check_place(block.place, sum.shape);
  return std::move(block.place);
}

}  // namespace

Factorization load(Input input, Index size, const Options& options) {
  require_little_endian();
  Reader reader(input, size);
  Factorization result;
  result.loaded_version = read_header(reader, size);
  const Budget budget(options.memory_limit);
  budget.require(static_cast<double>(size), "the saved factorization");

  std::vector<UncheckedBlock> blocks =
      result.loaded_version == 1 ? read_first_version(reader, result) : read_blocks(reader, result);
  reader.finish();
  check_settings(result);
  for (UncheckedBlock& block : blocks) {
    result.sum.blocks.push_back(restored(std::move(block), result.sum));
  }

  result.threads = threads_that_fit(resolve_threads(options.threads));
  result.memory_limit = budget.limit();
  const Index workspace = result.sum.workspace_bytes(1, result.threads);
  budget.require(static_cast<double>(size + workspace), "the saved factorization with a workspace");
  return result;
}

}  // namespace midbf::io
