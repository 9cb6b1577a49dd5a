#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// Reads "x,y x,y ..." the same way in every locale. Blank text gives no points. Throws DataError
/// if it is malformed.
std::vector<Point> parse_region(std::string_view text);

/// The region as a simple clockwise polygon, without repeated points. It may reach out of the
/// frame. Throws DataError if it has no area, crosses itself or lies outside the frame.
std::vector<Point> check_region(std::span<const Point> points, int width, int height);

/// The largest blob of a mask or alpha plane, holes filled, as a simple clockwise polygon that
/// keeps the points where it bends most. Samples from 128 up are the object. Throws DataError if
/// there are none.
std::vector<Point> outline_of_mask(PlaneSpan<const std::uint8_t> mask);

}  // namespace snhc
