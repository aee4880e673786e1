// What a monitor hears of the whole call and of its cost.
#include <algorithm>
#include <vector>

#include "expectations.hpp"

namespace client {
namespace {

struct Report {
  midbf_stage stage = 0;
  double fraction = 0;
  double overall = 0;
  double forecast = 0;
};

struct Monitor {
  explicit Monitor(const Options& options, midbf_stage stop = -1) : cancel_at(stop) {
    check(midbf_options_set_monitor(options.get(), hear, this));
  }

  static int hear(void* context, const midbf_progress* progress) {
    auto& self = *static_cast<Monitor*>(context);
    Report& now = self.heard.emplace_back();
    check(midbf_progress_get_stage(progress, &now.stage, &now.fraction));
    check(midbf_progress_get_overall(progress, &now.overall));
    check(midbf_progress_get_forecast(progress, &now.forecast));
    return now.stage == self.cancel_at ? 0 : MIDBF_CALLBACK_OK;
  }

  void expect_whole_call() const {
    ASSERT_GE(heard.size(), 2);
    EXPECT_TRUE(std::ranges::is_sorted(heard, {}, &Report::overall));
    EXPECT_EQ(heard.front().overall, 0);
    EXPECT_LT(heard[heard.size() - 2].overall, 1);
    EXPECT_EQ(heard.back().overall, 1);
  }

  midbf_stage cancel_at;
  std::vector<Report> heard;
};

TEST(Monitor, HearsTheWholeBuildRiseToOne) {
  const Problem problem = problems::make("fio1d", 2048);
  const Options options = make_options(1e-6, MIDBF_METHOD_SHARED);
  // Only the calling thread reports, and among several it might get none of a stage's last tasks.
  check(midbf_options_set_threads(options.get(), 1));
  Monitor monitor(options);
  factorize(entry_kernel(problem), options);
  monitor.expect_whole_call();
  const auto at = [&](midbf_stage stage) {
    return std::ranges::find(monitor.heard, stage, &Report::stage)->overall;
  };
  EXPECT_GT(at(MIDBF_STAGE_BUILD), 0);
  EXPECT_LT(at(MIDBF_STAGE_BUILD), 0.3);
  EXPECT_GT(at(MIDBF_STAGE_CHECK), 0.6);
}

TEST(Monitor, HearsRecoveryByItselfAsAWholeCall) {
  const Problem problem = problems::make("fio1d", 512);
  const Options options = make_options(1e-6);
  Monitor monitor(options);
  make<midbf_kernel>(midbf_recover, entry_kernel(problem).get(), nullptr, options.get());
  monitor.expect_whole_call();
  EXPECT_EQ(monitor.heard.back().forecast, 0);
}

TEST(Monitor, HearsTheForecastInTimeToCancel) {
  const auto forecast = [](int64_t size, midbf_method method) {
    const Problem problem = problems::make("fio1d", size);
    const Options options = make_options(1e-6, method);
    Monitor monitor(options, MIDBF_STAGE_BUILD);
    EXPECT_EQ(try_factorize(entry_kernel(problem), options).status, MIDBF_ERROR_CANCELLED);
    EXPECT_EQ(monitor.heard.front().forecast, 0);
    const Report& before = monitor.heard.at(monitor.heard.size() - 2);
    EXPECT_EQ(before.stage, MIDBF_STAGE_LAYOUT);
    return before.forecast;
  };
  // The dense matrix reads each entry once, and a butterfly's cost is nearly linear.
  const double dense = forecast(2048, MIDBF_METHOD_DENSE);
  EXPECT_GT(dense, 1);
  EXPECT_LT(dense, 2);
  const double fast = forecast(16384, MIDBF_METHOD_SHARED);
  EXPECT_GT(fast, 0);
  EXPECT_LT(fast, 0.1);
}

TEST(Monitor, AndTheProgressCallbackReplaceEachOther) {
  const Problem problem = problems::make("fio1d", 64);
  const Options options = make_options(1e-6);
  const auto cancel = [](void*, midbf_stage, double) { return 0; };
  check(midbf_options_set_progress(options.get(), cancel, nullptr));
  Monitor monitor(options);
  EXPECT_EQ(try_factorize(phase_kernel(problem), options).status, MIDBF_SUCCESS);
  monitor.heard.clear();
  check(midbf_options_set_progress(options.get(), cancel, nullptr));
  EXPECT_EQ(try_factorize(phase_kernel(problem), options).status, MIDBF_ERROR_CANCELLED);
  check(midbf_options_set_monitor(options.get(), nullptr, nullptr));
  EXPECT_EQ(try_factorize(phase_kernel(problem), options).status, MIDBF_SUCCESS);
  EXPECT_TRUE(monitor.heard.empty());
}

}  // namespace
}  // namespace client
