#include "pipeline/shortfall.hpp"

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
    case Cause::kNotLowRank:
      return "that in many rows and columns the kernel departs from any low-rank phase and "
             "amplitude. Give its entries, and leave the method to the library";
    default:
      return "that tighter settings did not help: the kernel is not smooth enough for them. Leave "
             "the method to the library, and allow it memory for the dense matrix";
  }
}

}  // namespace

Error shortfall(double reached, double tolerance, Cause cause, const std::string& why) {
  return {Status::kTolerance,
          text("the tolerance ", tolerance, " was not met: the error reached is ", reached,
               ". The cause is ", why.empty() ? explanation(cause) : why,
               ". To accept this error, set the option keep_inexact"),
          cause, reached};
}

Error unchecked_edge(Both<Index> place) {
  return {
      Status::kTolerance,
      text("the kernel has an edge or an outlier near row ", place[kRows], ", column ",
           place[kColumns],
           ", so no sample can vouch for the tolerance, and a complete check is needed. It reads "
           "every entry once, which at this size you must ask for: set the option check to "
           "complete. To go without that proof, set it to sampled"),
      Cause::kEdge};
}

}  // namespace midbf
