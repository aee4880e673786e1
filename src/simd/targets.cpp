#include "simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/targets.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace midbf::simd::HWY_NAMESPACE {

const char* name() {
  // Highway calls AVX-512 "AVX3".
  if (HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3) return "AVX-512";
  return hwy::TargetName(HWY_TARGET);
}

}  // namespace midbf::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace midbf::simd {

HWY_EXPORT(name);

const char* instruction_set() { return HWY_DYNAMIC_DISPATCH(name)(); }

std::vector<std::int64_t> available_targets() { return hwy::SupportedAndGeneratedTargets(); }

void force_target(std::int64_t target) { hwy::SetSupportedTargetsForTest(target); }

}  // namespace midbf::simd
#endif
