#pragma once

#include <cstdint>

namespace snhc {

/// Halves round away from zero. `divisor` must be positive.
constexpr std::int64_t rounded_quotient(std::int64_t value, std::int64_t divisor) {
  return (value + (value < 0 ? -divisor : divisor) / 2) / divisor;
}

}  // namespace snhc
