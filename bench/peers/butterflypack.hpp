// ButterflyPACK's forms behind one interface. Its handles are never freed: the driver
// builds one factorization and exits.

#pragma once

#include <functional>
#include <vector>

#include "problems/problem.hpp"

namespace butterflypack {

using problems::Complex;

struct Settings {
  double tol;
  int leaf;         // points in a leaf: along each axis for the tensor form
  double sampling;  // oversampling of the proxy rows and columns
};

// The handles that all forms need.
struct Setup {
  void* options = nullptr;
  void* statistics = nullptr;
  void* processes = nullptr;
};

// The kernel in the order of ButterflyPACK's trees, which fill in `rows` and `cols`: the point at
// each position, counted from 1.
struct SortedKernel {
  const problems::Problem* problem;
  std::vector<int> rows;
  std::vector<int> cols;
  double seconds = 0;  // spent in `fill_block`
};

// out = K in, with both vectors in the trees' order.
using Apply = std::function<void(const Complex* in, Complex* out)>;

Setup set_up(const Settings& settings);

// The size of the factors, by ButterflyPACK's own count.
double stored_bytes(Setup& setup);

// One column-major block of a SortedKernel, at positions counted from 1.
void fill_block(int m, const int* rows, int n, const int* cols, Complex* block, void* kernel);

Apply build_matrix(Setup& setup, SortedKernel& kernel);

// An H-matrix, for a kernel between a set of points and itself.
Apply build_hierarchy(Setup& setup, SortedKernel& kernel);

// Throws std::invalid_argument unless both sides are grids with `side` points along every axis.
Apply build_tensor(Setup& setup, SortedKernel& kernel, int side);

// Compresses the tensor form's middle as the option use_zfp does at the end of a build, so that one
// long build gives the figures with and without it. Returns the bytes saved. The matrix form has no
// such option.
double compress_tensor();

}  // namespace butterflypack
