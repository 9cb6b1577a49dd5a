#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/picture.h"
#include "mesh2d/mesh_frame.h"

namespace snhc {

/// What equal pictures score, in dB, so that a mean stays finite.
constexpr double kMaxPsnr = 100;

using LumaView = PlaneSpan<const std::uint8_t>;

/// Both planes must have the same size.
double psnr(const LumaView& a, const LumaView& b);

/// Over the pixels whose centres lie in the convex hull of `points`; nothing if there are none.
std::optional<double> psnr_in_hull(const LumaView& a, const LumaView& b, std::vector<Point> points);

}  // namespace snhc
