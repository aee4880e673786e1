// Points and kernels.
#include "handles.hpp"
#include "kernel/low_rank.hpp"
#include "linalg/blas.hpp"

using namespace midbf;
using namespace midbf::capi;

namespace {

constexpr Index kLargestFactorRank = 4096;

void expect_ok(int result, const char* name) {
  if (result == MIDBF_CALLBACK_OK) return;
  fail(Status::kCallback, "the ", name, " callback returned ", result,
       "; it must return MIDBF_CALLBACK_OK to go on");
}

template <class T, class Callback>
BlockCallback<T> block_callback(Callback callback, void* context, const char* name) {
  require(callback != nullptr, "`", name, "` is NULL");
  return [=](Indices rows, Indices columns, T* block) {
    expect_ok(call_host(callback, context, std::ssize(rows), rows.data(), std::ssize(columns),
                        columns.data(), block),
              name);
  };
}

ProductCallback product_callback(midbf_matvec_callback callback, void* context, const char* name) {
  require(callback != nullptr, "`", name, "` is NULL");
  return [=](Index count, const Complex* input, Complex* output) {
    expect_ok(call_host(callback, context, count, input, output), name);
  };
}

// An array that is about to be copied. One that the machine cannot hold is refused unread.
View<const double> columns_of(const double* data, Index rows, Index columns, const char* name) {
  const double bytes = 8.0 * static_cast<double>(rows) * static_cast<double>(columns);
  if (bytes > 1e8) Budget(0).require(bytes, text("a copy of `", name, "`"));
  return {array(data, rows * columns, name).data(), rows, columns, rows};
}

View<const double> coordinates_of(Index count, Index dimension, const double* coordinates) {
  in_range(count, 0, kMaxPoints, "count");
  in_range(dimension, 1, kMaxDimension, "dimension");
  return columns_of(coordinates, dimension, count, "coordinates");
}

std::vector<Index> grid_shape(Index count, Index axes, const int64_t* shape) {
  const Indices lengths = array(shape, in_range(axes, 1, kMaxDimension, "axes"), "shape");
  double product = 1;  // which cannot wrap round to `count`
  std::string spelled;
  for (Index axis = 0; axis < axes; ++axis) {
    in_range(lengths[axis], 0, kMaxPoints, text("shape[", axis, "]").c_str());
    product *= static_cast<double>(lengths[axis]);
    spelled += text(axis > 0 ? " x " : "", lengths[axis]);
  }
  require(product == static_cast<double>(count), "`shape` is ", spelled, ", but there are ", count,
          " points; give one for each site of the grid, or give the points without a shape");
  return {lengths.begin(), lengths.end()};
}

Indices indices_in(const int64_t* data, Index count, Index limit, const char* name) {
  const Indices indices = array(data, count, name);
  for (Index i = 0; i < count; ++i) {
    require(indices[i] >= 0 && indices[i] < limit, name, "[", i, "] is ", indices[i],
            ", but there are ", limit, " ", name);
  }
  return indices;
}

midbf_status create(const char* function, const midbf_points* x, const midbf_points* xi,
                    midbf_kernel** kernel, FunctionRef<SharedKernel(Both<SharedPoints>)> make) {
  return guard(function, [&] {
    auto& result = cleared(kernel, "kernel");
    result = new midbf_kernel{make(points_of(x, xi))};
  });
}

}  // namespace

midbf_status midbf_points_create(int64_t count, int64_t dimension, const double* coordinates,
                                 midbf_points** points) {
  return guard(__func__, [&] {
    auto& result = cleared(points, "points");
    result = new midbf_points{
        std::make_shared<const Points>(coordinates_of(count, dimension, coordinates))};
  });
}

midbf_status midbf_points_create_grid(int64_t count, int64_t dimension, const double* coordinates,
                                      int64_t axes, const int64_t* shape, midbf_points** points) {
  return guard(__func__, [&] {
    auto& result = cleared(points, "points");
    const View<const double> columns = coordinates_of(count, dimension, coordinates);
    result =
        new midbf_points{std::make_shared<const Points>(columns, grid_shape(count, axes, shape))};
  });
}

void midbf_points_destroy(midbf_points* points) { delete points; }

midbf_status midbf_kernel_create_phase(const midbf_points* x, const midbf_points* xi,
                                       midbf_phase_callback phase, void* context,
                                       midbf_kernel** kernel) {
  return create(__func__, x, xi, kernel, [&](Both<SharedPoints> points) {
    return make_phase_kernel(std::move(points), block_callback<double>(phase, context, "phase"));
  });
}

midbf_status midbf_kernel_create_entries(const midbf_points* x, const midbf_points* xi,
                                         midbf_entry_callback entries, void* context,
                                         midbf_kernel** kernel) {
  return create(__func__, x, xi, kernel, [&](Both<SharedPoints> points) {
    return make_entry_kernel(std::move(points),
                             block_callback<Complex>(entries, context, "entries"));
  });
}

midbf_status midbf_kernel_create_matvec(const midbf_points* x, const midbf_points* xi,
                                        midbf_matvec_callback forward,
                                        midbf_matvec_callback backward,
                                        midbf_operation backward_operation, void* context,
                                        midbf_kernel** kernel) {
  return create(__func__, x, xi, kernel, [&](Both<SharedPoints> points) {
    require(backward_operation == MIDBF_TRANSPOSE || backward_operation == MIDBF_ADJOINT,
            "`backward_operation` must be MIDBF_TRANSPOSE or MIDBF_ADJOINT");
    return make_operator_kernel(std::move(points), product_callback(forward, context, "forward"),
                                product_callback(backward, context, "backward"),
                                backward_operation == MIDBF_ADJOINT);
  });
}

midbf_status midbf_kernel_create_phase_lines(const midbf_points* x, const midbf_points* xi,
                                             midbf_lines_callback lines, void* context,
                                             midbf_kernel** kernel) {
  return create(__func__, x, xi, kernel, [&](Both<SharedPoints> points) {
    require(lines != nullptr, "`lines` is NULL");
    return make_lines_kernel(std::move(points), [=](Side side, Indices indices, double* out) {
      expect_ok(call_host(lines, context, side, std::ssize(indices), indices.data(), out), "lines");
    });
  });
}

midbf_status midbf_kernel_create_phase_samples(const midbf_points* x, const midbf_points* xi,
                                               int64_t row_count, const int64_t* rows,
                                               const double* row_phases, int64_t column_count,
                                               const int64_t* columns, const double* column_phases,
                                               midbf_kernel** kernel) {
  return create(__func__, x, xi, kernel, [&](Both<SharedPoints> points) {
    const Index m = points[kRows]->size();
    const Index n = points[kColumns]->size();
    in_range(row_count, std::min<Index>(m, 1), m, "row_count");
    in_range(column_count, std::min<Index>(n, 1), n, "column_count");
    return make_samples_kernel(
        std::move(points),
        {indices_in(rows, row_count, m, "rows"), indices_in(columns, column_count, n, "columns")},
        {columns_of(row_phases, n, row_count, "row_phases"),
         columns_of(column_phases, m, column_count, "column_phases")});
  });
}

midbf_status midbf_kernel_create_phase_factors(const midbf_points* x, const midbf_points* xi,
                                               int64_t rank, const double* u, const double* v,
                                               midbf_kernel** kernel) {
  return create(__func__, x, xi, kernel, [&](const Both<SharedPoints>& points) {
    in_range(rank, 0, kLargestFactorRank, "rank");
    return make_factor_kernel(points, columns_of(u, rank, points[kRows]->size(), "u"),
                              columns_of(v, rank, points[kColumns]->size(), "v"));
  });
}

void midbf_kernel_destroy(midbf_kernel* kernel) { delete kernel; }

midbf_status midbf_kernel_set_amplitude(midbf_kernel* kernel, midbf_entry_callback amplitude,
                                        void* context) {
  return guard(__func__, [&] {
    require(given(kernel, "kernel").base->access().phase,
            "only a kernel that is given by its phase takes an amplitude; entries and matvecs "
            "include theirs");
    kernel->amplitude =
        amplitude != nullptr ? block_callback<Complex>(amplitude, context, "amplitude") : nullptr;
  });
}

midbf_status midbf_kernel_set_thread_safe(midbf_kernel* kernel, int thread_safe) {
  return guard(__func__, [&] { given(kernel, "kernel").thread_safe = thread_safe != 0; });
}

midbf_status midbf_kernel_evaluate(const midbf_kernel* kernel, int64_t m, const int64_t* rows,
                                   int64_t n, const int64_t* columns, midbf_complex* block) {
  return guard(__func__, [&] {
    const SharedKernel source = given(kernel, "kernel").value();
    require(source->access().entries,
            "this kernel has no single entries; recover it first with midbf_recover");
    in_range(m, 0, kMaxPoints, "m");
    in_range(n, 0, kMaxPoints, "n");
    const View<Complex> out{array(block, m * n, "block").data(), m, n, m};
    const Indices row_indices = indices_in(rows, m, source->size(kRows), "rows");
    const Indices column_indices = indices_in(columns, n, source->size(kColumns), "columns");
    const SerialBlas serial;
    if (m * n > 0) source->entries(row_indices, column_indices, out);
  });
}
