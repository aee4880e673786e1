// Whole lines of a kernel, passed on one by one from batches of bounded size.
#pragma once

#include "base/context.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

// A batch of this many entries keeps every thread busy, and one of this many lines gets a product
// to full speed. Larger ones would only take memory.
inline constexpr Index kBatchEntries = Index{1} << 22;
inline constexpr Index kBatchLines = 24;

// Receives a line's index and its values.
template <class T>
using LineSink = FunctionRef<void(Index, std::span<const T>)>;

// For whoever reads many batches, because fresh pages cost more than filling them does.
struct LineRoom {
  Buffer<Complex> values;
  Buffer<Complex> inputs;

  // Makes room for the widest batch at once, if memory is ample. Unused pages cost nothing.
  void widen(const Kernel& kernel, const Budget& budget);
};

void read_kernel_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                       LineSink<Complex> sink);
void read_kernel_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                       LineSink<Complex> sink, LineRoom& room);
void read_phase_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                      LineSink<double> sink);
void read_amplitude_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                          LineSink<Complex> sink);

}  // namespace midbf
