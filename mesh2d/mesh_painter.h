#pragma once

#include <span>
#include <vector>

#include "mesh2d/shading.h"
#include "mesh2d/silhouette.h"

namespace snhc {

/// Draws one textured mesh, again and again: depth test, filtered texture, smooth silhouettes.
class MeshPainter {
 public:
  explicit MeshPainter(std::vector<Triangle> triangles);

  /// Paints the part of the mesh inside `box` into the layer.
  void paint(std::span<const DrawnVertex> vertices, const Texture& texture, float texels_per_pixel,
             const Box& box);

  /// Paints a mesh that may shrink unevenly: each part is filtered as much as it shrinks, with no
  /// step from place to place or frame to frame. Gain and opacity are ignored.
  void warp(std::span<const DrawnVertex> vertices, const Texture& texture, const Box& box,
            Plane<Texel>& layer);

  /// Paints the mesh and lays it over a picture.
  void paint_over(std::span<const DrawnVertex> vertices, const Texture& texture,
                  float texels_per_pixel, const PictureSpan& picture);

  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
  /// These describe the latest painting.
  [[nodiscard]] const Plane<Texel>& layer() const { return layer_; }
  [[nodiscard]] Plane<Texel>& layer() { return layer_; }
  [[nodiscard]] const Visibility& visibility() const { return visibility_; }
  [[nodiscard]] const std::vector<SilhouetteCrossing>& crossings() const { return crossings_; }

 private:
  std::vector<Triangle> triangles_;
  SilhouetteFinder silhouettes_;
  Visibility visibility_;
  Plane<Texel> layer_;
  std::vector<SilhouetteCrossing> crossings_;
};

}  // namespace snhc
