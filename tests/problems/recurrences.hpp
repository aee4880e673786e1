// Classical functions of high order, by their recurrences. Row i belongs to point i, and column k
// to the k-th degree or order.

#pragma once

#include <cstdint>

#include "problems/table.hpp"

namespace problems {

// The orthonormal P_l^m(cos theta) of order m, for l = m to m + degrees - 1.
Table associated_legendre(const Cloud& theta, int64_t degrees, int64_t order);

// The orthonormal Hermite functions, for |x| up to 150.
Table hermite_functions(const Cloud& x, int64_t degrees);

// J_k(x), for x > 0.
Table bessel_orders(const Cloud& x, int64_t orders);

// The angles of the n Gauss-Legendre nodes, to O(1 / n^2).
Cloud gauss_angles(int64_t n);

}  // namespace problems
