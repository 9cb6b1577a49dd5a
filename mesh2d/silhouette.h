#pragma once

#include <span>
#include <vector>

#include "mesh2d/texture.h"
#include "mesh2d/visibility.h"

namespace snhc {

/// Two neighbouring pixels between whose centres a surface ends in front of something else.
struct SilhouetteCrossing {
  int inside;  ///< offset into the visibility's planes of the pixel on the surface
  int outside;
  std::int32_t triangle;  ///< whose edge it is
  float reach;            ///< from the inside pixel's centre to the edge, 0 to 1
};

/// Finds where a mesh's borders and folds cross the pixel grid.
class SilhouetteFinder {
 public:
  explicit SilhouetteFinder(std::span<const Triangle> triangles);

  /// `triangles` must be those given to the constructor.
  void find(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
            const Visibility& visibility, std::vector<SilhouetteCrossing>& crossings) const;

 private:
  /// For each triangle, the one across the edge from each corner to the next, or kNoTriangle.
  std::vector<std::array<std::int32_t, 3>> neighbours_;
};

/// Anti-aliases silhouettes: each pixel that an edge runs through gets its share of both sides.
void smooth_silhouettes(std::span<const SilhouetteCrossing> crossings, Plane<Texel>& layer);

}  // namespace snhc
