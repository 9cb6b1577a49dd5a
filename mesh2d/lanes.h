#pragma once

#include <cstdint>
#include <cstring>

#include "codec/vectorise.h"

namespace snhc {

/// Eight values that the compiler keeps in vector registers: one with AVX2, two with SSE or NEON.
constexpr int kLanes = 8;
using FloatLanes = float __attribute__((vector_size(kLanes * sizeof(float))));
using IntLanes = std::int32_t __attribute__((vector_size(kLanes * sizeof(float))));
using WordLanes = std::uint32_t __attribute__((vector_size(kLanes * sizeof(float))));

constexpr IntLanes kLaneIndex{0, 1, 2, 3, 4, 5, 6, 7};
constexpr FloatLanes kLaneOffset{0, 1, 2, 3, 4, 5, 6, 7};

/// Helpers must be inlined: a call between clones would disagree on where vectors are passed.
#define SNHC_INLINE __attribute__((always_inline)) inline

template <typename Lanes>
SNHC_INLINE Lanes load_lanes(const void* from) {
  Lanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

template <typename Lanes>
SNHC_INLINE void store_lanes(void* to, const Lanes& lanes) {
  std::memcpy(to, &lanes, sizeof lanes);
}

/// A NaN becomes `low`.
SNHC_INLINE FloatLanes clamp_lanes(const FloatLanes& value, float low, float high) {
  const FloatLanes raised = value > low ? value : FloatLanes{} + low;
  return raised < high ? raised : FloatLanes{} + high;
}

SNHC_INLINE FloatLanes to_floats(const IntLanes& value) {
  return __builtin_convertvector(value, FloatLanes);
}

/// Rounds towards zero.
SNHC_INLINE IntLanes to_ints(const FloatLanes& value) {
  return __builtin_convertvector(value, IntLanes);
}

}  // namespace snhc
