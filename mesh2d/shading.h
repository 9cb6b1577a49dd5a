#pragma once

#include <span>

#include "mesh2d/texture.h"
#include "mesh2d/visibility.h"

namespace snhc {

/// Fills `layer`, which gets the shape of the visibility's planes, with each visible triangle's
/// texture, filtered bilinearly and scaled by its gain and opacity. Other pixels are clear.
void shade(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
           const Visibility& visibility, const Texture& texture, int level, Plane<Texel>& layer);

/// Lays a layer over the `box` of a picture. The box's corner is on even pixels, and so are its far
/// sides unless they are the picture's.
void lay_over(const Plane<Texel>& layer, const Box& box, const PictureSpan& picture);

}  // namespace snhc
