// Making factorizations, and asking about them.
#include "handles.hpp"
#include "statistic.hpp"

using namespace midbf;
using namespace midbf::capi;

midbf_status midbf_factorize(const midbf_kernel* kernel, const midbf_options* options,
                             midbf_factorization** factorization) {
  return guard(__func__, [&] {
    auto& result = cleared(factorization, "factorization");
    const SharedKernel source = given(kernel, "kernel").value();
    Context context(options_of(options));
    Factorized made = factorize(*source, context);
    result = new midbf_factorization(std::move(made.factorization));
    if (made.shortfall) throw Error(*made.shortfall);
  });
}

void midbf_factorization_destroy(midbf_factorization* factorization) { delete factorization; }

midbf_status midbf_factorization_get_shape(const midbf_factorization* factorization, int64_t* rows,
                                           int64_t* columns) {
  return guard(__func__, [&] {
    given(rows, "rows") = factorization_of(factorization).sum.shape[kRows];
    given(columns, "columns") = factorization_of(factorization).sum.shape[kColumns];
  });
}

midbf_status midbf_factorization_get_error_estimate(const midbf_factorization* factorization,
                                                    double* error) {
  return guard(__func__, [&] { given(error, "error") = factorization_of(factorization).error; });
}

midbf_status midbf_factorization_get_check(const midbf_factorization* factorization,
                                           midbf_check* check) {
  return guard(__func__, [&] {
    given(check, "check") = static_cast<midbf_check>(factorization_of(factorization).check);
  });
}

midbf_status midbf_factorization_get_method(const midbf_factorization* factorization,
                                            midbf_method* method) {
  return guard(__func__, [&] {
    given(method, "method") = static_cast<midbf_method>(factorization_of(factorization).method);
  });
}

midbf_status midbf_factorization_get_statistic(const midbf_factorization* factorization,
                                               midbf_statistic statistic, int64_t* value) {
  return guard(__func__, [&] {
    given(value, "value") = statistic_of(factorization_of(factorization), statistic);
  });
}

midbf_status midbf_factorization_get_seconds(const midbf_factorization* factorization,
                                             midbf_stage stage, double* seconds) {
  return guard(__func__, [&] {
    given(seconds, "seconds") =
        factorization_of(factorization).seconds[in_range(stage, 0, kStageCount - 1, "stage")];
  });
}
