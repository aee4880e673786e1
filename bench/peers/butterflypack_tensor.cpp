// The tensor butterfly, for grids.

#include <zBPACK_wrapper.h>

#include <cmath>
#include <stdexcept>

#include "butterflypack.hpp"

// Defined in butterflypack_tensor.f90.
extern "C" {
void tensor_build(void* options, void* statistics, void* processes, int dimension, int side,
                  const double* x_axes, const double* xi_axes, int* rows, int* cols,
                  decltype(&butterflypack::fill_block) fill_block, void* kernel);
void tensor_apply(const problems::Complex* in, problems::Complex* out);
double tensor_compress();
}

namespace butterflypack {
namespace {

// Position i along axis a of a grid is at [i * dimension + a]: the grid's diagonal.
std::vector<double> axes_of(const problems::Cloud& cloud, int dimension, int side) {
  const auto require = [](bool holds) {
    if (!holds) throw std::invalid_argument("the tensor form needs grids; use the matrix form");
  };
  require(cloud.dimension == dimension && cloud.size() == std::llround(std::pow(side, dimension)));

  std::vector<double> axes(static_cast<size_t>(side) * dimension);
  int64_t stride = 1;
  for (int a = dimension - 1; a >= 0; --a, stride *= side) {
    for (int64_t i = 0; i < side; ++i) axes[i * dimension + a] = cloud[i * stride][a];
    for (int64_t p = 0; p < cloud.size(); ++p) {
      require(cloud[p][a] == axes[p / stride % side * dimension + a]);
    }
  }
  return axes;
}

}  // namespace

Apply build_tensor(Setup& setup, SortedKernel& kernel, int side) {
  const problems::Problem& problem = *kernel.problem;
  const int dimension = problem.x.dimension;
  const std::vector<double> x_axes = axes_of(problem.x, dimension, side);
  const std::vector<double> xi_axes = axes_of(problem.xi, dimension, side);
  kernel.rows.resize(problem.x.size());
  kernel.cols.resize(problem.xi.size());

  z_c_bpack_set_I_option(&setup.options, "fastsample_tensor", 2);
  tensor_build(setup.options, setup.statistics, setup.processes, dimension, side, x_axes.data(),
               xi_axes.data(), kernel.rows.data(), kernel.cols.data(), fill_block, &kernel);
  return tensor_apply;
}

double compress_tensor() { return tensor_compress(); }

}  // namespace butterflypack
