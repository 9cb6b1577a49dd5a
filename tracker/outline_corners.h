#pragma once

#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// The indices, in order, of the corners that a polygon needs to stay within `tolerance` pixels of
/// itself (Douglas and Peucker's method). If that takes more than `most`, those where it bends
/// most. There are at least three, and the polygon that they make may cross itself.
std::vector<int> main_corners(std::span<const Point> polygon, float tolerance, int most);

}  // namespace snhc
