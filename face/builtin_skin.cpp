// The skin's colour. What changes slowly is worked out at the vertices, and the lines of brows,
// lids, lips and hair at each texel, all from the place on the face at rest.

#include <cmath>

#include "face/atlas.h"
#include "face/builtin_parts.h"

namespace snhc::builtin {
namespace {

constexpr Colour kBlush = rgb(232, 132, 120);
constexpr Colour kLash = rgb(40, 24, 22);
constexpr Colour kMouthLine = rgb(92, 38, 40);

/// The share of the sky that the rest of the head hides from each of the first `count` vertices.
/// Every vertex is taken as a small disc, and the sky is brightest overhead.
std::vector<float> occlusion(const Head& head, int count) {
  const std::vector<Vec3> normals = area_normals(head);
  Eigen::Array<float, Eigen::Dynamic, 7> discs(head.vertex_count(), 7);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex)
    discs.row(vertex) << head.vertices[vertex].transpose(), normals[vertex].transpose(),
        normals[vertex].norm();
  std::vector<float> hidden;
  for (int vertex = 0; vertex < count; ++vertex) {
    const Vec3 normal = normals[vertex].normalized();
    const Vec3& place = head.vertices[vertex];
    const auto x = discs.col(0) - place.x();
    const auto y = discs.col(1) - place.y();
    const auto z = discs.col(2) - place.z();
    const auto square = x * x + y * y + z * z + 0.01F;
    const auto seen = (x * normal.x() + y * normal.y() + z * normal.z()).max(0);
    const auto facing = (-x * discs.col(3) - y * discs.col(4) - z * discs.col(5)).max(0);
    const auto sky = 1 + 0.8F * y * square.rsqrt();
    hidden.push_back((seen * facing * sky / (square * (kPi * square + discs.col(6)))).sum());
  }
  return hidden;
}

/// Evens a value out over the neighbours, and so hands it on to the vertices that had none.
std::vector<float> spread(const Head& head, std::vector<float> values) {
  for (int round = 0; round < 3; ++round) {
    std::vector<Vec2> sums(head.vertex_count(), Vec2(0, 1e-6F));
    for (const Triangle& corners : head.triangles) {
      for (const int from : corners) {
        if (from >= std::ssize(values)) continue;
        for (const int to : corners) sums[to] += Vec2(values[from], 1);
      }
    }
    values.clear();
    for (const Vec2& sum : sums) values.push_back(sum.x() / sum.y());
  }
  return values;
}

Colour complexion(const BuiltinLook& look, const Vec3& point, float hidden) {
  const Vec3 place = on_left(point);
  const auto near = [&](const Vec3& centre, float radius) {
    return bump(radius, (place - centre).norm());
  };
  // The lamp can only darken, so the sides that it will leave dim are made warmer here.
  const Colour base = mix(kSkinColour, rgb(236, 168, 134), 0.6F * ease(3, 7, place.x()));
  Colour colour = mix(base, kBlush,
                      (0.34F - 0.6F * look.beard_shadow) * near({4.3F, -0.3F, 4}, 3.6F) +
                          0.22F * near({0, -0.2F, 7}, 2.4F) + 0.1F * near({0, -7, 5}, 2.4F));
  colour = mix(colour, rgb(255, 222, 198),
               0.35F * near({0, 6.4F, 5.2F}, 4.2F) + 0.4F * near({0, 0.8F, 7}, 1.5F) +
                   0.25F * near({4.2F, 0.9F, 3.9F}, 1.8F));
  colour = mix(colour, rgb(176, 116, 104), 0.26F * near({3.1F, 3.2F, 3.9F}, 2.3F));
  const float beard = ease(-1.3F, -2.8F, place.y() + 1.3F * bump(2.6F, place.x() - 4.4F)) *
                      ease(-11.5F, -9, place.y()) *
                      ease(-3.5F, -1, place.z() + 0.3F * std::min(0.0F, place.y() + 5));
  colour = mix(colour, rgb(112, 102, 104), look.beard_shadow * beard);
  const float under_hair =
      ease(-1.5F, 0.5F, place.y() - curve_at(look.hair.tips, bearing_of(point)));
  const float under_chin =
      bump(5, (place - Vec3(0, -9.3F, 0.3F)).cwiseProduct(Vec3(0.7F, 1.3F, 1.3F)).norm());
  return mix(colour, kSkinShadow,
             std::min(0.85F, 1.25F * hidden + 0.36F * under_hair + 0.2F * under_chin));
}

/// Paints the lines of the face, which are the same on both sides, and the roots of the hair.
class Features {
 public:
  Features(const BuiltinLook& look, const Head& head)
      : look_(look),
        upper_lid_(knots(head, kUpperLid[kLeft])),
        lower_lid_(knots(head, kLowerLid[kLeft])),
        upper_lip_(knots(head, kOuterUpperLip)),
        lower_lip_(knots(head, kOuterLowerLip)),
        mouth_level_(head.vertices[kInnerUpperLip[kLipMiddle]].y()),
        nostril_((head.vertices[kNostrilFront] + head.vertices[kNostrilBack]) / 2) {}

  [[nodiscard]] Colour over(Colour skin, const Vec3& place, float bearing) const {
    if (place.z() > 1.5F && place.x() < 6) {
      if (place.y() > 3.3F && place.y() < 5.6F) skin = brow(skin, place);
      if (place.y() > 1.6F && place.y() < 4.2F && place.x() > 1.2F) skin = lids(skin, place);
      if (std::abs(place.y() - nostril_.y()) < 0.5F && place.x() < 1.6F)
        skin = nostril(skin, place);
      if (std::abs(place.y() - mouth_level_) < 1.4F && place.x() < 3) skin = lips(skin, place);
    }
    return place.y() > 6 || (bearing > 50 && place.y() > -6) ? scalp(skin, place, bearing) : skin;
  }

 private:
  static constexpr int kNostrilFront = 309;
  static constexpr int kNostrilBack = 290;

  static std::vector<Vec2> knots(const Head& head, std::span<const int> line) {
    std::vector<Vec2> points;
    for (const int vertex : line) points.emplace_back(head.vertices[vertex].head<2>());
    return points;
  }

  [[nodiscard]] Colour brow(const Colour& skin, const Vec3& place) const {
    const float t = (place.x() - 1.1F) / 4.45F;
    const float arch = t < 0.62F ? 1 - std::pow(1 - t / 0.62F, 2.0F)
                                 : 1 - 1.55F * std::pow((t - 0.62F) / 0.38F, 2.0F);
    const float above = place.y() - 4.27F - look_.brow_arch * arch;
    const float half = look_.brow_height / 2 * (1 - 0.65F * ease(0.45F, 1.05F, t));
    // The hairs stand up at the inner end and lie down towards the outer one.
    const float hairs =
        noise(13 * (0.55F * place.x() - above * (0.2F + 1.5F * ease(0, 0.4F, t))), 2 * place.x());
    const float cover = ease(half + 0.06F, half - 0.06F, std::abs(above) + 0.035F * hairs) *
                        ease(-0.04F, 0.11F, t - 0.02F * hairs - 0.3F * above * above) *
                        ease(1.02F, 0.94F, t);
    return mix(skin, mix(look_.hair.colour, kLash, 0.45F), cover * (0.92F - 0.08F * hairs));
  }

  [[nodiscard]] Colour lids(Colour skin, const Vec3& place) const {
    const float inner = upper_lid_.front().x();
    const float outer = upper_lid_.back().x();
    const float within =
        ease(inner - 0.15F, inner + 0.3F, place.x()) * ease(outer + 0.3F, outer - 0.1F, place.x());
    const float above = place.y() - curve_at(upper_lid_, place.x());
    const float below = curve_at(lower_lid_, place.x()) - place.y();
    skin = mix(skin, kSkinShadow, 0.36F * within * bump(0.13F, above - 0.36F));
    if (above > below) return mix(skin, kLash, 0.85F * within * ease(0.1F, 0.02F, above));
    return mix(skin, mix(kLash, kSkinShadow, 0.5F),
               within * ease(0.16F, 0.02F, below) * (0.3F + 0.45F * ease(inner, outer, place.x())));
  }

  [[nodiscard]] Colour nostril(const Colour& skin, const Vec3& place) const {
    const float distance = (place - nostril_).cwiseQuotient(Vec3(0.44F, 0.3F, 0.6F)).norm();
    return mix(skin, rgb(84, 40, 36), 0.85F * ease(1.15F, 0.5F, distance));
  }

  [[nodiscard]] Colour lips(const Colour& skin, const Vec3& place) const {
    const float corner = upper_lip_.back().x();
    const float up = place.y() - mouth_level_;
    const float inside =
        std::min({curve_at(upper_lip_, place.x()) - place.y(),
                  place.y() - curve_at(lower_lip_, place.x()), corner - place.x()});
    Colour lip =
        mix(look_.lips, kMouthLine, (up > 0 ? 0.12F : 0) + 0.03F * noise(9 * place.x(), up));
    lip = mix(lip, rgb(255, 214, 204), 0.3F * bump(1.3F, place.x()) * bump(0.26F, up + 0.42F));
    const Colour colour = mix(skin, lip, ease(-0.06F, 0.1F, inside));
    const float smile = 0.11F * ease(corner - 0.5F, corner + 0.2F, place.x());
    const float line = bump(0.1F + 0.05F * ease(1, corner, place.x()), up - smile) *
                       ease(corner + 0.25F, corner - 0.2F, place.x());
    return mix(colour, kMouthLine, 0.9F * line);
  }

  [[nodiscard]] Colour scalp(const Colour& skin, const Vec3& place, float bearing) const {
    const float above = place.y() - curve_at(look_.hair.hairline, bearing);
    if (above < -1) return skin;
    const float strands = noise(1.1F * bearing, 0.8F * place.y());
    return mix(skin, mix(look_.hair.colour, kBlack, 0.3F + 0.12F * strands),
               ease(-0.45F, 0.45F, above + 0.25F * strands));
  }

  const BuiltinLook& look_;
  std::vector<Vec2> upper_lid_;
  std::vector<Vec2> lower_lid_;
  std::vector<Vec2> upper_lip_;
  std::vector<Vec2> lower_lip_;
  float mouth_level_;
  Vec3 nostril_;
};

}  // namespace

void paint_skin(const BuiltinLook& look, int coarse_count, const Head& head, TileSheet& sheet) {
  constexpr int kSide = TileSheet::kSkinSide;
  const std::vector<float> hidden = spread(head, occlusion(head, coarse_count));
  std::vector<Colour> colours;
  std::vector<float> bearings;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    colours.push_back(complexion(look, head.vertices[vertex], hidden[vertex]));
    bearings.push_back(std::abs(bearing_of(head.vertices[vertex])));
  }

  // Filtering reaches a little into the holes of the eyes and mouth, and past the neck's end.
  Plane<Texel>& texels = sheet.texels();
  std::fill_n(texels.row(0), kSide * kSide, opaque_texel(mix(kMouthLine, kSkinShadow, 0.5F)));
  const Features features(look, head);
  for_each_texel(head, {0, 0, kSide, kSide},
                 [&](int x, int y, const Triangle& corners, const Vec3& weights) {
                   Vec3 place = Vec3::Zero();
                   Colour colour;
                   float bearing = 0;
                   for (int corner = 0; corner < 3; ++corner) {
                     place += weights[corner] * head.vertices[corners[corner]];
                     colour = colour + colours[corners[corner]] * weights[corner];
                     bearing += weights[corner] * bearings[corners[corner]];
                   }
                   texels.at(x, y) = opaque_texel(features.over(colour, on_left(place), bearing));
                 });
}

}  // namespace snhc::builtin
