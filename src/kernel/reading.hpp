// Reading whole lines of a kernel, one into each column of `out`.
//
// These poll, and use several threads where the kernel allows. Processes share the work and pool
// the result, so all of them must make the same calls, on their calling threads.
#pragma once

#include "base/context.hpp"
#include "kernel/kernel.hpp"

namespace midbf {

// For every kind of access.
void read_lines(const Kernel& kernel, Side side, Indices indices, View<Complex> out,
                Context& context);
// The same, with a buffer that an operator may use for its input.
void read_lines(const Kernel& kernel, Side side, Indices indices, View<Complex> out,
                Context& context, Buffer<Complex>& room);

// With Access::phase and Access::amplitude.
void read_phase_lines(const Kernel& kernel, Side side, Indices indices, View<double> out,
                      Context& context);
void read_amplitude_lines(const Kernel& kernel, Side side, Indices indices, View<Complex> out,
                          Context& context);

template <class T>
using BlockMethod = void (Kernel::*)(Indices, Indices, View<T>) const;

// The loop behind them, for out.rows positions from `first`. With no context, the calling thread
// reads everything and does not poll.
template <class T>
void lines_from_blocks(const Kernel& kernel, BlockMethod<T> read, Side side, Indices indices,
                       View<T> out, Context* context, Index first = 0);

// Gets the lines at stretch.rows positions from `first`, on any thread.
template <class T>
using StretchUser = FunctionRef<void(Index first, View<T> stretch)>;

// Reads lines from blocks without ever holding them whole. The stretches do not depend on threads.
template <class T>
void stream_lines(const Kernel& kernel, BlockMethod<T> read, Side side, Indices indices,
                  Context& context, std::type_identity_t<StretchUser<T>> use);

}  // namespace midbf
