#pragma once

#include <span>

#include "mesh2d/texture.h"
#include "mesh2d/visibility.h"

namespace snhc {

/// Fills `layer`, which gets the shape of the visibility's planes, with each visible triangle's
/// texture, filtered bilinearly and scaled by its gain and opacity. Other pixels are clear.
void shade(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
           const Visibility& visibility, const Texture& texture, int level, Plane<Texel>& layer);

/// The same with no gain or opacity. Each vertex has a level of the texture, which need not be
/// whole, and each pixel blends the two levels nearest to its own.
void shade_between_levels(std::span<const DrawnVertex> vertices, std::span<const float> levels,
                          std::span<const Triangle> triangles, const Visibility& visibility,
                          const Texture& texture, Plane<Texel>& layer);

constexpr int kUnitGain = 128;

/// Scales each texel's light by `gain` / kUnitGain and its opacity by `opacity` / 255. Both planes
/// are no smaller than the layer less its spare lanes. `black` is the luma that light leaves alone.
void relight(PlaneSpan<const std::uint8_t> gain, PlaneSpan<const std::uint8_t> opacity, float black,
             Plane<Texel>& layer);

}  // namespace snhc
