#include "mesh2d/texture_code.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "codec/still_image.h"
#include "mesh2d/compositing.h"
#include "mesh2d/hole_fill.h"
#include "mesh2d/mesh_warp.h"

namespace snhc {
namespace {

/// Texels round the mesh that the filters of a renderer reach.
constexpr float kMargin = 3;
constexpr std::size_t kLeastBudget = 4000;
constexpr std::size_t kMostBudget = 1 << 20;

/// Marks each row from the first to the last place where the triangle comes near it.
void mark(const std::array<Point, 3>& corners, Plane<std::uint8_t>& keep) {
  const auto within = [](float value, int size) {
    return static_cast<int>(std::clamp(value, 0.0F, static_cast<float>(size)));
  };
  const auto [top, bottom] = std::minmax({corners[0].y, corners[1].y, corners[2].y});
  const int end = within(std::ceil(bottom + kMargin), keep.height());
  for (int y = within(top - kMargin, keep.height()); y < end; ++y) {
    const float above = static_cast<float>(y) - kMargin;
    const float below = static_cast<float>(y + 1) + kMargin;
    float left = std::numeric_limits<float>::max();
    float right = -left;
    for (int edge = 0; edge < 3; ++edge) {
      const Point from = corners[edge];
      const Point to = corners[(edge + 1) % 3];
      if (std::max(from.y, to.y) < above || std::min(from.y, to.y) > below) continue;
      for (const Point& corner : {from, to}) {
        const float cut = std::clamp(corner.y, above, below) - corner.y;
        const float x = cut == 0 ? corner.x : corner.x + cut / (to.y - from.y) * (to.x - from.x);
        left = std::min(left, x);
        right = std::max(right, x);
      }
    }
    const int first = within(left - kMargin, keep.width());
    std::fill_n(keep.row(y) + first, within(std::ceil(right + kMargin), keep.width()) - first, 255);
  }
}

Picture flattened(const MeshFrame& key) {
  const Box& window = key.texture->window;
  Picture picture = key.texture->picture;
  const float across = static_cast<float>(picture.width()) / static_cast<float>(window.width);
  const float down = static_cast<float>(picture.height()) / static_cast<float>(window.height);
  const auto texel = [&](int node) {
    return Point{(key.nodes[node].x - static_cast<float>(window.left)) * across,
                 (key.nodes[node].y - static_cast<float>(window.top)) * down};
  };
  Plane<std::uint8_t> keep(picture.width(), picture.height());
  for (const auto& [a, b, c] : key.topology->triangles) mark({texel(a), texel(b), texel(c)}, keep);
  fill_holes(picture.span(), keep);
  return picture;
}

}  // namespace

void write_key_texture(ByteWriter& writer, const MeshFrame& key) {
  const auto [left, top, width, height] = key.texture->window;
  for (const int number : {left, top, width, height}) {
    writer.varint(static_cast<std::uint32_t>(number));
  }
  const Picture picture = flattened(key);
  const std::size_t pixels = static_cast<std::size_t>(picture.width()) * picture.height();
  writer.raw(encode_still(picture.view(), std::clamp(pixels / 8, kLeastBudget, kMostBudget)));
}

std::shared_ptr<const KeyTexture> redrawn_texture(const MeshFrame& old_key, const MeshFrame& key,
                                                  int width, int height) {
  const Box window = bounds_of(key.nodes, width, height);
  if (window.empty()) return nullptr;
  const ObjectTexture old(*old_key.texture, old_key.topology, old_key.nodes);
  Layer layer;
  MeshWarp(key.topology)
      .draw(key.nodes, old.texels_of(*key.topology), old.texture(), window, layer);
  Picture picture(window.width, window.height);
  lay_over(layer.texels, {0, 0, window.width, window.height}, picture.span());
  Plane<std::uint8_t> opaque(window.width, window.height);
  for (int y = 0; y < window.height; ++y) {
    for (int x = 0; x < window.width; ++x)
      opaque.at(x, y) = layer.texels.at(x, y) >> 24 == 255 ? 255 : 0;
  }
  fill_holes(picture.span(), opaque);
  return std::make_shared<KeyTexture>(KeyTexture{window, std::move(picture)});
}

KeyTexture read_key_texture(ByteReader& reader) {
  const auto number = [&](int least) {
    return reader.varint_in(least, kMaxPictureSide, "the texture's window");
  };
  const Box window{number(0), number(0), number(1), number(1)};
  return {window, decode_still(reader.raw(reader.rest().size()))};
}

}  // namespace snhc
