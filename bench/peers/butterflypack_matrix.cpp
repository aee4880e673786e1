// The matrix butterfly, for any points.

#include <zBPACK_wrapper.h>

#include "butterflypack.hpp"

namespace butterflypack {
namespace {

// Returns the tree over `cloud` and writes its order. ButterflyPACK makes trees only as a part of
// square hierarchical matrices, so this starts one and never fills it.
void* build_tree(Setup& setup, problems::Cloud cloud, std::vector<int>& order) {
  auto size = static_cast<int>(cloud.size());
  order.resize(size);
  int given_levels = 0;
  int root_size = size;
  int local_size = 0;
  void* matrix = nullptr;
  void* statistics = nullptr;
  void* tree = nullptr;
  void* kernel = nullptr;
  z_c_bpack_createstats(&statistics);
  z_c_bpack_construct_init(&size, &cloud.dimension, cloud.coordinates.data(), nullptr,
                           &given_levels, &root_size, order.data(), &local_size, &matrix,
                           &setup.options, &statistics, &tree, &kernel, &setup.processes, nullptr,
                           nullptr, nullptr);
  z_c_bpack_delete(&matrix);
  return tree;
}

// The blocks follow each other in `rows`, `cols` and `values`. One process owns them all.
void fill_blocks(int* count, int*, int*, int64_t*, int* rows, int* cols, _Complex double* values,
                 int* heights, int* widths, int*, int*, int*, void* kernel) {
  auto* block = reinterpret_cast<Complex*>(values);
  for (int k = 0; k < *count; ++k) {
    fill_block(heights[k], rows, widths[k], cols, block, kernel);
    rows += heights[k];
    cols += widths[k];
    block += int64_t{heights[k]} * widths[k];
  }
}

}  // namespace

Apply build_matrix(Setup& setup, SortedKernel& kernel) {
  z_c_bpack_set_I_option(&setup.options, "cpp", 1);  // the callback is a C function
  void* row_tree = build_tree(setup, kernel.problem->x, kernel.rows);
  void* col_tree = build_tree(setup, kernel.problem->xi, kernel.cols);

  auto m = static_cast<int>(kernel.rows.size());
  auto n = static_cast<int>(kernel.cols.size());
  int local_m = 0;
  int local_n = 0;
  void* butterfly = nullptr;
  void* trees = nullptr;
  void* callbacks = nullptr;
  z_c_bf_construct_init(&m, &n, &local_m, &local_n, nullptr, nullptr, &row_tree, &col_tree,
                        &butterfly, &setup.options, &setup.statistics, &trees, &callbacks,
                        &setup.processes, nullptr, nullptr, &kernel);
  z_c_bf_construct_element_compute(&butterfly, &setup.options, &setup.statistics, &trees,
                                   &callbacks, &setup.processes, nullptr, fill_blocks, &kernel);

  return [setup, butterfly, m, n](const Complex* in, Complex* out) mutable {
    int vectors = 1;
    z_c_bf_mult("N", reinterpret_cast<const _Complex double*>(in),
                reinterpret_cast<_Complex double*>(out), &n, &m, &vectors, &butterfly,
                &setup.options, &setup.statistics, &setup.processes);
  };
}

}  // namespace butterflypack
