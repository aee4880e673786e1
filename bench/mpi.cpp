// Builds and applies one problem on 1, 2, 4, ... of the ranks that mpirun started.
// usage: mpirun -n RANKS bench_mpi [problem [n [tolerance [threads [fewest ranks]]]]]
//
// MPI's profiling interface counts the bytes that the library sends, and the processor time that it
// spends waiting. Processor time less waiting shows how well the work divides, even on a machine
// with fewer cores than ranks.
#include <malloc.h>
#include <midbf_mpi.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <exception>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "client/client.hpp"

namespace {

constexpr std::array kStages{"plan", "recovery", "layout", "build", "check"};
constexpr int kApplies = 16;

double bytes_sent = 0;
double seconds_waited = 0;

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }
double busy_seconds() { return processor_seconds() - seconds_waited; }

// The most that the process has held since the last call, in bytes.
double take_peak_memory() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  double kilobytes = 0;
  status >> kilobytes;
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
  return 1024 * kilobytes;
}

template <class Call>
int waiting(const Call& call) {
  const double start = processor_seconds();
  const int code = call();
  seconds_waited += processor_seconds() - start;
  return code;
}

// Charges busy time to the stage that the progress callback last named.
struct StageClock {
  std::array<double, kStages.size()> seconds{};
  midbf_stage stage = MIDBF_STAGE_PLAN;
  int builds = 0;  // more than one if the check failed
  double last = busy_seconds();

  static int tick(void* context, midbf_stage next, double /*fraction*/) {
    StageClock& clock = *static_cast<StageClock*>(context);
    const double now = busy_seconds();
    clock.seconds[clock.stage] += now - clock.last;
    clock.last = now;
    if (next == MIDBF_STAGE_BUILD && clock.stage != next) ++clock.builds;
    clock.stage = next;
    return MIDBF_CALLBACK_OK;
  }
};

class Run {
 public:
  explicit Run(MPI_Comm comm) : comm_(comm) {
    MPI_Comm_rank(comm, &rank_);
    MPI_Comm_size(comm, &ranks_);
  }

  // Returns the wall seconds of the build and of one apply.
  std::array<double, 2> measure(const problems::Problem& problem, double tolerance, int threads) {
    const client::Kernel kernel =
        problem.phase ? client::phase_kernel(problem) : client::entry_kernel(problem);
    client::check(midbf_kernel_set_thread_safe(kernel.get(), 1));
    const client::Options options = client::make_options(tolerance);
    client::check(midbf_options_set_threads(options.get(), threads));
    const client::Vector f = problems::random_vector(problem.xi.size());
    const int64_t first = start(problem.xi.size(), rank_);
    const int64_t columns = start(problem.xi.size(), rank_ + 1) - first;
    const int64_t rows = start(problem.x.size(), rank_ + 1) - start(problem.x.size(), rank_);
    client::Vector g(rows);
    if (rank_ == 0) std::printf("\n%d rank%s\n", ranks_, ranks_ == 1 ? "" : "s");

    take_peak_memory();
    StageClock clock;
    client::check(midbf_options_set_progress(options.get(), StageClock::tick, &clock));
    midbf_mpi_factorization* k = nullptr;
    const Cost build = cost_of([&] {
      client::check(midbf_mpi_factorize(comm_, kernel.get(), options.get(), rows, columns, &k));
    });
    // The fastest, since a shared machine has slow spells. The first one also makes the workspace.
    Cost apply{.wall = 1e300, .busy = 1e300};
    for (int i = 0; i < kApplies; ++i) {
      const Cost cost = cost_of([&] {
        client::check(midbf_mpi_factorization_apply(k, MIDBF_FORWARD, 1, f.data() + first, columns,
                                                    g.data(), rows));
      });
      apply = {std::min(apply.wall, cost.wall), std::min(apply.busy, cost.busy), cost.sent};
    }

    for (std::size_t s = 0; s < kStages.size(); ++s) {
      print(std::string("busy s, ") + kStages[s], clock.seconds[s]);
    }
    print("busy s, whole build", build.busy);
    print("busy s, apply", apply.busy);
    const double held = statistic(k, MIDBF_STATISTIC_BYTES);
    print("MB of bases", held / 1e6);
    print("% of bases", 100 * held / combined(held, MPI_SUM));
    print("MB of workspace", statistic(k, MIDBF_STATISTIC_WORKSPACE_BYTES) / 1e6);
    print("MB resident at the peak", take_peak_memory() / 1e6);
    print("MB sent, whole build", build.sent / 1e6);
    print("MB sent, apply", apply.sent / 1e6);
    const double error = true_error(problem, f, g);
    if (rank_ == 0) {
      std::printf(
          "  build %.3f s (attempts: %d), apply %.4f s, depth %.0f, error %.1e by direct "
          "summation\n",
          build.wall, clock.builds, apply.wall, statistic(k, MIDBF_STATISTIC_DEPTH), error);
    }
    midbf_mpi_factorization_destroy(k);
    return {build.wall, apply.wall};
  }

 private:
  struct Cost {
    double wall = 0;  // of the slowest rank
    double busy = 0;
    double sent = 0;
  };

  static double statistic(const midbf_mpi_factorization* k, midbf_statistic which) {
    int64_t value = 0;
    client::check(midbf_mpi_factorization_get_statistic(k, which, &value));
    return static_cast<double>(value);
  }

  int64_t start(int64_t size, int rank) const { return size * rank / ranks_; }

  double combined(double value, MPI_Op how) const {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, how, comm_);
    return value;
  }

  template <class Call>
  Cost cost_of(const Call& call) const {
    combined(0, MPI_MAX);  // a barrier whose waiting is counted
    const Cost before{MPI_Wtime(), busy_seconds(), bytes_sent};
    call();
    return {combined(MPI_Wtime() - before.wall, MPI_MAX), busy_seconds() - before.busy,
            bytes_sent - before.sent};
  }

  // One column for each rank.
  void print(const std::string& name, double value) const {
    std::vector<double> values(ranks_);
    MPI_Gather(&value, 1, MPI_DOUBLE, values.data(), 1, MPI_DOUBLE, 0, comm_);
    if (rank_ != 0) return;
    std::printf("  %-24s", name.c_str());
    for (const double each : values) std::printf("%10.3f", each);
    std::puts("");
  }

  double true_error(const problems::Problem& problem, const client::Vector& f,
                    const client::Vector& g) const {
    const std::vector<int64_t> own = problems::random_indices(std::ssize(g), 128 / ranks_ + 1);
    std::vector<int64_t> rows = own;
    for (int64_t& row : rows) row += start(problem.x.size(), rank_);
    const client::Vector exact = direct_sum(problem, problems::Op::kForward, f, rows);
    double wrong = 0;
    double size = 0;
    for (std::size_t i = 0; i < own.size(); ++i) {
      wrong += std::norm(g[own[i]] - exact[i]);
      size += std::norm(exact[i]);
    }
    wrong = combined(wrong, MPI_SUM);
    return std::sqrt(wrong / combined(size, MPI_SUM));
  }

  MPI_Comm comm_;
  int rank_ = 0;
  int ranks_ = 1;
};

// Ranks that sit a run out must leave their cores to the others.
void sleeping_barrier() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

void run_all(const std::vector<std::string>& arguments) {
  const auto argument = [&](std::size_t i, const char* otherwise) {
    return i < arguments.size() ? arguments[i] : otherwise;
  };
  const std::string name = argument(0, "radon2d");
  const long n = std::stol(argument(1, "512"));
  const double tolerance = std::stod(argument(2, "1e-6"));
  const int threads = std::stoi(argument(3, "1"));
  const int fewest = std::max(std::stoi(argument(4, "1")), 1);
  const problems::Problem problem = problems::make(name, n);
  int rank = 0;
  int all = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &all);
  if (rank == 0) {
    std::printf("%s, n = %ld, tolerance %g, threads in each rank: %d, %s\n", name.c_str(), n,
                tolerance, threads, midbf_instruction_set());
  }
  std::array<double, 2> alone{};
  for (int power = fewest; power < 2 * all; power *= 2) {
    const int ranks = std::min(power, all);
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, rank < ranks ? 0 : MPI_UNDEFINED, rank, &comm);
    if (comm != MPI_COMM_NULL) {
      const std::array<double, 2> seconds = Run(comm).measure(problem, tolerance, threads);
      MPI_Comm_free(&comm);
      if (ranks == 1) {
        alone = seconds;
      } else if (rank == 0 && fewest == 1) {
        std::printf("  speed-up over one rank: build %.2f, apply %.2f\n", alone[0] / seconds[0],
                    alone[1] / seconds[1]);
      }
      std::fflush(stdout);
    }
    sleeping_barrier();
  }
}

}  // namespace

// The library sends all its data as bytes, and waits only in the two functions below.
int MPI_Isend(const void* data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm,
              MPI_Request* request) {
  bytes_sent += count;
  return PMPI_Isend(data, count, type, peer, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  return waiting([&] { return PMPI_Waitall(count, requests, statuses); });
}

int MPI_Allreduce(const void* own, void* all, int count, MPI_Datatype type, MPI_Op how,
                  MPI_Comm comm) {
  return waiting([&] { return PMPI_Allreduce(own, all, count, type, how, comm); });
}

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  try {
    run_all({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr,
                 "%s\nusage: bench_mpi [problem [n [tolerance [threads [fewest ranks]]]]]\n",
                 error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
  return 0;
}
