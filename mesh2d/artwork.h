#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh2d/placement.h"
#include "mesh2d/texture.h"

namespace snhc {

/// R', G', B' and an alpha that is not premultiplied.
using Rgba = std::array<std::uint8_t, 4>;

/// What becomes of a picture whose shape is not its region's.
enum class Fit : std::uint8_t { contain, stretch, cover };

Texel texel_of(const Rgba& colour, const SampleFormat& format);

/// A user's picture, in a video's colours and laid on a region.
class Artwork {
 public:
  /// `pixel_aspect` is the picture's own.
  Artwork(PlaneSpan<const Rgba> picture, float pixel_aspect, const Placement& placement, Fit fit,
          const SampleFormat& format);

  [[nodiscard]] const Texture& texture() const { return texture_; }
  /// Where in the texture the nodes with these origins lie.
  [[nodiscard]] std::vector<Point> texels_at(std::span<const Point> origins) const;

 private:
  Placement placement_;
  Texture texture_;
  Point middle_;  ///< of the texture
  Point extent_;  ///< of the region, in texels
};

}  // namespace snhc
