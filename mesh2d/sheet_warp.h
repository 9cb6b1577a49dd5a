#pragma once

#include <array>

#include "mesh2d/byte_plane.h"

namespace snhc {

/// A plane of which each place follows a share of one shift.
struct Sheet {
  /// For every `spacing` samples of what is drawn, up to one beyond it, and bilinear in between.
  const Plane<float>& shares;
  int spacing;  ///< a power of two
  int margin;   ///< the columns of the plane that lie left of what is drawn
  std::array<float, 2> shift;
};

float sheet_share(const Plane<float>& shares, int spacing, int x, int y);

/// Draws rows `top` up to `bottom` of `to`. Beyond its border `from` repeats.
void warp_sheet(ByteView from, const Sheet& sheet, int top, int bottom, PlaneSpan<std::uint8_t> to);

}  // namespace snhc
