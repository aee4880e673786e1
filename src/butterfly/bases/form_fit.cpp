// Samples of a sorted form, and the shared bases that are fitted to them.
#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <vector>

#include "base/turns.hpp"
#include "butterfly/bases/joint_field.hpp"
#include "butterfly/bases/sorted_form.hpp"
#include "butterfly/form/butterfly.hpp"
#include "linalg/blas.hpp"
#include "linalg/rounding.hpp"
#include "simd/product.hpp"
#include "simd/waves.hpp"

namespace midbf {
namespace {

// Some near points, with their phase factors less an origin as simd::Waves takes them.
struct NearPoints {
  Index count;
  Matrix<double> lanes;
  // What takes a far point's amplitude factors, as real numbers, to the real part of the amplitude,
  // and to the imaginary part if it has one.
  std::vector<Matrix<double>> amplitude;

  NearPoints(const SortedForm& form, Side side, Indices points, std::span<const double> origin)
      : count(std::ssize(points)), lanes(plane_stride(count, false), form.rank()) {
    for (Index i = 0; i < count; ++i) {
      const auto own = form.factors(side).column(points[i]);
      for (Index q = 0; q < std::ssize(own); ++q) lanes(i, q) = own[q] - origin[q];
    }
    if (form.amplitude_rank() == 0) return;
    const Index parts = form.complex_amplitude() ? 2 : 1;
    for (Index k = 0; k < parts; ++k) {
      amplitude.emplace_back(lanes.rows(), parts * form.amplitude_rank());
    }
    for (Index i = 0; i < count; ++i) {
      for (Index q = 0; q < form.amplitude_rank(); ++q) {
        const Complex factor = form.amplitude(side)(q, points[i]);
        amplitude[0](i, parts * q) = factor.real();
        if (parts == 1) continue;
        amplitude[0](i, 2 * q + 1) = -factor.imag();
        amplitude[1](i, 2 * q) = factor.imag();
        amplitude[1](i, 2 * q + 1) = factor.real();
      }
    }
  }
};

class FormSampler {
 public:
  FormSampler(const SortedForm& form, Side far, int far_depth, bool exact)
      : form_(form), far_(far), far_depth_(far_depth), exact_(exact) {}

  // Room for a real and an imaginary column for each far point. It lasts until the next call.
  View<double> room(Index near, Index far) {
    const Index width = round_up(near, simd::kLanes<double>);
    return {at_least(waves_, 2 * width * far), near, 2 * far, width};
  }

  void sample(const NearPoints& near, Indices far, View<double> out) {
    const Index rank = form_.rank();
    const Index count = std::ssize(far);
    const View<double> points{at_least(offsets_, rank * count), rank, count, rank};
    form_.offsets(far_, far_depth_, far, points);
    simd::evaluate(simd::Waves<double, double>{.rank = rank,
                                               .lanes = near.lanes.data(),
                                               .lane_stride = near.lanes.rows(),
                                               .width = out.stride,
                                               .points = points.data,
                                               .point_stride = rank,
                                               .rank_stride = 1,
                                               .count = count,
                                               .exact = exact_,
                                               .out = out.data});
    if (!near.amplitude.empty()) weigh(near, far, out);
  }

 private:
  void weigh(const NearPoints& near, Indices far, View<double> waves) {
    const Matrix<Complex> factors = select_columns(form_.amplitude(far_).view(), far);
    const Index parts = std::ssize(near.amplitude);
    const Index size = waves.stride * factors.columns();
    double* const weights = at_least(weights_, parts * size);
    for (Index k = 0; k < parts; ++k) {
      simd::multiply(simd::Product<double>{.rows = factors.columns(),
                                           .inner = near.amplitude[k].columns(),
                                           .width = waves.stride,
                                           .a = reinterpret_cast<const double*>(factors.data()),
                                           .a_row_stride = 2 * factors.rows(),
                                           .a_inner_stride = 2 / parts,
                                           .b = near.amplitude[k].data(),
                                           .b_stride = near.amplitude[k].rows(),
                                           .c = weights + k * size,
                                           .c_stride = waves.stride});
    }
    simd::weigh(waves.data, factors.columns(), waves.stride, weights,
                parts == 2 ? weights + size : nullptr);
  }

  const SortedForm& form_;
  Side far_;
  int far_depth_;
  bool exact_;
  Buffer<double> offsets_;
  Buffer<double> waves_;
  Buffer<double> weights_;
};

Indices box_of(const FitTask& task, Index box) {
  return box == 0 ? task.candidates : task.congruent[box - 1];
}

// Where each box of the task differs from their mean, by a few residual phases across it.
std::vector<Signature> box_places(const SortedForm& form, FitTask& task) {
  std::vector<Signature> places(task.congruent.size() + 1);
  if (task.congruent.empty() || task.candidates.empty()) return places;
  const Matrix<double>& factors = form.factors(task.side);
  std::vector<Index> far;
  task.far.add_stretch(far, 0, std::ssize(places[0]), task.random);
  Matrix<double> offsets(form.rank(), std::ssize(far));
  form.offsets(opposite(task.side), task.far.depth, far, offsets);
  std::vector<double> turns(places.size());
  for (Index q = 0; q < std::ssize(far); ++q) {
    const Index from = task.random.below(std::ssize(task.candidates));
    const Index to = task.random.below(std::ssize(task.candidates));
    for (Index box = 0; box < std::ssize(turns); ++box) {
      turns[box] = dot(factors.column(box_of(task, box)[to]), offsets.column(q)) -
                   dot(factors.column(box_of(task, box)[from]), offsets.column(q));
    }
    const double mean = std::reduce(turns.begin(), turns.end()) / static_cast<double>(turns.size());
    for (Index box = 0; box < std::ssize(turns); ++box) {
      places[box][q] = static_cast<float>(std::clamp(turns[box] - mean, -1e8, 1e8));
    }
  }
  return places;
}

// The sampler of a fit. Its near points are numbered within a box, and its far points are those of
// a JointField.
class JointSampler {
 public:
  JointSampler(const SortedForm& form, const FitTask& task, const JointField& joint)
      : form_(form),
        task_(task),
        joint_(joint),
        sampler_(form, opposite(task.side), task.far.depth,
                 task.rule.error < 3 * simd::kShortWaveError) {}

  View<const double> operator()(Indices near, Indices far) {
    if (!std::ranges::equal(near, near_)) {
      near_.assign(near.begin(), near.end());
      known_.clear();
    }
    const View<double> samples = sampler_.room(std::ssize(near), std::ssize(far));
    for (Index next = 0; next < std::ssize(far);) {
      const Index first = next;
      const Index box = joint_.box(far[first]);
      run_.clear();
      for (; next < std::ssize(far) && joint_.box(far[next]) == box; ++next) {
        run_.push_back(joint_.point(far[next]));
      }
      sampler_.sample(points_of(box), run_, samples.column_range(2 * first, 2 * (next - first)));
    }
    return samples;
  }

 private:
  const NearPoints& points_of(Index box) {
    if (const auto found = known_.find(box); found != known_.end()) return found->second;
    if (std::ssize(known_) > JointField::kFittedBoxes) known_.clear();
    const std::vector<Index> points = pick(box_of(task_, box), near_);
    const auto origin = form_.factors(task_.side).column(points.front());
    return known_.try_emplace(box, form_, task_.side, points, origin).first->second;
  }

  const SortedForm& form_;
  const FitTask& task_;
  const JointField& joint_;
  FormSampler sampler_;
  std::vector<Index> near_;
  std::unordered_map<Index, NearPoints> known_;  // by box, for `near_`
  std::vector<Index> run_;
};

}  // namespace

// Random combinations need more oversampling than points do. Entries are cheap beside an ID, so
// more far points save more refits than they cost.
FitRule SortedForm::rule(Index expected_rank) const {
  return {.expected_rank = expected_rank,
          .parts = 2,
          .oversampling = 3.5,
          .folding = 2,
          .checks = 3,
          // The phase, its sine and cosine, and the amplitude.
          .entry_work =
              static_cast<double>(rank() + 32 + (complex_amplitude() ? 8 : 2) * amplitude_rank()),
          .smooth = true};
}

Basis SortedForm::fit(FitTask task, OnCaller /*on_caller*/) const {
  const JointField joint(task.far, box_places(*this, task), task.random);
  // A class is tried mostly on its hardest pairs, and each is only a small part of its line.
  constexpr Slack kClassSlack{2.4, 24};
  if (!task.congruent.empty()) task.rule.slack = kClassSlack;
  JointSampler joint_sampler(*this, task, joint);
  const auto sampler = [&](Indices near, Indices far) {
    context_.poll();
    context_.spend(task.rule.entry_work * static_cast<double>(near.size() * far.size()));
    return joint_sampler(near, far);
  };
  const auto hints = [&](Indices, Indices fitted, View<const double>) {
    return joint.roll_call(std::ssize(fitted), task.random);
  };
  Interpolation<double> id = fit_checked<double>(sampler, all_indices(std::ssize(task.candidates)),
                                                 joint.field(), hints, task.rule, task.random);
  context_.spend(id_work(std::ssize(task.candidates), id.rank(), task.rule));
  if (task.rule.missed != nullptr) {
    for (Index& pair : *task.rule.missed) pair = joint.point(pair);
  }
  double rounding = 0;
  if (task.storage == Storage::kCompensated && id.matrix.size() > 0) {
    constexpr Index kFarPoints = 12;
    std::vector<Index> far;
    add_random(far, kFarPoints, joint.field().range, task.random);
    rounding = round_to_single(sampler(Indices(id.order).first(id.rank()), far), id.matrix);
  }
  return {std::move(id.order), id.rank(),
          to_numbers<double>(id.matrix, task.storage != Storage::kDouble), rounding};
}

Matrix<Complex> SortedForm::block(const Both<BoxSkeleton>& pair, OnCaller /*on_caller*/) const {
  context_.poll();
  const auto& [rows, columns] = pair;
  const auto origin = centre(kRows, rows.depth, rows.box);
  FormSampler sampler(*this, kColumns, columns.depth, true);
  const View<double> waves = sampler.room(std::ssize(rows.points), std::ssize(columns.points));
  sampler.sample({*this, kRows, rows.points, origin}, columns.points, waves);
  const Complex turn = cis(-dot(origin, centre(kColumns, columns.depth, columns.box)));
  Matrix<Complex> result(std::ssize(rows.points), std::ssize(columns.points));
  for (Index j = 0; j < result.columns(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) {
      result(i, j) = times(turn, {waves(i, 2 * j), waves(i, 2 * j + 1)});
    }
  }
  return result;
}

}  // namespace midbf
