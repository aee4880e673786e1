// Applying factorizations.
#include <algorithm>
#include <limits>

#include "base/threads.hpp"
#include "handles.hpp"
#include "vectors.hpp"

using namespace midbf;
using namespace midbf::capi;

namespace {

midbf_status apply_borrowing(const char* function, const midbf_factorization* factorization,
                             midbf_operation operation, Index count, const Array<const void>& input,
                             const Array<void>& output) {
  return guard(function, [&] {
    const Factorization& f = factorization_of(factorization);
    const Vectors vectors = checked_vectors(f, operation_of(operation), count, input, output);
    if (!has_elements(vectors)) return;
    std::unique_ptr<Workspace> workspace(factorization->spare.exchange(nullptr));
    if (!workspace || workspace->batch() < std::min(count, kLargestBatch)) {
      const Index batch = affordable_batch(f, count, f.threads, kKeptBytes);
      if (!workspace || workspace->batch() < batch) {
        workspace.reset();
        workspace = f.sum.workspace(batch, f.threads);
      }
    }
    workspace->apply(operation_of(operation), vectors.input, vectors.output, [] {});
    delete factorization->spare.exchange(workspace.release());
  });
}

midbf_status apply_in(const char* function, midbf_workspace* workspace, midbf_operation operation,
                      Index count, const Array<const void>& input, const Array<void>& output) {
  return guard(function, [&] {
    const Factorization& f = *given(workspace, "workspace").factorization;
    const Vectors vectors = checked_vectors(f, operation_of(operation), count, input, output);
    if (!has_elements(vectors)) return;
    workspace->value->apply(operation_of(operation), vectors.input, vectors.output, [] {});
  });
}

}  // namespace

midbf_status midbf_factorization_apply(const midbf_factorization* factorization,
                                       midbf_operation operation, int64_t count,
                                       const midbf_complex* input, int64_t input_stride,
                                       midbf_complex* output, int64_t output_stride) {
  return apply_borrowing(__func__, factorization, operation, count,
                         {MIDBF_TYPE_COMPLEX_DOUBLE, input, input_stride},
                         {MIDBF_TYPE_COMPLEX_DOUBLE, output, output_stride});
}

midbf_status midbf_factorization_apply_typed(const midbf_factorization* factorization,
                                             midbf_operation operation, int64_t count,
                                             midbf_type input_type, const void* input,
                                             int64_t input_stride, midbf_type output_type,
                                             void* output, int64_t output_stride) {
  return apply_borrowing(__func__, factorization, operation, count,
                         {input_type, input, input_stride}, {output_type, output, output_stride});
}

midbf_status midbf_workspace_create(const midbf_factorization* factorization, int64_t batch,
                                    int64_t threads, midbf_workspace** workspace) {
  return guard(__func__, [&] {
    auto& result = cleared(workspace, "workspace");
    const Factorization& f = factorization_of(factorization);
    require(batch >= 1, "`batch` is ", batch, "; it must be at least 1");
    in_range(threads, 0, kMaxThreads, "threads");
    const int team = threads > 0 ? static_cast<int>(threads) : f.threads;
    if (team > f.threads) {
      const Index bytes = f.sum.statistics().bytes + f.sum.workspace_bytes(1, team);
      Budget(f.memory_limit)
          .require(static_cast<double>(bytes), "the factorization with a workspace");
    }
    batch = affordable_batch(f, batch, team, std::numeric_limits<Index>::max());
    result = new midbf_workspace{factorization->value, f.sum.workspace(batch, team)};
  });
}

void midbf_workspace_destroy(midbf_workspace* workspace) { delete workspace; }

midbf_status midbf_workspace_apply(midbf_workspace* workspace, midbf_operation operation,
                                   int64_t count, const midbf_complex* input, int64_t input_stride,
                                   midbf_complex* output, int64_t output_stride) {
  return apply_in(__func__, workspace, operation, count,
                  {MIDBF_TYPE_COMPLEX_DOUBLE, input, input_stride},
                  {MIDBF_TYPE_COMPLEX_DOUBLE, output, output_stride});
}

midbf_status midbf_workspace_apply_typed(midbf_workspace* workspace, midbf_operation operation,
                                         int64_t count, midbf_type input_type, const void* input,
                                         int64_t input_stride, midbf_type output_type, void* output,
                                         int64_t output_stride) {
  return apply_in(__func__, workspace, operation, count, {input_type, input, input_stride},
                  {output_type, output, output_stride});
}
