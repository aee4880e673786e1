#include <algorithm>
#include <limits>

#include "base/threads.hpp"
#include "handles.hpp"

using namespace midbf;
using namespace midbf::capi;

namespace {

constexpr Index kLargestRank = 4096;
constexpr Index kLargestOversampling = 64;

midbf_status change(const char* function, midbf_options* options, FunctionRef<void(Options&)> set) {
  return guard(function, [&] { set(given(options, "options").value); });
}

}  // namespace

midbf_status midbf_options_create(midbf_options** options) {
  return guard(__func__, [&] {
    auto& result = cleared(options, "options");
    result = new midbf_options;
  });
}

void midbf_options_destroy(midbf_options* options) { delete options; }

midbf_status midbf_options_set_tolerance(midbf_options* options, double tolerance) {
  return change(__func__, options, [&](Options& o) {
    require(tolerance > 0 && tolerance < 1, "the tolerance is ", tolerance,
            "; it must be above 0 and below 1");
    o.tolerance = tolerance;
  });
}

midbf_status midbf_options_set_threads(midbf_options* options, int64_t threads) {
  return change(__func__, options,
                [&](Options& o) { o.threads = in_range(threads, 0, kMaxThreads, "threads"); });
}

midbf_status midbf_options_set_seed(midbf_options* options, uint64_t seed) {
  return change(__func__, options, [&](Options& o) { o.seed = seed; });
}

midbf_status midbf_options_set_memory_limit(midbf_options* options, int64_t bytes) {
  return change(__func__, options, [&](Options& o) {
    o.memory_limit = in_range(bytes, 0, std::numeric_limits<Index>::max(), "bytes");
  });
}

midbf_status midbf_options_set_progress(midbf_options* options, midbf_progress_callback progress,
                                        void* context) {
  return change(__func__, options, [&](Options& o) {
    if (progress == nullptr) {
      o.progress = nullptr;
      return;
    }
    o.progress = [=](const Progress& now) {
      return call_host(progress, context, static_cast<midbf_stage>(now.stage), now.fraction) ==
             MIDBF_CALLBACK_OK;
    };
  });
}

midbf_status midbf_options_set_monitor(midbf_options* options, midbf_monitor_callback monitor,
                                       void* context) {
  return change(__func__, options, [&](Options& o) {
    if (monitor == nullptr) {
      o.progress = nullptr;
      return;
    }
    o.progress = [=](const Progress& now) {
      const midbf_progress lent{now};
      return call_host(monitor, context, &lent) == MIDBF_CALLBACK_OK;
    };
  });
}

midbf_status midbf_options_set_keep_inexact(midbf_options* options, int keep) {
  return change(__func__, options, [&](Options& o) { o.keep_inexact = keep != 0; });
}

midbf_status midbf_options_set_batch(midbf_options* options, int64_t batch) {
  return change(__func__, options, [&](Options& o) {
    require(batch >= 1, "`batch` is ", batch, "; it must be at least 1");
    o.batch = std::min(batch, kLargestBatch);
  });
}

midbf_status midbf_options_set_applies(midbf_options* options, int64_t applies) {
  return change(__func__, options, [&](Options& o) {
    require(applies >= 0, "`applies` is ", applies,
            "; it must be the number of applies that are expected, or 0 for the default");
    o.applies = applies;
  });
}

midbf_status midbf_options_set_check(midbf_options* options, midbf_check check) {
  return change(__func__, options, [&](Options& o) {
    o.check = static_cast<Check>(in_range(check, 0, MIDBF_CHECK_SAMPLED, "check"));
  });
}

midbf_status midbf_options_set_method(midbf_options* options, midbf_method method) {
  return change(__func__, options, [&](Options& o) {
    o.method = static_cast<Method>(in_range(method, 0, MIDBF_METHOD_DENSE, "method"));
  });
}

midbf_status midbf_options_set_precision(midbf_options* options, midbf_precision precision) {
  return change(__func__, options, [&](Options& o) {
    o.double_only =
        in_range(precision, 0, MIDBF_PRECISION_DOUBLE, "precision") == MIDBF_PRECISION_DOUBLE;
  });
}

midbf_status midbf_options_set_unwrapping(midbf_options* options, midbf_unwrapping unwrapping) {
  return change(__func__, options, [&](Options& o) {
    o.unwrapping = static_cast<Unwrapping>(
        in_range(unwrapping, 0, MIDBF_UNWRAPPING_THIRD_ORDER, "unwrapping"));
  });
}

midbf_status midbf_options_set_jump_threshold(midbf_options* options, double tau) {
  return change(__func__, options, [&](Options& o) {
    require(tau >= 0 && tau <= 0.5, "`tau` is ", tau, "; it must be from 0 to 0.5 turns");
    o.jump_threshold = tau;
  });
}

midbf_status midbf_options_set_phase_rank(midbf_options* options, int64_t r) {
  return change(__func__, options,
                [&](Options& o) { o.phase_rank = in_range(r, 0, kLargestRank, "r"); });
}

midbf_status midbf_options_set_phase_oversampling(midbf_options* options, int64_t q) {
  return change(__func__, options, [&](Options& o) {
    o.phase_oversampling = in_range(q, 0, kLargestOversampling, "q");
  });
}

midbf_status midbf_options_set_basis_rank(midbf_options* options, int64_t k, int adaptive) {
  return change(__func__, options, [&](Options& o) {
    o.basis_rank = in_range(k, 0, kLargestRank, "k");
    o.adaptive_rank = adaptive != 0;
  });
}

midbf_status midbf_options_set_basis_oversampling(midbf_options* options, int64_t t) {
  return change(__func__, options, [&](Options& o) {
    o.basis_oversampling = in_range(t, 0, kLargestOversampling, "t");
  });
}

midbf_status midbf_options_set_sampling(midbf_options* options, midbf_sampling sampling) {
  return change(__func__, options, [&](Options& o) {
    o.sampling =
        static_cast<Sampling>(in_range(sampling, 0, MIDBF_SAMPLING_MOCK_CHEBYSHEV, "sampling"));
  });
}

midbf_status midbf_options_set_leaf_size(midbf_options* options, int64_t n0) {
  return change(__func__, options,
                [&](Options& o) { o.leaf_size = in_range(n0, 0, kMaxPoints, "n0"); });
}
