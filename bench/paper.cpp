// One row of the result tables of Chen, Zhang, Ho and Yang: the kernel is a black box (their
// Scenario 2), and each step is timed on one thread. A kernel without a low-rank phase is
// factorized from its entries instead, and has no recovery to report.
#include <cmath>
#include <string>

#include "baselines.hpp"

namespace {

using namespace client;

constexpr int64_t kSampled = 256;

// By the power method.
double spectral_norm(const Vector& a, int64_t size) {
  Vector v = problems::random_vector(size);
  double squared = 0;
  for (int step = 0; step < 50; ++step) {
    Vector av(size);
    for (int64_t k = 0; k < size * size; ++k) av[k % size] += a[k] * v[k / size];
    v.assign(size, 0);
    for (int64_t k = 0; k < size * size; ++k) v[k / size] += std::conj(a[k]) * av[k % size];
    double length = 0;
    for (const Complex value : v) length += std::norm(value);
    squared = std::sqrt(length);
    if (squared == 0) break;
    for (Complex& value : v) value /= squared;
  }
  return std::sqrt(squared);
}

double kernel_error(const Problem& problem, const Kernel& recovered) {
  const auto points = problems::random_indices(problem.x.size(), kSampled);
  const int64_t size = std::ssize(points);
  Vector exact(size * size);
  Vector difference(size * size);
  problem.entries(points, points, exact.data());
  check(midbf_kernel_evaluate(recovered.get(), size, points.data(), size, points.data(),
                              difference.data()));
  for (int64_t k = 0; k < size * size; ++k) difference[k] -= exact[k];
  return spectral_norm(difference, size) / spectral_norm(exact, size);
}

void reproduce(const Problem& problem, double tolerance, bool black_box) {
  const Options options = make_options(tolerance);
  check(midbf_options_set_threads(options.get(), 1));
  bench::Record record;
  Kernel kernel = entry_kernel(problem);
  if (black_box) {
    // The two steps' errors add, so recovery takes only a part of the tolerance.
    check(midbf_options_set_tolerance(options.get(), tolerance / 4));
    Handle<midbf_recovery_plan> plan;
    BlackBox box{problem};
    record.add("path", bench::timed([&] {
                 plan = make<midbf_recovery_plan>(midbf_recovery_plan_create,
                                                  make_points(problem.x).get(),
                                                  make_points(problem.xi).get(), options.get());
               }));
    record.add("recovery", bench::timed([&] {
                 kernel = make<midbf_kernel>(midbf_recover, matvec_kernel(box).get(), plan.get(),
                                             options.get());
               }));
    record.add("kernel_error", kernel_error(problem, kernel));
    check(midbf_options_set_tolerance(options.get(), tolerance));
  }
  Factorization k;
  record.add("factorization", bench::timed([&] { k = factorize(kernel, options); }))
      .add("apply", bench::apply_seconds(k, MIDBF_FORWARD))
      .add("plain", bench::plain_seconds(problem))
      .add("error", true_error(problem, k))
      .add("bytes", statistic(k, MIDBF_STATISTIC_BYTES))
      .print();
}

}  // namespace

int main(int argc, char** argv) {
  return bench::run(argc == 5, "bench_paper PROBLEM N TOLERANCE matvec|entries", [&] {
    const Problem problem = problems::make(argv[1], std::stoll(argv[2]));
    const auto run = [&] {
      reproduce(problem, std::stod(argv[3]), std::string(argv[4]) == "matvec");
    };
    // A shared machine has slow spells, so short cases are run three times.
    if (bench::timed(run) > 10) return;
    run();
    run();
  });
}
