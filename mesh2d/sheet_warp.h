#pragma once

#include <array>

#include "mesh2d/byte_plane.h"

// A sheet is a plane of which each place follows a share of one shift. The shares are given every
// `spacing` samples (a power of two), up to one beyond the plane, and are bilinear in between.
namespace snhc {

/// What is bared at the border is filled from this far inside, since the last rows are often black.
constexpr int kSheetBorder = 3;

float sheet_share(const Plane<float>& shares, int spacing, int x, int y);

/// Draws rows `top` up to `bottom` of `to`, which has the size of `from`.
void warp_sheet(ByteView from, const Plane<float>& shares, int spacing,
                const std::array<float, 2>& shift, int top, int bottom, PlaneSpan<std::uint8_t> to);

}  // namespace snhc
