// What a monitor can ask.
#include "handles.hpp"

using namespace midbf;
using namespace midbf::capi;

midbf_status midbf_progress_get_stage(const midbf_progress* progress, midbf_stage* stage,
                                      double* fraction) {
  return guard(__func__, [&] {
    const Progress& now = given(progress, "progress").value;
    given(stage, "stage") = static_cast<midbf_stage>(now.stage);
    given(fraction, "fraction") = now.fraction;
  });
}

midbf_status midbf_progress_get_overall(const midbf_progress* progress, double* fraction) {
  return guard(__func__,
               [&] { given(fraction, "fraction") = given(progress, "progress").value.overall; });
}

midbf_status midbf_progress_get_forecast(const midbf_progress* progress, double* direct_sums) {
  return guard(__func__, [&] {
    given(direct_sums, "direct_sums") = given(progress, "progress").value.forecast;
  });
}
