#include "world.hpp"

#include <functional>

namespace client {

int rank_in(MPI_Comm comm) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

int size_of(MPI_Comm comm) {
  int size = 0;
  MPI_Comm_size(comm, &size);
  return size;
}

double combined(double value, MPI_Op how, MPI_Comm comm) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, how, comm);
  return value;
}

Slice slice(int64_t length, Split split, MPI_Comm comm) {
  const int64_t ranks = size_of(comm);
  const auto start = [&](int64_t rank) -> int64_t {
    if (split == Split::kEven) return length * rank / ranks;
    if (split == Split::kGrowing) return length * rank * rank / (ranks * ranks);
    return rank >= (split == Split::kAllOnFirst ? 1 : ranks) ? length : 0;
  };
  return {start(rank_in(comm)), start(rank_in(comm) + 1) - start(rank_in(comm))};
}

Spread::Spread(const Problem& problem, const Kernel& kernel, const Options& options,
               Split row_split, Split column_split, MPI_Comm comm)
    : problem(problem),
      comm(comm),
      rows(slice(problem.x.size(), row_split, comm)),
      columns(slice(problem.xi.size(), column_split, comm)) {
  midbf_mpi_factorization* made = nullptr;
  status = midbf_mpi_factorize(comm, kernel.get(), options.get(), rows.size, columns.size, &made);
  handle.reset(made);
}

int64_t Spread::statistic(midbf_statistic which) const {
  int64_t value = 0;
  check(midbf_mpi_factorization_get_statistic(get(), which, &value));
  return value;
}

midbf_method Spread::method() const {
  midbf_method value = MIDBF_METHOD_AUTO;
  check(midbf_mpi_factorization_get_method(get(), &value));
  return value;
}

double Spread::error_estimate() const {
  double value = 0;
  check(midbf_mpi_factorization_get_error_estimate(get(), &value));
  return value;
}

Vector Spread::apply(midbf_operation operation, const Vector& input) const {
  const bool forward = operation == MIDBF_FORWARD;
  const Slice in = forward ? columns : rows;
  const Slice out = forward ? rows : columns;
  const Vector given(input.begin() + in.first, input.begin() + in.first + in.size);
  Vector made(out.size, 42);
  check(midbf_mpi_factorization_apply(get(), operation, 1, given.data(), in.size, made.data(),
                                      out.size));
  Vector output(forward ? problem.x.size() : problem.xi.size());
  std::ranges::copy(made, output.begin() + out.first);
  MPI_Allreduce(MPI_IN_PLACE, output.data(), static_cast<int>(2 * output.size()), MPI_DOUBLE,
                MPI_SUM, comm);
  return output;
}

double Spread::true_error(midbf_operation operation) const {
  const Vector f =
      problems::random_vector(operation == MIDBF_FORWARD ? problem.xi.size() : problem.x.size());
  const Vector g = apply(operation, f);
  const std::vector<int64_t> sampled = problems::random_indices(std::ssize(g), 96);
  const Slice share = slice(std::ssize(sampled), Split::kEven, comm);
  const auto own = std::span(sampled).subspan(share.first, share.size);
  const Vector exact = direct_sum(problem, static_cast<problems::Op>(operation), f, own);
  double wrong = 0;
  double size = 0;
  for (int64_t i = 0; i < share.size; ++i) {
    wrong += std::norm(g[own[i]] - exact[i]);
    size += std::norm(exact[i]);
  }
  wrong = combined(wrong, MPI_SUM, comm);
  size = combined(size, MPI_SUM, comm);
  return wrong == 0 ? 0 : std::sqrt(wrong / size);
}

void Spread::expect_accurate(double tolerance) const {
  check(status);
  for (const midbf_operation operation : {MIDBF_FORWARD, MIDBF_TRANSPOSE, MIDBF_ADJOINT}) {
    EXPECT_LE(true_error(operation), tolerance) << "operation " << operation;
  }
  EXPECT_LE(error_estimate(), tolerance);
  EXPECT_EQ(error_estimate(), combined(error_estimate(), MPI_MAX, comm));
}

Options rank_options(double tolerance, midbf_method method) {
  Options options = make_options(tolerance, method);
  check(midbf_options_set_threads(options.get(), 1));
  return options;
}

testing::AssertionResult all_fail(midbf_status status, midbf_status expected,
                                  const std::string& part) {
  const std::string message = midbf_last_message();
  const auto digest = static_cast<double>(std::hash<std::string>()(message) % 1000003);
  const bool alike = combined(digest, MPI_MAX) == digest;
  if (alike && status == expected && message.find(part) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "rank " << rank_in() << " got " << status << ": " << message;
}

}  // namespace client
