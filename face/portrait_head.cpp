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

/// Its last row and column fill what it leaves of `area`.
void place_still(const Picture& still, const PictureSpan& area) {
  const auto place = [](const Plane<std::uint8_t>& from, PlaneSpan<std::uint8_t> to) {
    for (int y = 0; y < to.height; ++y) {
      const std::uint8_t* row = from.row(std::min(y, from.height() - 1));
      std::fill(std::copy_n(row, from.width(), to.row(y)), to.row(y) + to.width,
                row[from.width() - 1]);
    }
  };
  place(still.y, area.y);
  place(still.cb, area.cb);
  place(still.cr, area.cr);
}

/// Shrinks the atlas into the picture, from that row of the picture on.
void place_tiles(const Plane<Texel>& atlas, int first_row, Picture& picture) {
  const auto place = [&](int shrink, int shift, Plane<std::uint8_t>& to) {
    for (int y = 2 * first_row / shrink; y < to.height(); ++y) {
      for (int x = 0; x < to.width(); ++x) {
        Texel sum = shrink * shrink / 2;
        for (int at = 0; at < shrink * shrink; ++at) {
          const int column = std::min(x * shrink + at % shrink, atlas.width() - 1);
          sum += atlas.at(column, y * shrink + at / shrink) >> shift & 255;
        }
        to.at(x, y) = static_cast<std::uint8_t>(sum / (shrink * shrink));
      }
    }
  };
  place(2, 0, picture.y);
  place(4, 8, picture.cb);
  place(4, 16, picture.cr);
}

}  // namespace

Head portrait_mesh(const Likeness& likeness) {
  Head head = bare_face(likeness.shape);
  head.place = likeness.place;
  head.rest = likeness.rest;
  add_surround(likeness.outline, head);
  rig_ears(head, kEarReach);
  return head;
}

Head portrait_head(const Likeness& likeness) { return portrait_head_and_atlas(likeness).first; }

std::pair<Head, Picture> portrait_head_and_atlas(const Likeness& likeness) {
  const Picture still = decode_still(likeness.still, kLargestStill);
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
  enlarge_texels(still.view(), {0, 0, still.width(), still.height()}, atlas.span());
  texture_inner_parts(head, seen, skin, layout, atlas);

  Picture picture(atlas.width() / 2, atlas.height() / 2);
  const int first_tile_row = layout.tile(Part::left_eye).top / 2;
  place_still(still, picture.span().crop(0, 0, picture.width(), first_tile_row));
  place_tiles(atlas, first_tile_row, picture);
  enlarge_texels(picture.view(), {0, 0, picture.width(), picture.height()}, atlas.span());
  head.texture = Texture(std::move(atlas), kOversampling);
  return {std::move(head), std::move(picture)};
}

}  // namespace snhc
