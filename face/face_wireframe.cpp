#include "face/face_wireframe.h"

#include "face/face_shape.h"
#include "mesh2d/compositing.h"
#include "mesh2d/visibility.h"
#include "mesh2d/wireframe.h"

namespace snhc {

void draw_face_wireframe(std::span<const DrawnVertex> drawn, const PictureSpan& picture) {
  std::vector<Point> nodes;
  nodes.reserve(kFaceVertexCount);
  for (const DrawnVertex& vertex : drawn.first(kFaceVertexCount))
    nodes.push_back({vertex.x, vertex.y});
  std::vector<Triangle> triangles = skin_triangles();
  std::erase_if(triangles, [&](const Triangle& corners) {
    return !is_drawn(drawn[corners[0]], drawn[corners[1]], drawn[corners[2]]);
  });
  Layer layer;
  layer.clear(bounds_of(nodes, picture.width(), picture.height()));
  if (layer.box.empty()) return;
  draw_wireframe(nodes, triangles, {}, {}, layer);
  lay_over(layer.texels, layer.box, picture);
}

}  // namespace snhc
