// Builds and applies one named problem from its phase callback, with default options, and prints
// the figures as JSON. One process for each problem makes the peak memory its own.
//
// Given a number of threads, it takes the names of steps from standard input and answers each with
// a record, so that the suite can run two libraries in turn.
#include <dlfcn.h>

#include <algorithm>
#include <string>

#include "baselines.hpp"

namespace {

using namespace client;

// Listens to a build's progress. A request to cancel waits for the next report, so the longest
// silence bounds that wait.
struct Listener {
  bool cancels = false;  // halfway through the bases
  bench::Stopwatch silence{};
  double longest_silence = 0;

  void end_silence() {
    longest_silence = std::max(longest_silence, silence.seconds());
    silence = {};
  }

  static int hear(void* context, midbf_stage stage, double fraction) {
    Listener& self = *static_cast<Listener*>(context);
    self.end_silence();
    const bool stop = self.cancels && stage == MIDBF_STAGE_BUILD && fraction >= 0.5;
    return stop ? MIDBF_CALLBACK_OK + 1 : MIDBF_CALLBACK_OK;
  }
};

class Measurement {
 public:
  Measurement(const std::string& name, int64_t n, double tolerance, int64_t threads)
      : problem_(problems::make(name, n)), tolerance_(tolerance), threads_(threads) {}

  void step(const std::string& name, bench::Record& record) {
    if (name == "library") return library(record);
    if (name == "build") return build(record);
    if (name == "cancel") return cancel(record);
    if (!k_) throw std::invalid_argument("nothing is built for the step '" + name + "'");
    if (name == "apply") return apply(record);
    if (name == "error") return error(record);
    if (name != "direct") throw std::invalid_argument("there is no step '" + name + "'");
    if (problem_.phase) record.add("direct", bench::direct_seconds(problem_, tolerance_));
  }

 private:
  // The reference sum reads about this many entries, which takes a few seconds.
  static constexpr int64_t kReferenceEntries = int64_t{1} << 26;

  static void library(bench::Record& record) {
    Dl_info found{};
    if (dladdr(midbf_version(), &found) == 0) throw std::runtime_error("the library has no file");
    record.add("library", found.dli_fname).add("instruction_set", midbf_instruction_set());
  }

  Attempt attempt(Listener& listener) {
    workspace_.reset();
    k_.reset();
    const Options options = make_options(tolerance_);
    check(midbf_options_set_threads(options.get(), threads_));
    check(midbf_options_set_progress(options.get(), Listener::hear, &listener));
    const Kernel kernel = problem_.phase ? phase_kernel(problem_) : entry_kernel(problem_);
    if (threads_ > 1) check(midbf_kernel_set_thread_safe(kernel.get(), 1));
    listener.silence = {};
    return try_factorize(kernel, options);
  }

  void build(bench::Record& record) {
    Listener listener;
    const bench::Stopwatch watch;
    Attempt built = attempt(listener);
    listener.end_silence();
    check(built.status);
    k_ = std::move(built.result);
    record.add("build", watch.seconds())
        .add("silence", listener.longest_silence)
        .add("recovery", seconds(k_, MIDBF_STAGE_RECOVERY))
        .add("layout", seconds(k_, MIDBF_STAGE_LAYOUT))
        .add("bases", seconds(k_, MIDBF_STAGE_BUILD))
        .add("check", seconds(k_, MIDBF_STAGE_CHECK))
        .add("method", method(k_))
        .add("bytes", statistic(k_, MIDBF_STATISTIC_BYTES))
        .add("workspace", statistic(k_, MIDBF_STATISTIC_WORKSPACE_BYTES))
        .add("gemm_flops", statistic(k_, MIDBF_STATISTIC_GEMM_FLOPS))
        .add("entries", statistic(k_, MIDBF_STATISTIC_ENTRIES))
        .add("bits", statistic(k_, MIDBF_STATISTIC_PRECISION_BITS));
  }

  void cancel(bench::Record& record) {
    Listener listener{.cancels = true};
    if (attempt(listener).status != MIDBF_ERROR_CANCELLED) {
      throw std::runtime_error("the build was not cancelled");
    }
    record.add("return", listener.silence.seconds());
  }

  void apply(bench::Record& record) {
    if (!workspace_) {
      workspace_ = make<midbf_workspace>(midbf_workspace_create, k_.get(), 1, 0);
      f_ = problems::random_vector(problem_.xi.size());
      g_.assign(problem_.x.size(), 0);
    }
    const auto once = [&] {
      check(midbf_workspace_apply(workspace_.get(), MIDBF_FORWARD, 1, f_.data(), std::ssize(f_),
                                  g_.data(), std::ssize(g_)));
    };
    record.add("apply", bench::best_of_a_turn(once));
  }

  // That of the last apply, and the peak memory up to then.
  void error(bench::Record& record) const {
    if (!workspace_) throw std::invalid_argument("the error needs an apply");
    const auto rows = std::clamp<int64_t>(kReferenceEntries / problem_.xi.size(), 16, 256);
    record.add("peak", bench::peak_bytes())
        .add("error", problems::sampled_error(problem_, problems::Op::kForward, f_, g_,
                                              static_cast<int>(rows)));
  }

  Problem problem_;
  double tolerance_;
  int64_t threads_;
  Factorization k_;
  Workspace workspace_;
  Vector f_;
  Vector g_;
};

}  // namespace

int main(int argc, char** argv) {
  return bench::run(argc == 4 || argc == 5, "bench_measure PROBLEM N TOLERANCE [THREADS]", [&] {
    Measurement measurement(argv[1], std::stoll(argv[2]), std::stod(argv[3]),
                            argc == 5 ? std::stoll(argv[4]) : 1);
    if (argc == 4) {
      bench::Record all;
      for (const char* step : {"build", "apply", "error", "direct"}) measurement.step(step, all);
      return all.print();
    }
    for (std::string step; std::cin >> step;) {
      bench::Record record;
      measurement.step(step, record);
      record.print();
    }
  });
}
