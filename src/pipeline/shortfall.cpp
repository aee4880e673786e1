// What the user is told when the tolerance cannot be met.
#include "pipeline/pipeline.hpp"

namespace midbf {
namespace {

const char* explanation(Cause cause) {
  switch (cause) {
    case Cause::kRounding:
      return "rounding: double precision does not hold a phase this large any better. Loosen the "
             "tolerance, or subtract large offsets from the points and the phase";
    case Cause::kNoise:
      return "noise: the kernel's own values are no more accurate than that. Loosen the tolerance, "
             "or make the kernel more accurate";
    case Cause::kRankLimit:
      return "the rank limit in the options. Raise it, or leave the rank to the library";
    case Cause::kMemoryLimit:
      return "the memory limit: a more accurate factorization does not fit. Raise the limit";
    case Cause::kTooFewLines:
      return "too few rows and columns of the phase. Give more of them, spread over the points";
    default:
      return "that tighter settings did not help. Check that the kernel gives the same values at "
             "every call, and that the backward callback matches the forward one";
  }
}

}  // namespace

Error shortfall(double reached, double tolerance, Cause cause) {
  return {Status::kTolerance,
          text("the tolerance ", tolerance, " was not met: the error reached is ", reached,
               ". The cause is ", explanation(cause),
               ". To accept this error, set the option keep_inexact"),
          cause, reached};
}

}  // namespace midbf
