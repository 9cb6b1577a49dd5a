#include "mesh2d/sheet_warp.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

constexpr int kOne = 256;  // places are in 256ths of a sample

SNHC_INLINE std::uint8_t blend(int a, int b, int c, int d, int right, int low) {
  const int upper = a * kOne + (b - a) * right;
  const int lower = c * kOne + (d - c) * right;
  return static_cast<std::uint8_t>((upper * kOne + (lower - upper) * low + kOne * kOne / 2) >> 16);
}

SNHC_INLINE int inside(int place, int side) { return std::clamp(place, 0, (side - 1) * kOne); }

SNHC_INLINE std::uint8_t sample(ByteView from, int across, int down) {
  const int x = inside(across, from.width);
  const int y = inside(down, from.height);
  const std::uint8_t* at = &from.at(x >> 8, y >> 8);
  const int right = x % kOne > 0 ? 1 : 0;
  const std::ptrdiff_t low = y % kOne > 0 ? from.stride : 0;
  return blend(at[0], at[right], at[low], at[low + right], x % kOne, y % kOne);
}

/// Samples `first` up to `end` of a row, all shifted alike.
SNHC_INLINE void shift_run(ByteView from, int across, int down, int first, int end,
                           std::uint8_t* __restrict out) {
  const int whole = across >> 8;
  const int y = inside(down, from.height);
  const std::uint8_t* upper = from.row(y >> 8);
  const std::uint8_t* lower = y % kOne > 0 ? upper + from.stride : upper;
  const int safe_first = std::clamp(-whole, first, end);
  const int safe_end = std::clamp(from.width - 1 - whole, safe_first, end);
  const int right = across & (kOne - 1);
  for (int x = first; x < safe_first; ++x) out[x] = sample(from, x * kOne + across, down);
  for (int x = safe_first; x < safe_end; ++x) {
    out[x] = blend(upper[x + whole], upper[x + whole + 1], lower[x + whole], lower[x + whole + 1],
                   right, y % kOne);
  }
  for (int x = safe_end; x < end; ++x) out[x] = sample(from, x * kOne + across, down);
}

}  // namespace

float sheet_share(const Plane<float>& shares, int spacing, int x, int y) {
  const auto along = [&](int row) {
    return std::lerp(shares.at(x / spacing, row), shares.at(x / spacing + 1, row),
                     static_cast<float>(x % spacing) / static_cast<float>(spacing));
  };
  return std::lerp(along(y / spacing), along(y / spacing + 1),
                   static_cast<float>(y % spacing) / static_cast<float>(spacing));
}

SNHC_VECTORISED void warp_sheet(ByteView from, const Sheet& sheet, int top, int bottom,
                                PlaneSpan<std::uint8_t> to) {
  const auto [shares, spacing, margin, shift] = sheet;
  using Offset = std::array<int, 2>;
  std::vector<Offset> offsets(shares.width());
  const int halvings = std::countr_zero(static_cast<unsigned>(spacing));
  for (int y = top; y < bottom; ++y) {
    const float low = static_cast<float>(y % spacing) / static_cast<float>(spacing);
    for (int node = 0; node < shares.width(); ++node) {
      const float above = shares.at(node, y / spacing);
      const float share = -kOne * (above + low * (shares.at(node, y / spacing + 1) - above));
      offsets[node] = {margin * kOne + static_cast<int>(share * shift[0]),
                       static_cast<int>(share * shift[1])};
    }
    std::uint8_t* out = to.row(y);
    for (int node = 0, next = 1; node * spacing < to.width; node = next++) {
      const auto [across, down] = offsets[node];
      const bool is_even = offsets[next] == offsets[node];
      while (is_even && next + 1 < shares.width() && offsets[next + 1] == offsets[node]) ++next;
      const int first = node * spacing;
      const int end = std::min(next * spacing, to.width);
      if (is_even && across == margin * kOne && down == 0) {
        std::copy_n(&from.at(margin + first, y), end - first, out + first);
      } else if (is_even) {
        shift_run(from, across, y * kOne + down, first, end, out);
      } else {
        for (int x = first; x < end; ++x) {
          out[x] = sample(
              from, x * kOne + across + ((offsets[next][0] - across) * (x - first) >> halvings),
              y * kOne + down + ((offsets[next][1] - down) * (x - first) >> halvings));
        }
      }
    }
  }
}

}  // namespace snhc
