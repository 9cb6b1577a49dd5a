#pragma once

#include <span>

#include "mesh2d/texture.h"
#include "mesh2d/visibility.h"

namespace snhc {

/// Blends triangles whose texture has alpha into a layer, the farthest first, wherever they lie
/// before what `solid` says that it shows.
void paint_sheer(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
                 const Texture& texture, int level, const Visibility& solid, Plane<Texel>& layer);

}  // namespace snhc
