// g(x) = sum over xi of exp(2 pi i (x xi + x^2 |xi| / 4)) f(xi), given the two terms of the phase.
#include <midbf.h>

#include <cmath>
#include <complex>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

void check(midbf_status status) {
  if (status != MIDBF_SUCCESS) throw std::runtime_error(midbf_last_message());
}

// Calls a function whose last argument receives a handle, and takes ownership of that.
template <class Handle, class Create, class... Arguments>
auto make(Create create, void (*destroy)(Handle*), Arguments... arguments) {
  Handle* handle = nullptr;
  check(create(arguments..., &handle));
  return std::unique_ptr<Handle, void (*)(Handle*)>(handle, destroy);
}

}  // namespace

int main() try {
  const int n = 4096;
  std::vector<double> x, xi, u, v;
  std::vector<std::complex<double>> f, g(n);
  for (int i = 0; i < n; ++i) {
    x.push_back(1.0 * i / n);
    xi.push_back(i - 0.5 * n);
    u.insert(u.end(), {x[i], x[i] * x[i] / 4});
    v.insert(v.end(), {xi[i], std::abs(xi[i])});
    f.emplace_back(std::cos(1.0 * i * i));
  }

  const auto rows = make(midbf_points_create, midbf_points_destroy, n, 1, x.data());
  const auto columns = make(midbf_points_create, midbf_points_destroy, n, 1, xi.data());
  const auto kernel = make(midbf_kernel_create_phase_factors, midbf_kernel_destroy, rows.get(),
                           columns.get(), 2, u.data(), v.data());
  const auto k = make(midbf_factorize, midbf_factorization_destroy, kernel.get(), nullptr);
  check(midbf_factorization_apply(k.get(), MIDBF_FORWARD, 1, f.data(), n, g.data(), n));

  double wrong = 0, total = 0;
  for (int i = 0; i < n; i += 17) {
    std::complex<double> sum = 0;
    for (int j = 0; j < n; ++j) {
      const double turns = x[i] * xi[j] + x[i] * x[i] * std::abs(xi[j]) / 4;
      sum += std::polar(1.0, 2 * std::acos(-1.0) * turns) * f[j];
    }
    wrong = std::hypot(wrong, std::abs(g[i] - sum));
    total = std::hypot(total, std::abs(sum));
  }
  std::cout << "error against direct summation: " << wrong / total << '\n';
  return wrong / total < 1e-6 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
