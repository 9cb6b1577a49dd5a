#pragma once

#include "mesh2d/mesh.h"
#include "mesh2d/texture.h"

namespace snhc {

/// Scales the whole layer's opacity.
void fade(float opacity, Plane<Texel>& layer);

/// Lays a layer over the `box` of a picture. The box's corner is on even pixels, and so are its far
/// sides unless they are the picture's.
void lay_over(const Plane<Texel>& layer, const Box& box, const PictureSpan& picture);

void fill_plane(PlaneSpan<std::uint8_t> plane, std::uint8_t value);
void fill_picture(const PictureSpan& picture, Texel colour);

/// Makes the whole picture of a layer, as above, on an opaque colour. If `alpha` has data it is
/// filled too, the colour has the given opacity, and the layer is spent.
void lay_on_colour(Plane<Texel>& layer, const Box& box, Texel colour, std::uint8_t opacity,
                   const PictureSpan& picture, PlaneSpan<std::uint8_t> alpha);

}  // namespace snhc
