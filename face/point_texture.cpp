#include "face/point_texture.h"

#include <cmath>
#include <limits>

#include "codec/error.h"
#include "face/atlas.h"
#include "face/rbf.h"

namespace snhc {
namespace {

constexpr float kTextureSmoothing = 0.02F;
/// The picture fades out over this share of the points' extent, inside their hull.
constexpr float kFadeShare = 0.05F;
constexpr float kInfinity = std::numeric_limits<float>::infinity();

/// Where a vertex lies in the picture, and how much of it shows there.
struct Mapped {
  Vec2 uv = Vec2::Zero();
  float cover = 0;
};

/// The convex hull of the points in the picture, as its reach in each direction.
class Hull {
 public:
  explicit Hull(std::span<const PointPair> pairs) {
    for (int side = 0; side < kSides; ++side) {
      const float angle = 2 * kPi * share_of(side, kSides);
      sides_[side] = {std::cos(angle), std::sin(angle), -kInfinity};
      for (const PointPair& pair : pairs)
        sides_[side].z() =
            std::max(sides_[side].z(), pair.to.head<2>().dot(sides_[side].head<2>()));
    }
  }

  [[nodiscard]] float cover(const Vec2& uv) const {
    float depth = kInfinity;
    for (int side = 0; side < kSides; ++side) {
      const float extent = sides_[side].z() + sides_[(side + kSides / 2) % kSides].z();
      if (extent <= 0) return 0;
      depth = std::min(depth, (sides_[side].z() - uv.dot(sides_[side].head<2>())) / extent);
    }
    return ease(0, kFadeShare, depth);
  }

 private:
  static constexpr int kSides = 48;
  std::array<Vec3, kSides> sides_;
};

/// The vertices that triangles join to the face. Hair, ears and shirt may share their texels.
std::vector<bool> skin_of(const Head& head) {
  std::vector<bool> is_skin(head.vertex_count());
  std::fill_n(is_skin.begin(), kFaceVertexCount, true);
  for (bool grows = true; std::exchange(grows, false);) {
    for (const Triangle& corners : head.triangles) {
      if (std::ranges::none_of(corners, [&](int vertex) { return is_skin[vertex]; })) continue;
      for (const int vertex : corners) {
        if (!is_skin[vertex] && !is_inner(head.parts[vertex])) is_skin[vertex] = grows = true;
      }
    }
  }
  return is_skin;
}

/// A photograph would also show on the back of the head, where the triangles map mirrored.
void drop_far_side(const Head& head, std::vector<Mapped>& mapped) {
  std::vector<float> areas(mapped.size());
  float face = 0;
  for (const auto& [a, b, c] : head.triangles) {
    const Vec2 one = mapped[b].uv - mapped[a].uv;
    const Vec2 other = mapped[c].uv - mapped[a].uv;
    const float area = one.x() * other.y() - one.y() * other.x();
    for (const int vertex : {a, b, c}) areas[vertex] += area;
    if (head.parts[a] == Part::skin) face += area;
  }
  for (std::size_t vertex = 0; vertex < mapped.size(); ++vertex) {
    if (head.parts[vertex] != Part::skin && areas[vertex] * face < 0) mapped[vertex].cover = 0;
  }
}

std::vector<Mapped> map_vertices(const PointDefinition& definition, const Head& head,
                                 const std::vector<bool>& is_skin) {
  std::vector<PointPair> pairs;
  for (int index = 0; const std::optional<DefinedPoint>& point : definition.points) {
    const int vertex = head.feature_vertices[index++];
    if (point && point->uv && !is_inner(head.parts[vertex]) &&
        vertex != head.vertex_of(feature("spine_top"))) {
      pairs.push_back({head.vertices[vertex], {point->uv->x(), point->uv->y(), 0}});
    }
  }
  if (pairs.size() < 4)
    throw DataError("a texture needs texture coordinates at 4 feature points on the skin");
  const BiharmonicWarp warp(pairs, kTextureSmoothing);
  const Hull hull(pairs);
  std::vector<Mapped> mapped(head.vertex_count());
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (!is_skin[vertex]) continue;
    float nearest = kInfinity;
    for (const PointPair& pair : pairs)
      nearest = std::min(nearest, (pair.from - head.vertices[vertex]).norm());
    const Vec2 uv = warp(head.vertices[vertex]).head<2>();
    const float near = head.parts[vertex] == Part::skin ? 1 : ease(7, 4, nearest);
    if (uv.allFinite()) mapped[vertex] = {uv, hull.cover(uv) * near};
  }
  drop_far_side(head, mapped);
  return mapped;
}

Texel texel_at(const Plane<Texel>& picture, const Vec2& uv) {
  const auto split = [](float share, int size) {
    const int fine =
        static_cast<int>(std::clamp(share, 0.0F, 1.0F) * 256 * static_cast<float>(size));
    const int at = std::clamp(fine - 128, 0, 256 * (size - 1) - 1);
    return std::pair(at / 256, static_cast<Texel>(at % 256));
  };
  const auto [x, right] = split(uv.x(), picture.width());
  const auto [y, down] = split(uv.y(), picture.height());
  return mix_texels(mix_texels(picture.at(x, y), picture.at(x + 1, y), right),
                    mix_texels(picture.at(x, y + 1), picture.at(x + 1, y + 1), right), down);
}

/// A texel of the head's skin, and the picture's colour there, multiplied by `cover`.
struct Stroke {
  Texel* texel;
  Colour colour;
  float cover;
};

}  // namespace

void lay_point_texture(const PointDefinition& definition, const Plane<Texel>& picture, Head& head) {
  const std::vector<bool> is_skin = skin_of(head);
  const std::vector<Mapped> mapped = map_vertices(definition, head, is_skin);
  Plane<Texel> atlas = head.texture.level(0);
  std::vector<Stroke> strokes;
  Colour own;
  Colour given;
  float total = 0;
  const auto add_stroke = [&](int x, int y, const Triangle& corners, const Vec3& weights) {
    if (!is_skin[corners[0]] && head.parts[corners[0]] != Part::ear) return;
    Mapped here;
    for (int corner = 0; corner < 3; ++corner) {
      here.uv += weights[corner] * mapped[corners[corner]].uv;
      here.cover += weights[corner] * mapped[corners[corner]].cover;
    }
    const Texel texel = texel_at(picture, here.uv);
    const Stroke& stroke =
        strokes.emplace_back(Stroke{&atlas.at(x, y), colour_of(texel) * here.cover,
                                    here.cover * share_of(static_cast<int>(texel >> 24), 255)});
    own = own + colour_of(*stroke.texel) * stroke.cover;
    given = given + stroke.colour;
    total += stroke.cover;
  };
  for_each_texel(head, {0, 0, atlas.width(), atlas.height()}, add_stroke);
  if (!(total >= 1)) throw DataError("the texture coordinates cover none of the skin");
  const Colour tint = (given + own * -1) * (1 / total);
  for (const auto& [texel, colour, cover] : strokes) {
    const Colour base = colour_of(*texel);
    const Colour tinted{base.y * given.y / own.y, base.cb + tint.cb, base.cr + tint.cr};
    *texel = opaque_texel(tinted * (1 - cover) + colour);
  }
  head.texture = Texture(std::move(atlas), 1);
}

}  // namespace snhc
