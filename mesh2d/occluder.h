#pragma once

#include "mesh2d/byte_plane.h"

namespace snhc {

/// Y', Cb and Cr, all of one size.
struct ColourPlanes {
  BytePlane y;
  BytePlane cb;
  BytePlane cr;
};

/// Masks of 0 and 255, of the pictures' size.
struct OccluderHints {
  const BytePlane& object;
  const BytePlane& hidden;   ///< the triangles that the tracker could not see
  const BytePlane& earlier;  ///< the last frame's result
};

/// A mask, 255 where something is in front of an object. `expected` is how the object would look in
/// this place and light.
BytePlane find_occluder(const ColourPlanes& seen, const ColourPlanes& expected,
                        const OccluderHints& hints);

}  // namespace snhc
