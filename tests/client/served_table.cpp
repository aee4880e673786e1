#include "client/served_table.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>

namespace client {
namespace {

ServedTable& server_of(void* context) { return *static_cast<ServedTable*>(context); }

template <class Value, class Read>
int fill_block(int64_t m, const int64_t* rows, int64_t n, const int64_t* columns, Value* block,
               Read read) {
  for (int64_t j = 0; j < n; ++j) {
    for (int64_t i = 0; i < m; ++i) *block++ = read(rows[i], columns[j]);
  }
  return MIDBF_CALLBACK_OK;
}

auto phase_reader(const ServedTable& server) {
  return [&server, height = server.table.x.size()](int64_t i, int64_t j) {
    const double turns = server.table.phases[i + j * height];
    return server.wrapped ? turns - std::rint(turns) : turns;
  };
}

int serve_phases(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
                 double* block) {
  server_of(context).served += m * n;
  return fill_block(m, rows, n, columns, block, phase_reader(server_of(context)));
}

int serve_entries(void* context, int64_t m, const int64_t* rows, int64_t n, const int64_t* columns,
                  Complex* block) {
  server_of(context).served += m * n;
  const Table& table = server_of(context).table;
  return fill_block(m, rows, n, columns, block, [&, height = table.x.size()](int64_t i, int64_t j) {
    return table.entries[i + j * height];
  });
}

int serve_amplitudes(void* context, int64_t m, const int64_t* rows, int64_t n,
                     const int64_t* columns, Complex* block) {
  const Table& table = server_of(context).table;
  return fill_block(m, rows, n, columns, block,
                    [&](int64_t i, int64_t j) { return table.amplitude(table.x[i], table.xi[j]); });
}

int serve_lines(void* context, midbf_side side, int64_t count, const int64_t* indices,
                double* out) {
  ServedTable& server = server_of(context);
  const int64_t length = side == MIDBF_ROWS ? server.table.xi.size() : server.table.x.size();
  server.served += count * length;
  const auto phase = phase_reader(server);
  for (const int64_t line : std::span(indices, count)) {
    for (int64_t k = 0; k < length; ++k)
      *out++ = side == MIDBF_ROWS ? phase(line, k) : phase(k, line);
  }
  return MIDBF_CALLBACK_OK;
}

template <midbf_operation Operation>
int serve_products(void* context, int64_t count, const Complex* input, Complex* output) {
  ServedTable& server = server_of(context);
  const int64_t length = (Operation == MIDBF_FORWARD ? server.table.xi : server.table.x).size();
  const Vector result = product(server.table, Operation, std::span(input, count * length));
  server.served += std::ssize(result);
  std::ranges::copy(result, output);
  return MIDBF_CALLBACK_OK;
}

}  // namespace

Kernel ServedTable::kernel(Access access) {
  const auto create = [&](auto function, auto... callbacks) {
    return make<midbf_kernel>(function, make_points(table.x).get(), make_points(table.xi).get(),
                              callbacks..., this);
  };
  if (access == Access::kEntries) return create(midbf_kernel_create_entries, serve_entries);
  if (access == Access::kMatvec) {
    return create(midbf_kernel_create_matvec, serve_products<MIDBF_FORWARD>,
                  serve_products<MIDBF_ADJOINT>, MIDBF_ADJOINT);
  }
  if (table.phases.empty()) throw std::invalid_argument("the table has no phase");
  Kernel result = access == Access::kPhase ? create(midbf_kernel_create_phase, serve_phases)
                                           : create(midbf_kernel_create_phase_lines, serve_lines);
  if (table.amplitude) check(midbf_kernel_set_amplitude(result.get(), serve_amplitudes, this));
  return result;
}

Vector product(const Table& table, midbf_operation operation, std::span<const Complex> input) {
  const bool forward = operation == MIDBF_FORWARD;
  const int64_t height = table.x.size();
  const int64_t in = forward ? table.xi.size() : height;
  const int64_t out = forward ? height : table.xi.size();
  const int64_t count = std::ssize(input) / in;
  Vector output(out * count);
  if (std::ssize(input) - std::ranges::count(input, Complex{}) > count) {
    const Complex one = 1;
    const Complex zero = 0;
    const auto form = forward ? CblasNoTrans : CblasConjTrans;
    if (count == 1) {
      cblas_zgemv(CblasColMajor, form, height, table.xi.size(), &one, table.entries.data(), height,
                  input.data(), 1, &zero, output.data(), 1);
    } else {
      cblas_zgemm(CblasColMajor, form, CblasNoTrans, out, count, in, &one, table.entries.data(),
                  height, input.data(), in, &zero, output.data(), out);
    }
    return output;
  }
  // A spike needs only its own line.
  for (int64_t at = 0; at < std::ssize(input); ++at) {
    if (input[at] == 0.0) continue;
    const int64_t line = at % in;
    Complex* sum = &output[at / in * out];
    for (int64_t k = 0; k < out; ++k) {
      sum[k] += input[at] * (forward ? table.entries[k + line * height]
                                     : std::conj(table.entries[line + k * height]));
    }
  }
  return output;
}

}  // namespace client
