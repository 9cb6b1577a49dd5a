#include "face/portrait_head.h"

#include <cmath>

#include "codec/error.h"
#include "codec/still_image.h"
#include "face/atlas.h"
#include "face/bare_face.h"
#include "face/inner_texture.h"
#include "face/posing.h"
#include "face/surround.h"

namespace snhc {
namespace {

constexpr int kLargestStill = 1024;
constexpr float kOversampling = 2;
constexpr float kMostTexelsPerCm = 64;
constexpr float kEarReach = 4;

}  // namespace

Head portrait_mesh(const Likeness& likeness) {
  Head head = bare_face(likeness.shape);
  head.place = likeness.place;
  head.rest = likeness.rest;
  add_surround(likeness.outline, head);
  rig_ears(head, kEarReach);
  return head;
}

Head portrait_head(const Likeness& likeness) {
  const Picture still = decode_still(likeness.still);
  if (std::max(still.width(), still.height()) > kLargestStill) {
    throw DataError("the head's picture is over " + std::to_string(kLargestStill) +
                    " pixels on a side");
  }
  const Box skin{0, 0, static_cast<int>(kOversampling) * still.width(),
                 static_cast<int>(kOversampling) * still.height()};
  const Box& window = likeness.window;
  Camera camera = likeness.camera;
  camera.centre -= Vec2(static_cast<float>(window.left), static_cast<float>(window.top));
  camera =
      camera.scaled({share_of(skin.width, window.width), share_of(skin.height, window.height)});

  Head head = portrait_mesh(likeness);
  std::vector<Vec3> posed;
  std::vector<DrawnVertex> seen;
  pose_vertices(head, head.rest, posed);
  project_vertices(head, head.rest, posed, camera, seen);
  const Vec2 last_texel(static_cast<float>(skin.width) - 0.5F,
                        static_cast<float>(skin.height) - 0.5F);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (is_inner(head.parts[vertex])) continue;
    const Vec2 texel(seen[vertex].x, seen[vertex].y);
    head.uv[vertex] = texel.allFinite() ? texel : last_texel;
  }

  const float density = std::sqrt(camera.focal.prod()) / -head.place.z();
  const AtlasLayout layout(skin.width, skin.height, std::clamp(density, 1.0F, kMostTexelsPerCm));
  layout.place_inner_parts(head);
  Plane<Texel> atlas = layout.blank();
  fill_texels(still.view(), atlas.span().crop(0, 0, skin.width, skin.height));
  texture_inner_parts(head, seen, skin, layout, atlas);
  head.texture = Texture(std::move(atlas), kOversampling);
  return head;
}

}  // namespace snhc
