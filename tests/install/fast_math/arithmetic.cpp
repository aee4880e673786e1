// Succeeds if arithmetic is as the library needs it.
#include <limits>

#include "base/turns.hpp"

int main() {
  const volatile double fraction = 2.25;
  const volatile double missing = std::numeric_limits<double>::quiet_NaN();
  const volatile double large = 1e200;
  const midbf::Complex one = midbf::Complex(large, large) / midbf::Complex(large, large);
  return midbf::whole_turns(fraction) == 2 && !std::isfinite(missing) && one == 1.0 ? 0 : 1;
}
