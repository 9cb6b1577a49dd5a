#include "mesh2d/mesh_painter.h"

#include <cmath>
#include <utility>

#include "mesh2d/compositing.h"

namespace snhc {
namespace {

/// Each vertex's level is the mean of its triangles', so that levels agree along edges.
std::vector<float> vertex_levels(std::span<const DrawnVertex> vertices,
                                 std::span<const Triangle> triangles) {
  // Bilinear sampling bears a slight shrink, and a blend of two levels blurs.
  constexpr float kSharpening = 0.35F;
  std::vector<float> levels(vertices.size());
  std::vector<float> counts(vertices.size());
  for (const Triangle& triangle : triangles) {
    const DrawnVertex& a = vertices[triangle[0]];
    const DrawnVertex& b = vertices[triangle[1]];
    const DrawnVertex& c = vertices[triangle[2]];
    if (!is_drawn(a, b, c)) continue;
    const RampMaker maker(a, b, c);
    const Ramp u = maker.through(a.u, b.u, c.u);
    const Ramp v = maker.through(a.v, b.v, c.v);
    // The larger singular value: texels a pixel in the direction that shrinks most.
    const float shrink = (std::hypot(u.per_x + v.per_y, v.per_x - u.per_y) +
                          std::hypot(u.per_x - v.per_y, v.per_x + u.per_y)) /
                         2;
    const float level = std::max(0.0F, std::log2(shrink) - kSharpening);
    for (const int corner : triangle) {
      levels[corner] += (level - levels[corner]) / ++counts[corner];
    }
  }
  return levels;
}

}  // namespace

MeshPainter::MeshPainter(std::vector<Triangle> triangles)
    : triangles_(std::move(triangles)), silhouettes_(triangles_) {}

void MeshPainter::paint(std::span<const DrawnVertex> vertices, const Texture& texture,
                        float texels_per_pixel, const Box& box) {
  rasterise(vertices, triangles_, box, visibility_);
  shade(vertices, triangles_, visibility_, texture, texture.level_for(texels_per_pixel), layer_);
  silhouettes_.find(vertices, triangles_, visibility_, crossings_);
  smooth_silhouettes(crossings_, layer_);
}

void MeshPainter::warp(std::span<const DrawnVertex> vertices, const Texture& texture,
                       const Box& box, Plane<Texel>& layer) {
  rasterise(vertices, triangles_, box, visibility_);
  shade_between_levels(vertices, vertex_levels(vertices, triangles_), triangles_, visibility_,
                       texture, layer);
  silhouettes_.find(vertices, triangles_, visibility_, crossings_);
  smooth_silhouettes(crossings_, layer);
}

void MeshPainter::paint_over(std::span<const DrawnVertex> vertices, const Texture& texture,
                             float texels_per_pixel, const PictureSpan& picture) {
  const Box box = bounds_within(vertices, {0, 0, picture.width(), picture.height()});
  paint(vertices, texture, texels_per_pixel, box);
  lay_over(layer_, box, picture);
}

}  // namespace snhc
