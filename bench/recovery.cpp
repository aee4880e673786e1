// Measures phase recovery by itself.
//
//   bench_recovery                             the tables behind docs/recovery.md
//   bench_recovery PROBLEM N TARGET ACCESS     one case; ACCESS is phase, entries or matvec
//
// Each case runs on one thread in a process of its own, so that its peak memory is its own.

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <ctime>
#include <string>

#include "../tests/recovery/harness.hpp"
#include "base/turns.hpp"
#include "recovery/unwrap/walk.hpp"

namespace {

using namespace midbf;
using namespace midbf::testing;

double cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

// Passes every request on, and keeps the time that the user's code takes.
class TimedKernel final : public Kernel {
 public:
  explicit TimedKernel(SharedKernel inner)
      : Kernel(inner->point_sets()), inner_(std::move(inner)) {}

  double seconds() const { return seconds_; }
  Access access() const override { return inner_->access(); }
  void lines(Side side, Indices indices, View<Complex> out) const override {
    timed([&] { inner_->lines(side, indices, out); });
  }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    timed([&] { inner_->entries(rows, columns, out); });
  }
  void phases(Indices rows, Indices columns, View<double> out) const override {
    timed([&] { inner_->phases(rows, columns, out); });
  }

 private:
  void timed(FunctionRef<void()> request) const {
    const double start = cpu_seconds();
    request();
    seconds_ += cpu_seconds() - start;
  }

  SharedKernel inner_;
  mutable double seconds_ = 0;
};

struct Case {
  std::string problem;
  Index n;
  double target;
  std::string access;
};

void measure(const Case& c) {
  const Problem problem = problems::make(c.problem, c.n);
  const Via via = c.access == "phase"     ? Via::kPhase
                  : c.access == "entries" ? Via::kEntries
                                          : Via::kAdjoint;
  Usage usage;
  const TimedKernel kernel(kernel_of(problem, via, usage));
  Options options;
  options.threads = 1;
  Context context(options);
  constexpr double kAmple = 0x1p50;
  constexpr double kWorkPerSecond = 14e9;
  context.allow(kAmple);
  std::printf("| %s %ld | %s | %.0e |", c.problem.c_str(), c.n, c.access.c_str(), c.target);

  const double start = cpu_seconds();
  const auto plan =
      via == Via::kPhase ? nullptr : std::make_unique<Plan>(kernel.point_sets(), context);
  const double planned = cpu_seconds();
  const auto print = [&](const std::string& outcome) {
    std::printf(" %ld | %s | %.3f | %.3f | %.3f | %.3f |",
                usage.lines + usage.entries / problem.x.size(), outcome.c_str(), planned - start,
                cpu_seconds() - planned, kernel.seconds(),
                (kAmple - context.allowance()) / kWorkPerSecond);
  };
  try {
    const Recovery result = recover(kernel, plan.get(), c.target, context);
    print(std::to_string(result.form.phase_rank()));
    rusage resources{};
    getrusage(RUSAGE_SELF, &resources);
    const Errors errors = errors_of(result.form, problem, 2);
    std::printf(" %ld | %.1e | %.1e | %.1e |\n", resources.ru_maxrss / 1024, result.form.error,
                errors.rms, errors.worst_line);
  } catch (const Error& error) {
    print(error.cause() == Cause::kUndersampled ? "refused: undersampled"
                                                : "refused: not of low rank");
    std::puts(" | | | |");
  }
}

void table(std::initializer_list<Case> cases) {
  std::puts(
      "| problem, n | access | target | lines | rank | plan s | recovery s | in callbacks s | "
      "spent s | peak MB | estimate | error | worst line "
      "|\n|---|---|---|---|---|---|---|---|---|---|---|---|---|");
  for (const Case& c : cases) {
    std::fflush(stdout);
    if (const pid_t child = fork(); child != 0) {
      waitpid(child, nullptr, 0);
      continue;
    }
    measure(c);
    std::fflush(stdout);
    _exit(0);
  }
  std::puts("");
}

// The paper's table of discontinuous points against tau, on its Example 2.
void tau_table() {
  constexpr Index kLines = 20;
  std::puts("| n | tau | jumps in a column | jumps in a row |\n|---|---|---|---|");
  for (const Index n : {8, 16, 32}) {
    const Problem problem = problems::make("fourier3d-unit", n);
    Context context({});
    const Plan plan(points_of(problem), context);
    const std::vector<Index> all = all_indices(problem.x.size());
    for (const int inverse : {4, 6, 8, 10}) {
      Both<double> jumps{};
      for (const Side side : kSides) {
        for (const Index& line : Random(side).distinct(kLines, problem.x.size())) {
          std::vector<double> values(all.size());
          const Indices one(&line, 1);
          problem.phases(side == kRows ? all : one, side == kRows ? one : all, values.data());
          for (double& value : values) value = wrap(value);
          jumps[side] += Walk(plan.path(side), 1).detect_jumps(values, 1.0 / inverse);
        }
      }
      std::printf("| %ld | 1/%d | %.1f | %.1f |\n", n, inverse, jumps[kRows] / kLines,
                  jumps[kColumns] / kLines);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc == 5) {
    measure({argv[1], std::stol(argv[2]), std::stod(argv[3]), argv[4]});
    return 0;
  }
  table({{"radon2d", 256, 2e-7, "phase"},
         {"radon2d-unit", 256, 2e-10, "phase"},
         {"fio1d", 65536, 2e-7, "phase"},
         {"helmholtz", 40960, 2e-7, "phase"},
         {"radon2d", 1024, 2e-7, "phase"}});
  table({{"radon2d", 64, 2e-7, "matvec"},
         {"radon2d", 256, 2e-7, "matvec"},
         {"radon2d", 512, 2e-7, "matvec"},
         {"radon2d", 1024, 2e-7, "matvec"},
         {"radon2d-scattered", 256, 2e-7, "matvec"},
         {"radon2d-unit", 1024, 2e-10, "matvec"},
         {"fourier3d-unit", 64, 2e-10, "matvec"},
         {"sphere-quarters", 163840, 1e-8, "matvec"}});
  table({{"cosine", 16384, 2e-7, "entries"},
         {"hankel", 16384, 2e-7, "entries"},
         {"legendre", 4096, 2e-7, "entries"},
         {"sphere-halves", 40960, 2e-7, "entries"}});
  tau_table();
  return 0;
}
