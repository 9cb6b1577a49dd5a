#include "mesh2d/mesh_painter.h"

#include <utility>

namespace snhc {

MeshPainter::MeshPainter(std::vector<Triangle> triangles)
    : triangles_(std::move(triangles)), silhouettes_(triangles_) {}

void MeshPainter::paint(std::span<const DrawnVertex> vertices, const Texture& texture,
                        float texels_per_pixel, const Box& box) {
  rasterise(vertices, triangles_, box, visibility_);
  shade(vertices, triangles_, visibility_, texture, texture.level_for(texels_per_pixel), layer_);
  silhouettes_.find(vertices, triangles_, visibility_, crossings_);
  smooth_silhouettes(crossings_, layer_);
}

void MeshPainter::paint_over(std::span<const DrawnVertex> vertices, const Texture& texture,
                             float texels_per_pixel, const PictureSpan& picture) {
  const Box box = bounds_within(vertices, {0, 0, picture.width(), picture.height()});
  paint(vertices, texture, texels_per_pixel, box);
  lay_over(layer_, box, picture);
}

}  // namespace snhc
