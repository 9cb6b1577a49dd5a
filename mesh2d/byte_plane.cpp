#include "mesh2d/byte_plane.h"

#include <algorithm>
#include <vector>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

using Byte = std::uint8_t;

/// Combines each sample with those `step` before and after it: down, then across.
SNHC_INLINE BytePlane three_taps(const BytePlane& plane, int step, auto combine) {
  const int width = plane.width();
  BytePlane result(width, plane.height());
  std::vector<Byte> padded(width + 2 * step);
  Byte* __restrict line = padded.data() + step;
  for (int y = 0; y < plane.height(); ++y) {
    const Byte* above = plane.row(std::max(y - step, 0));
    const Byte* own = plane.row(y);
    const Byte* below = plane.row(std::min(y + step, plane.height() - 1));
    for (int x = 0; x < width; ++x) line[x] = combine(above[x], own[x], below[x]);
    std::fill_n(line - step, step, line[0]);
    std::fill_n(line + width, step, line[width - 1]);
    Byte* __restrict out = result.row(y);
    for (int x = 0; x < width; ++x) out[x] = combine(line[x - step], line[x], line[x + step]);
  }
  return result;
}

/// Each pass may triple the reach.
SNHC_INLINE BytePlane extreme(const BytePlane& plane, int radius, auto combine) {
  BytePlane result = three_taps(plane, 1, combine);
  for (int reach = 1; reach < radius;) {
    const int step = std::min(2 * reach + 1, radius - reach);
    result = three_taps(result, step, combine);
    reach += step;
  }
  return result;
}

SNHC_VECTORISED void halve_row(const Byte* upper, const Byte* lower, int width,
                               Byte* __restrict out) {
  const std::ptrdiff_t pairs = width / 2;
  for (std::ptrdiff_t x = 0; x < pairs; ++x) {
    out[x] = static_cast<Byte>(
        (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >> 2);
  }
  if (width % 2 == 1) out[pairs] = static_cast<Byte>((upper[width - 1] + lower[width - 1] + 1) / 2);
}

/// `line` has room for a sample before and after the row.
SNHC_VECTORISED void double_row(const Byte* near, const Byte* far, std::ptrdiff_t width,
                                std::uint16_t* __restrict line, Byte* __restrict out) {
  for (std::ptrdiff_t x = 0; x < width; ++x) {
    line[x + 1] = static_cast<std::uint16_t>(3 * near[x] + far[x]);
  }
  line[0] = line[1];
  line[width + 1] = line[width];
  for (std::ptrdiff_t x = 0; x < width; ++x) {
    out[2 * x] = static_cast<Byte>(static_cast<std::uint16_t>(3 * line[x + 1] + line[x] + 8) >> 4);
    out[2 * x + 1] =
        static_cast<Byte>(static_cast<std::uint16_t>(3 * line[x + 1] + line[x + 2] + 7) >> 4);
  }
}

}  // namespace

BytePlane copy_of(ByteView plane) {
  BytePlane result(plane.width, plane.height);
  for (int y = 0; y < plane.height; ++y) std::copy_n(plane.row(y), plane.width, result.row(y));
  return result;
}

BytePlane halved(ByteView plane) {
  BytePlane result((plane.width + 1) / 2, (plane.height + 1) / 2);
  for (int y = 0; y < result.height(); ++y) {
    halve_row(plane.row(2 * y), plane.row(std::min(2 * y + 1, plane.height - 1)), plane.width,
              result.row(y));
  }
  return result;
}

BytePlane doubled(ByteView plane) {
  BytePlane result(2 * plane.width, 2 * plane.height);
  std::vector<std::uint16_t> line(plane.width + 2);
  for (int y = 0; y < result.height(); ++y) {
    const int beside = std::clamp(y / 2 + (y % 2) * 2 - 1, 0, plane.height - 1);
    double_row(plane.row(y / 2), plane.row(beside), plane.width, line.data(), result.row(y));
  }
  return result;
}

BytePlane dilated(const BytePlane& plane, int radius) {
  return extreme(plane, radius, [](Byte a, Byte b, Byte c) { return std::max(a, std::max(b, c)); });
}

BytePlane eroded(const BytePlane& plane, int radius) {
  return extreme(plane, radius, [](Byte a, Byte b, Byte c) { return std::min(a, std::min(b, c)); });
}

BytePlane blurred(const BytePlane& plane) {
  return three_taps(
      plane, 1, [](Byte a, Byte b, Byte c) { return static_cast<Byte>((a + 2 * b + c + 2) >> 2); });
}

}  // namespace snhc
