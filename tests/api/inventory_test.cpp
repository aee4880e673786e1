// Reading back the blocks of a factorization.
#include <algorithm>
#include <numeric>
#include <vector>

#include "expectations.hpp"

namespace client {
namespace {

struct ListedBlock {
  midbf_block_type type = -1;
  int64_t rank = -1;
  std::vector<int64_t> rows;
  std::vector<int64_t> columns;
};

// It also expects the counts by type to agree with the list.
std::vector<ListedBlock> listed_blocks(const Factorization& k) {
  int64_t count = 0;
  check(midbf_factorization_get_block_count(k.get(), &count));
  std::vector<ListedBlock> blocks(count);
  for (int64_t b = 0; b < count; ++b) {
    auto& [type, rank, rows, columns] = blocks[b];
    int64_t m = 0;
    int64_t n = 0;
    check(midbf_factorization_get_block(k.get(), b, &type, &rank, &m, &n));
    rows.resize(m);
    columns.resize(n);
    check(midbf_factorization_get_block_indices(k.get(), b, MIDBF_ROWS, m, rows.data()));
    check(midbf_factorization_get_block_indices(k.get(), b, MIDBF_COLUMNS, n, columns.data()));
  }
  for (midbf_block_type type = 0; type <= MIDBF_BLOCK_TYPE_PATCH; ++type) {
    check(midbf_factorization_get_block_count_by_type(k.get(), type, &count));
    EXPECT_EQ(count, std::ranges::count(blocks, type, &ListedBlock::type));
  }
  return blocks;
}

TEST(Inventory, OfASmoothKernelIsOneBlock) {
  const Problem problem = problems::make("fio1d", 512);
  std::vector<int64_t> all(512);
  std::iota(all.begin(), all.end(), 0);
  for (const midbf_method method :
       {MIDBF_METHOD_SHARED, MIDBF_METHOD_PER_PAIR, MIDBF_METHOD_DIRECT, MIDBF_METHOD_DENSE}) {
    const Factorization k = factorize(phase_kernel(problem), make_options(1e-6, method));
    const std::vector<ListedBlock> blocks = listed_blocks(k);
    ASSERT_EQ(blocks.size(), 1);
    const bool dense = method == MIDBF_METHOD_DENSE;
    EXPECT_EQ(blocks[0].type, dense ? MIDBF_BLOCK_TYPE_DENSE : MIDBF_BLOCK_TYPE_BUTTERFLY);
    EXPECT_EQ(blocks[0].rank, statistic(k, MIDBF_STATISTIC_BASIS_RANK));
    EXPECT_EQ(blocks[0].rank == 0, dense || method == MIDBF_METHOD_DIRECT);
    EXPECT_EQ(blocks[0].rows, all);
    EXPECT_EQ(blocks[0].columns, all);
  }
}

TEST(Inventory, ShowsWhereAPatchLiesEvenAfterLoading) {
  Problem problem = problems::make("fio1d", 1024);
  problem.amplitude = [&](const double* x, const double* xi) {
    const bool odd =
        x[0] == problem.x[700][0] && (xi[0] == problem.xi[900][0] || xi[0] == problem.xi[31][0]);
    return odd ? 5.0 : 1.0;
  };
  const Factorization k = factorize(phase_kernel(problem), make_options(1e-6, MIDBF_METHOD_SHARED));
  for (const auto& blocks : {listed_blocks(k), listed_blocks(try_load(saved_bytes(k)).result)}) {
    ASSERT_EQ(blocks.size(), 2);
    EXPECT_EQ(blocks[1].type, MIDBF_BLOCK_TYPE_PATCH);
    EXPECT_EQ(blocks[1].rank, 0);
    EXPECT_EQ(blocks[1].rows, std::vector<int64_t>{700});
    EXPECT_EQ(blocks[1].columns, (std::vector<int64_t>{31, 900}));
  }
}

}  // namespace
}  // namespace client
