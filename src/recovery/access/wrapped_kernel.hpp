// A kernel known by its complex values, seen as wrapped phases and magnitudes (Scenarios 1 and 2).
//
// Masked points are left out, and the live ones are numbered from 0. Every line is divided by the
// root row and the root column, which fixes the gauge, and is read at most once.
#pragma once

#include <map>
#include <optional>

#include "recovery/access/batches.hpp"
#include "recovery/access/lines.hpp"
#include "recovery/access/plan.hpp"

namespace midbf {

struct Reading {
  // The noise does not fade with the amplitude, so the weakest entries have no phase to read.
  bool noisy_when_weak = false;
  // Read the phase of K^2, which does not jump where a real amplitude changes sign.
  bool squared = false;
};

// The order in which a tree should take the edges, so that the way to a strong point does not lead
// through weak ones. Edges of about equal strength keep their order.
std::vector<Edge> strong_first(std::vector<Edge> edges, std::span<const double> strengths);

class WrappedKernel {
 public:
  // A line whose magnitudes are within `flatness` of the root lines' product counts as separable.
  WrappedKernel(const Kernel& kernel, const Plan& plan, Reading reading, double flatness,
                Context& context);

  bool is_zero() const { return live_[kRows].empty(); }
  const Reading& reading() const { return reading_; }
  Both<Index> sizes() const { return {std::ssize(live_[kRows]), std::ssize(live_[kColumns])}; }
  Indices live(Side side) const { return live_[side]; }
  // Its edges are sorted by length.
  const Graph& graph(Side side) const { return graphs_[side] ? *graphs_[side] : plan_.graph(side); }
  const Path& path(Side side) const { return paths_[side]; }
  Index root(Side side) const { return paths_[side].root(); }
  // s(i) t(j) equals K on the root row and the root column.
  const Both<std::vector<Complex>>& scales() const { return scales_; }

  // Entries below the floor have no phase. Unless it is 0, the strengths are |s| and |t|.
  double floor() const { return floor_; }
  double noise_floor() const { return noise_floor_; }  // the same where noise was seen, and else 0
  std::span<const double> strengths(Side side) const { return strengths_[side]; }

  // Reads those of the lines that have not been read, in one batch.
  void fetch(Side side, Indices indices);
  void release_room() { room_ = {}; }
  Indices fetched(Side side) const { return fetched_[side]; }

  // In turns, modulo 1, and NaN where an entry is too weak to have one. Whoever unwraps a line
  // takes it out.
  Lines<double>& phases() { return *phases_; }
  // |K / (s t)|, for those of the lines that are not separable.
  Lines<double>& magnitudes() { return *magnitudes_; }

 private:
  const Buffer<Complex>& raw_line(Side side, Index index);
  std::optional<Both<Index>> choose_roots();
  double find_noise(Side side, Both<Index> roots);
  void keep_live(Side side, Both<Index> roots);
  void split(Side side, Index index, std::span<const Complex> line);

  const Kernel& kernel_;
  const Plan& plan_;
  Context& context_;
  Reading reading_;
  double flatness_;
  double floor_ = 0;
  double noise_floor_ = 0;
  Both<std::map<Index, Buffer<Complex>>> raw_;  // lines read before the roots were settled
  Both<std::vector<Index>> live_;
  Both<std::optional<Graph>> graphs_;  // where there is a mask
  Both<Path> paths_;
  Both<std::vector<Complex>> scales_;
  Both<std::vector<Complex>> inverses_;
  Both<std::vector<double>> strengths_;
  Both<std::vector<Index>> fetched_;
  std::optional<Lines<double>> phases_;
  std::optional<Lines<double>> magnitudes_;
  LineRoom room_;
  Reservation memory_;
};

}  // namespace midbf
