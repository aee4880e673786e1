#include "base/funnel.hpp"

#include <condition_variable>
#include <exception>
#include <mutex>

#include "base/threads.hpp"

namespace midbf {
namespace {

// Holds one request at a time. After a step has failed, later ones fail alike without running.
class Desk {
 public:
  void request(FunctionRef<void()> step) {
    const std::scoped_lock turn(queue_);
    std::unique_lock lock(mutex_);
    if (!error_) {
      step_ = &step;
      changed_.notify_all();
      changed_.wait(lock, [&] { return step_ == nullptr; });
    }
    if (error_) std::rethrow_exception(error_);
  }

  void serve(int workers) {
    std::unique_lock lock(mutex_);
    while (true) {
      changed_.wait(lock, [&] { return step_ != nullptr || finished_ == workers; });
      if (step_ == nullptr) return;
      try {
        (*step_)();
      } catch (...) {
        error_ = std::current_exception();
      }
      step_ = nullptr;
      changed_.notify_all();
    }
  }

  void leave() {
    const std::scoped_lock lock(mutex_);
    ++finished_;
    changed_.notify_all();
  }

 private:
  std::mutex queue_;
  std::mutex mutex_;
  std::condition_variable changed_;
  const FunctionRef<void()>* step_ = nullptr;
  std::exception_ptr error_;
  int finished_ = 0;
};

}  // namespace

void funnelled_for(int threads, Index count, FunctionRef<void(Index, OnCaller)> task) {
  Desk desk;
  TaskQueue queue(count);
  run_team(threads > 1 && count > 1 ? threads + 1 : 1, [&](int thread, int team) {
    if (team == 1) {
      queue.drain([&](Index i) { task(i, [](FunctionRef<void()> step) { step(); }); });
    } else if (thread == 0) {
      desk.serve(team - 1);
    } else {
      queue.drain([&](Index i) { task(i, [&](FunctionRef<void()> step) { desk.request(step); }); });
      desk.leave();
    }
  });
  queue.rethrow();
}

}  // namespace midbf
