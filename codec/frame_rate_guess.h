#pragma once

#include <span>

#include "codec/track_info.h"

namespace snhc {

/// The fraction that a rate written in decimals stands for: 29.97 is 30000/1001. `rate` is from
/// 0.001 to 1000.
Fraction rate_fraction(double rate);

/// The rate at which `times` fall on frames, allowing for their rounding and for frames that are
/// left out. There are at least two, in seconds, and they ascend.
Fraction rate_of_times(std::span<const double> times);

inline double per_second(Fraction rate) {
  return static_cast<double>(rate.numerator) / rate.denominator;
}

}  // namespace snhc
