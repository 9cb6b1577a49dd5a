#pragma once

#include <cstdint>

#include "codec/picture.h"

// Small filters for masks and pictures. Beyond its border a plane repeats.
namespace snhc {

using BytePlane = Plane<std::uint8_t>;
using ByteView = PlaneSpan<const std::uint8_t>;

BytePlane copy_of(ByteView plane);
/// The means of 2x2 samples; an odd side rounds up.
BytePlane halved(ByteView plane);
/// Twice the size, by linear interpolation.
BytePlane doubled(ByteView plane);

/// The greatest or least sample within `radius` along both axes.
BytePlane dilated(const BytePlane& plane, int radius);
BytePlane eroded(const BytePlane& plane, int radius);
/// Weights 1, 2, 1 along both axes.
BytePlane blurred(const BytePlane& plane);

/// A plane of `combine(samples...)`. All have one size.
template <typename... Planes>
__attribute__((always_inline)) inline BytePlane combined(auto combine, const BytePlane& first,
                                                         const Planes&... others) {
  BytePlane result(first.width(), first.height());
  [&](std::uint8_t* __restrict out, int count, const auto*... in) __attribute__((always_inline)) {
    for (int at = 0; at < count; ++at) out[at] = static_cast<std::uint8_t>(combine(in[at]...));
  }
  (result.row(0), first.width() * first.height(), first.row(0), others.row(0)...);
  return result;
}

}  // namespace snhc
