#include "recovery/access/batches.hpp"

#include "kernel/reading.hpp"
#include "recovery/access/work.hpp"

namespace midbf {
namespace {

template <class T, class Fill>
void read_in_batches(const Kernel& kernel, Side side, Indices indices, Context& context,
                     LineSink<T> sink, Buffer<T>& room, const Fill& fill) {
  const Index length = kernel.size(opposite(side));
  // An operator also needs its input, which is as long as the side.
  const Index entries = length + (kernel.access().products ? kernel.size(side) : 0);
  const Index width =
      std::min<Index>(std::max<Index>(kBatchEntries / entries, 1), std::ssize(indices));
  const Reservation memory(context.budget(), static_cast<double>(sizeof(T) * width * entries),
                           "a batch of rows or columns");
  const View<T> values{at_least(room, length * width), length, width, length};
  for (Index first = 0; first < std::ssize(indices); first += width) {
    const Indices batch = indices.subspan(first, std::min(width, std::ssize(indices) - first));
    context.spend(kWorkOf<T> * steps(2 * entries * std::ssize(batch)));
    fill(batch, values.column_range(0, std::ssize(batch)));
    for (Index k = 0; k < std::ssize(batch); ++k) sink(batch[k], values.column(k));
  }
}

}  // namespace

void LineRoom::widen(const Kernel& kernel, const Budget& budget) {
  constexpr Index kAmple = 64;  // times the room: it is then too small to need a reservation
  const Index entries =
      std::min(kBatchEntries, kBatchLines * std::max(kernel.size(kRows), kernel.size(kColumns)));
  if (budget.available() < kAmple * entries * Index{sizeof(Complex)}) return;
  at_least(values, entries);
  if (kernel.access().products) at_least(inputs, entries);
}

void read_kernel_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                       LineSink<Complex> sink) {
  LineRoom room;
  read_kernel_lines(kernel, side, indices, context, sink, room);
}

void read_kernel_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                       LineSink<Complex> sink, LineRoom& room) {
  read_in_batches(kernel, side, indices, context, sink, room.values,
                  [&](Indices batch, View<Complex> out) {
                    read_lines(kernel, side, batch, out, context, room.inputs);
                  });
}

void read_phase_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                      LineSink<double> sink) {
  Buffer<double> room;
  read_in_batches(kernel, side, indices, context, sink, room, [&](Indices batch, View<double> out) {
    read_phase_lines(kernel, side, batch, out, context);
  });
}

void read_amplitude_lines(const Kernel& kernel, Side side, Indices indices, Context& context,
                          LineSink<Complex> sink) {
  Buffer<Complex> room;
  read_in_batches(kernel, side, indices, context, sink, room,
                  [&](Indices batch, View<Complex> out) {
                    read_amplitude_lines(kernel, side, batch, out, context);
                  });
}

}  // namespace midbf
