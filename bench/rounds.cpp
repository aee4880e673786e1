// Times that are to be compared, taken in turn so that a slow spell of the machine meets them all.
// It prints one record for each round.
#include <algorithm>
#include <string>

#include "client/client.hpp"
#include "record.hpp"

namespace {

using namespace client;

// A workspace with its vectors.
class Applier {
 public:
  Applier(const Problem& problem, const Factorization& k, int64_t count)
      : count_(count),
        workspace_(make<midbf_workspace>(midbf_workspace_create, k.get(), count, 0)),
        columns_(problems::random_vector(count * problem.xi.size())),
        rows_(problems::random_vector(count * problem.x.size())),
        output_(columns_.size() + rows_.size()) {
    seconds();
  }

  // For each vector.
  double seconds(midbf_operation operation = MIDBF_FORWARD) {
    const Vector& in = operation == MIDBF_FORWARD ? columns_ : rows_;
    const Vector& out = operation == MIDBF_FORWARD ? rows_ : columns_;
    const double all = bench::timed([&] {
      check(midbf_workspace_apply(workspace_.get(), operation, count_, in.data(),
                                  std::ssize(in) / count_, output_.data(),
                                  std::ssize(out) / count_));
    });
    return all / static_cast<double>(count_);
  }

 private:
  int64_t count_;
  Workspace workspace_;
  Vector columns_;
  Vector rows_;
  Vector output_;
};

Factorization build(const Problem& problem, double tolerance, int64_t threads, int64_t batch) {
  const Options options = make_options(tolerance);
  check(midbf_options_set_threads(options.get(), threads));
  check(midbf_options_set_batch(options.get(), batch));
  const Kernel kernel = phase_kernel(problem);
  check(midbf_kernel_set_thread_safe(kernel.get(), 1));
  return factorize(kernel, options);
}

constexpr int kRounds = 5;

void compare_threads(const Problem& problem, double tolerance) {
  for (int round = 0; round < kRounds; ++round) {
    Factorization one;
    Factorization two;
    bench::Record record;
    record.add("build_1", bench::timed([&] { one = build(problem, tolerance, 1, 1); }))
        .add("build_2", bench::timed([&] { two = build(problem, tolerance, 2, 1); }));
    Applier on_one(problem, one, 1);
    Applier on_two(problem, two, 1);
    record.add("apply_1", on_one.seconds())
        .add("apply_2", on_two.seconds())
        .add("adjoint_1", on_one.seconds(MIDBF_ADJOINT))
        .add("error", true_error(problem, two, MIDBF_FORWARD, 32))
        .print();
  }
}

void compare_batches(const Problem& problem, double tolerance) {
  constexpr int64_t kBatch = 16;
  const Factorization usual = build(problem, tolerance, 1, 1);
  const Factorization tuned = build(problem, tolerance, 1, kBatch);
  const double error = std::max(true_error(problem, usual), true_error(problem, tuned));
  Applier usual_single(problem, usual, 1);
  Applier usual_batch(problem, usual, kBatch);
  Applier tuned_single(problem, tuned, 1);
  Applier tuned_batch(problem, tuned, kBatch);
  for (int round = 0; round < kRounds; ++round) {
    bench::Record()
        .add("batch_1", usual_batch.seconds())
        .add("single_1", usual_single.seconds())
        .add("batch_16", tuned_batch.seconds())
        .add("single_16", tuned_single.seconds())
        .add("error", error)
        .print();
  }
}

}  // namespace

int main(int argc, char** argv) {
  return bench::run(argc == 5, "bench_rounds threads|batch PROBLEM N TOLERANCE", [&] {
    const std::string what = argv[1];
    const Problem problem = problems::make(argv[2], std::stoll(argv[3]));
    const double tolerance = std::stod(argv[4]);
    if (what == "threads") return compare_threads(problem, tolerance);
    if (what == "batch") return compare_batches(problem, tolerance);
    throw std::invalid_argument("there is no comparison '" + what + "'");
  });
}
