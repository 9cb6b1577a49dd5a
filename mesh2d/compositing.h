#pragma once

#include "mesh2d/mesh.h"
#include "mesh2d/texture.h"

namespace snhc {

/// Scales the whole layer's opacity.
void fade(float opacity, Plane<Texel>& layer);

/// Lays a layer over the `box` of a picture. The box's corner is on even pixels, and so are its far
/// sides unless they are the picture's.
void lay_over(const Plane<Texel>& layer, const Box& box, const PictureSpan& picture);

}  // namespace snhc
