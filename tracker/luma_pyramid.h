#pragma once

#include <cstdint>

#include "codec/picture.h"
#include "mesh2d/mesh.h"

namespace snhc {

/// Part of a picture's luma at a smaller scale.
struct LumaLevel {
  int shrink = 1;  ///< pixels of the picture that one of these spans
  Box box;         ///< in this level's pixels
  Plane<float> luma;
};

/// The means of the picture's blocks of shrink x shrink pixels that lie in `region`.
LumaLevel shrunk(PlaneSpan<const std::uint8_t> luma, const Box& region, int shrink);

/// The next coarser level.
LumaLevel halved(const LumaLevel& level);

/// Filters by 1 2 1 across and down.
void blur(PlaneSpan<float> luma);

}  // namespace snhc
