// Calls that take turns on one thread, because their callbacks yield.
#include <omp.h>
#include <ucontext.h>

#include <algorithm>
#include <deque>
#include <exception>
#include <utility>

#include "safety/heap.hpp"
#include "safety/host.hpp"

#if MIDBF_SANITIZED
#include <sanitizer/common_interface_defs.h>
#endif

namespace client {
namespace {

struct Stack {
  const void* bottom = nullptr;
  size_t size = 0;
};

// AddressSanitizer must be told which stack is in use. `frames` is its record of the one left.
#if MIDBF_SANITIZED
void leave_for(Stack stack, void** frames) {
  __sanitizer_start_switch_fiber(frames, stack.bottom, stack.size);
}
void arrive_from(Stack& stack, void* frames) {
  __sanitizer_finish_switch_fiber(frames, &stack.bottom, &stack.size);
}
#else
void leave_for(Stack /*stack*/, void** /*frames*/) {}
void arrive_from(Stack& /*stack*/, void* /*frames*/) {}
#endif

void switch_to(ucontext_t& other, Stack& stack, ucontext_t& self) {
  void* frames = nullptr;
  leave_for(stack, &frames);
  swapcontext(&self, &other);
  arrive_from(stack, frames);
}

class Coroutine {
 public:
  explicit Coroutine(std::function<void(Coroutine&)> body) : body_(std::move(body)) {
    getcontext(&own_);
    own_.uc_stack.ss_sp = stack_.data();
    own_.uc_stack.ss_size = stack_.size();
    own_.uc_link = &scheduler_;
    makecontext(&own_, start, 0);
  }
  Coroutine(const Coroutine&) = delete;
  Coroutine& operator=(const Coroutine&) = delete;

  // Whether it has more to do. Once it has not, its stack is wiped.
  bool resume() {
    if (done_) return false;
    resumed = this;
    Stack stack{stack_.data(), stack_.size()};
    switch_to(own_, stack, scheduler_);
    if (done_) std::ranges::fill(stack_, kWiped);
    return !done_;
  }

  int yield() {
    switch_to(scheduler_, scheduler_stack_, own_);
    return MIDBF_CALLBACK_OK;
  }

  bool is_still_wiped() const { return std::ranges::count(stack_, kWiped) == kStackBytes; }

 private:
  static constexpr int kStackBytes = 1 << 20;
  static constexpr char kWiped = 0x11;
  static inline Coroutine* resumed = nullptr;

  static void start() {
    Coroutine& self = *resumed;
    arrive_from(self.scheduler_stack_, nullptr);
    self.body_(self);
    self.done_ = true;
    leave_for(self.scheduler_stack_, nullptr);
  }

  std::function<void(Coroutine&)> body_;
  std::vector<char> stack_ = std::vector<char>(kStackBytes);
  ucontext_t own_{};
  ucontext_t scheduler_{};
  Stack scheduler_stack_;
  bool done_ = false;
};

void take_turns(std::deque<Coroutine>& coroutines, const std::function<void()>& between) {
  for (bool busy = true; std::exchange(busy, false);) {
    for (Coroutine& coroutine : coroutines) {
      if (coroutine.resume()) busy = true;
      between();
    }
  }
}

class Coroutines : public testing::TestWithParam<int> {};

INSTANTIATE_TEST_SUITE_P(Threads, Coroutines, testing::Values(1, 3));

// Each route is built twice, so that two builds want their parallel regions at the same time.
TEST_P(Coroutines, BuildWhatPlainCallsDoAndLeaveNothingInTheThread) {
  std::deque<Coroutine> builds;
  std::vector<Factorization> results(2 * kRoutes.size());
  for (size_t i = 0; i < results.size(); ++i) {
    builds.emplace_back([&, i](Coroutine& self) {
      const Route& route = kRoutes[i / 2];
      Host host(small_problem());
      host.after = [&](auto) { return self.yield(); };
      Progress progress = [&](midbf_stage, double) { return self.yield(); };
      const Options options = route_options(route, GetParam());
      set_progress(options, progress);
      results[i] = try_factorize(host.kernel(route.way), options).result;
    });
  }
  int deepest = 0;
  take_turns(builds, [&] { deepest = std::max(deepest, omp_get_level()); });
  // Two regions that were open at once could end in the wrong order.
  EXPECT_EQ(deepest, GetParam() > 1 ? 1 : 0);
  EXPECT_EQ(omp_get_level(), 0);

  Host host(small_problem());
  for (size_t i = 0; i < results.size(); ++i) {
    const Route& route = kRoutes[i / 2];
    const Factorization plain = factorize(host.kernel(route.way), route_options(route, GetParam()));
    EXPECT_TRUE(saved_bytes(results[i]) == saved_bytes(plain)) << route.name;
  }
  results.clear();
  for (const Coroutine& build : builds) EXPECT_TRUE(build.is_still_wiped());
}

// Recovery asks a black box for more products while it handles its own failure.
TEST(Coroutine, SeesOnlyTheExceptionThatTheHostIsHandling) {
  std::deque<Coroutine> calls;
  for (int i = 0; i < 2; ++i) {
    calls.emplace_back([](Coroutine& self) {
      Host host(small_problem());
      uint64_t seed = 0;
      host.after = [&](std::span<double> output) {
        const Vector noise = problems::random_vector(std::ssize(output), ++seed);
        std::ranges::transform(noise, output.begin(), [](Complex z) { return z.real(); });
        return self.yield();
      };
      midbf_kernel* recovered = nullptr;
      EXPECT_EQ(midbf_recover(host.kernel(Way::kMatvec).get(), nullptr, nullptr, &recovered),
                MIDBF_ERROR_ARGUMENT);
      EXPECT_TRUE(message_has("backward"));
    });
  }
  try {
    throw std::runtime_error("the host's");
  } catch (const std::runtime_error&) {
    const std::exception_ptr handled = std::current_exception();
    int foreign = 0;
    take_turns(calls, [&] { foreign += std::current_exception() != handled; });
    EXPECT_EQ(foreign, 0);
  }
}

}  // namespace
}  // namespace client
