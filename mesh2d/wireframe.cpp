#include "mesh2d/wireframe.h"

#include <cmath>
#include <map>
#include <utility>

#include "mesh2d/artwork.h"

namespace snhc {
namespace {

constexpr Rgba kSeenColour{0, 255, 64, 255};
constexpr Rgba kHiddenColour{255, 32, 32, 255};

/// Shares each step along the line between the two pixels beside it.
void draw_line(Point from, Point to, Texel colour, Layer& layer) {
  const Box& box = layer.box;
  const Point first_centre{static_cast<float>(box.left) + 0.5F, static_cast<float>(box.top) + 0.5F};
  from = from - first_centre;
  to = to - first_centre;
  const bool steep = std::abs(to.y - from.y) > std::abs(to.x - from.x);
  if (steep) {
    std::swap(from.x, from.y);
    std::swap(to.x, to.y);
  }
  if (to.x < from.x) std::swap(from, to);
  if (!(to.x > from.x)) return;
  const auto plot = [&](int along, int across, float share) {
    if (across < 0 || across >= (steep ? box.width : box.height)) return;
    Texel& texel = steep ? layer.texels.at(across, along) : layer.texels.at(along, across);
    texel = mix_texels(texel, colour, static_cast<std::uint32_t>(share * 256));
  };
  const float slope = (to.y - from.y) / (to.x - from.x);
  const int last = std::min((steep ? box.height : box.width) - 1, static_cast<int>(to.x));
  for (int along = std::max(0, static_cast<int>(std::ceil(from.x))); along <= last; ++along) {
    const float across = from.y + slope * (static_cast<float>(along) - from.x);
    const float before = std::floor(across);
    plot(along, static_cast<int>(before), 1 - (across - before));
    plot(along, static_cast<int>(before) + 1, across - before);
  }
}

}  // namespace

void draw_wireframe(std::span<const Point> nodes, std::span<const Triangle> triangles,
                    std::span<const std::uint8_t> hidden, const SampleFormat& format,
                    Layer& layer) {
  std::map<std::pair<int, int>, bool> edges;  // whether each borders a hidden triangle
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    for (int corner = 0; corner < 3; ++corner) {
      edges[std::minmax(triangles[index][corner], triangles[index][(corner + 1) % 3])] |=
          !hidden.empty() && hidden[index] != 0;
    }
  }
  const Texel seen_colour = texel_of(kSeenColour, format);
  const Texel hidden_colour = texel_of(kHiddenColour, format);
  for (const auto& [ends, is_hidden] : edges) {
    draw_line(nodes[ends.first], nodes[ends.second], is_hidden ? hidden_colour : seen_colour,
              layer);
  }
}

}  // namespace snhc
