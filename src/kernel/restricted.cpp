#include "kernel/restricted.hpp"

#include <utility>

namespace midbf {
namespace {

SharedPoints points_among(const Points& all, Indices members) {
  return std::make_shared<const Points>(all.among(members));
}

class RestrictedKernel final : public Kernel {
 public:
  RestrictedKernel(const Kernel& whole, Both<std::vector<Index>> points)
      : Kernel({points_among(whole.points(kRows), points[kRows]),
                points_among(whole.points(kColumns), points[kColumns])}),
        whole_(whole),
        members_(std::move(points)) {}

  Access access() const override { return whole_.access(); }
  void entries(Indices rows, Indices columns, View<Complex> out) const override {
    whole_.entries(in_whole(kRows, rows), in_whole(kColumns, columns), out);
  }
  void phases(Indices rows, Indices columns, View<double> out) const override {
    whole_.phases(in_whole(kRows, rows), in_whole(kColumns, columns), out);
  }
  void amplitudes(Indices rows, Indices columns, View<Complex> out) const override {
    whole_.amplitudes(in_whole(kRows, rows), in_whole(kColumns, columns), out);
  }

 private:
  std::vector<Index> in_whole(Side side, Indices own) const {
    std::vector<Index> indices(own.size());
    std::ranges::transform(own, indices.begin(), [&](Index i) { return members_[side][i]; });
    return indices;
  }

  const Kernel& whole_;
  Both<std::vector<Index>> members_;
};

}  // namespace

SharedKernel restricted(const Kernel& whole, Both<std::vector<Index>> points) {
  return std::make_shared<RestrictedKernel>(whole, std::move(points));
}

}  // namespace midbf
