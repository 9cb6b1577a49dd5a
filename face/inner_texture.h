#pragma once

#include <span>

#include "face/atlas.h"

namespace snhc {

/// Fills the tiles of a portrait's eyes and mouth. What the reference picture shows of them is
/// copied from it, and the rest is painted in colours that suit it. That picture is the `skin` box
/// of the atlas, and `seen` says where it has each vertex.
void texture_inner_parts(const Head& head, std::span<const DrawnVertex> seen, const Box& skin,
                         const AtlasLayout& layout, Plane<Texel>& atlas);

}  // namespace snhc
