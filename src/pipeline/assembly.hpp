// A factorization in the making: its blocks so far, and the means to try them.
#pragma once

#include <memory>

#include "pipeline/engine.hpp"

namespace midbf {

class Assembly {
 public:
  Assembly(Engine& engine, Context& context);

  // Drops all blocks and their memory, to make room for the next.
  void discard();
  void start_with(const Family& family, const Goal& goal);
  // False if the kernel is not worth cutting. The method is then that which blocks are closest to:
  // per-pair bases, which also come straight from entries.
  bool start_with_partition(const Kernel& kernel, const Goal& goal);
  void add(Block block);
  Reservation& memory() { return memory_; }

  // On whole vectors in the user's order. K takes its input on kColumns, its transpose on kRows.
  void apply(Side input_side, View<const Complex> input, View<Complex> output);
  // How many more vectors the context's allowance pays for.
  double affordable_applies() const;

  Method method() const { return method_; }
  Sum take();

 private:
  void make_workspace(bool for_batch);

  Engine& engine_;
  Context& context_;
  Reservation memory_;
  Reservation batch_memory_;  // what the workspace takes beyond one vector's
  Sum sum_;
  Method method_ = Method::kDense;
  std::unique_ptr<Workspace> workspace_;
  bool tried_batch_ = false;  // in making it
};

// The least of all processes' values.
double least_of_all(double own, Context& context);

}  // namespace midbf
