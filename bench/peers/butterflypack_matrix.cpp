// The matrix butterfly and the H-matrix, for any points.

#include <zBPACK_wrapper.h>

#include <numeric>

#include "butterflypack.hpp"

namespace butterflypack {
namespace {

// A square hierarchical matrix.
struct Square {
  void* matrix = nullptr;
  void* tree = nullptr;
  void* callbacks = nullptr;
};

// Starts one over `cloud`, and writes its tree's order.
Square start_square(Setup& setup, void* statistics, problems::Cloud cloud,
                    std::vector<int>& order) {
  auto size = static_cast<int>(cloud.size());
  order.resize(size);
  int given_levels = 0;
  int root_size = size;
  int local_size = 0;
  Square square;
  z_c_bpack_construct_init(&size, &cloud.dimension, cloud.coordinates.data(), nullptr,
                           &given_levels, &root_size, order.data(), &local_size, &square.matrix,
                           &setup.options, &statistics, &square.tree, &square.callbacks,
                           &setup.processes, nullptr, nullptr, nullptr);
  return square;
}

// ButterflyPACK makes trees only as a part of square matrices, so this one is never filled.
void* build_tree(Setup& setup, const problems::Cloud& cloud, std::vector<int>& order) {
  void* statistics = nullptr;
  z_c_bpack_createstats(&statistics);
  Square square = start_square(setup, statistics, cloud, order);
  z_c_bpack_delete(&square.matrix);
  return square.tree;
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

Apply build_hierarchy(Setup& setup, SortedKernel& kernel) {
  // The quickest settings found that meet the tolerance on the sphere.
  void** options = &setup.options;
  z_c_bpack_set_I_option(options, "cpp", 1);
  z_c_bpack_set_I_option(options, "format", 2);      // an H-matrix
  z_c_bpack_set_I_option(options, "lrlevel", 0);     // of low-rank blocks
  z_c_bpack_set_I_option(options, "reclr_leaf", 5);  // by blocked cross approximation
  z_c_bpack_set_I_option(options, "baca_batch", 6);
  z_c_bpack_set_D_option(options, "near_para", 1.75);
  z_c_bpack_set_I_option(options, "precon", 2);  // else it keeps no copy to multiply by
  std::vector<int> order;
  Square square = start_square(setup, setup.statistics, kernel.problem->x, order);
  // This form asks for entries in the problem's own order.
  kernel.rows.resize(order.size());
  std::iota(kernel.rows.begin(), kernel.rows.end(), 1);
  kernel.cols = kernel.rows;
  z_c_bpack_construct_element_compute(&square.matrix, &setup.options, &setup.statistics,
                                      &square.tree, &square.callbacks, &setup.processes, nullptr,
                                      fill_blocks, &kernel);
  kernel.rows = kernel.cols = order;

  return
      [setup, square, n = static_cast<int>(order.size())](const Complex* in, Complex* out) mutable {
        int vectors = 1;
        z_c_bpack_mult("N", reinterpret_cast<const _Complex double*>(in),
                       reinterpret_cast<_Complex double*>(out), &n, &n, &vectors, &square.matrix,
                       &setup.options, &setup.statistics, &setup.processes);
      };
}

}  // namespace butterflypack
