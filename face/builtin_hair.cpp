// Hair is a shell of locks. Its columns are combed from a parting to the tips, over the skin.

#include <Eigen/Geometry>
#include <cmath>

#include "face/builtin_parts.h"

namespace snhc::builtin {
namespace {

constexpr int kColumnsPerLock = 3;
constexpr int kLocks = 30;
constexpr int kColumns = kLocks * kColumnsPerLock;
/// How far along its column each row is.
constexpr std::array kRows{0.0F,  0.04F, 0.1F,  0.18F, 0.27F, 0.37F, 0.47F,
                           0.57F, 0.67F, 0.77F, 0.86F, 0.94F, 1.0F};

/// Finds the skin from inside the head.
class Scalp {
 public:
  explicit Scalp(const Head& head) {
    for (const auto& [a, b, c] : head.triangles) {
      const std::array corners{head.vertices[a], head.vertices[b], head.vertices[c]};
      const Vec3 centre = (corners[0] + corners[1] + corners[2]) / 3;
      if (centre.z() > 2.5F && centre.y() < 4) continue;
      facets_.push_back(corners);
      centres_.push_back(centre);
    }
  }

  /// The distance to the skin along a unit vector.
  [[nodiscard]] float reach(const Vec3& from, const Vec3& heading) const {
    constexpr float kLargestFacet = 2.2F;
    constexpr float kSlack = 1e-3F;
    float farthest = 0;
    for (std::size_t index = 0; index < facets_.size(); ++index) {
      const Vec3 offset = centres_[index] - from;
      const float ahead = offset.dot(heading);
      if (offset.squaredNorm() - ahead * std::abs(ahead) > kLargestFacet * kLargestFacet) continue;
      const Vec3 a = facets_[index][0] - from;
      const Vec3 b = facets_[index][1] - from;
      const Vec3 c = facets_[index][2] - from;
      const Vec3 weights(heading.dot(b.cross(c)), heading.dot(c.cross(a)), heading.dot(a.cross(b)));
      if (weights.minCoeff() >= -kSlack && weights.sum() > kSlack)
        farthest = std::max(farthest, a.dot(b.cross(c)) / weights.sum());
    }
    return farthest;
  }

 private:
  std::vector<std::array<Vec3, 3>> facets_;
  std::vector<Vec3> centres_;
};

Vec3 level_heading(float bearing) {
  return {std::sin(bearing * kPi / 180), 0, std::cos(bearing * kPi / 180)};
}

/// A column's way, as a Bézier curve that lies roughly on the skull.
struct Strand {
  Vec3 root;
  Vec3 bend;
  Vec3 tip;

  [[nodiscard]] Vec3 at(float t) const {
    return (1 - t) * (1 - t) * root + 2 * t * (1 - t) * bend + t * t * tip;
  }
};

Strand comb(const Haircut& cut, int column) {
  const float front = bearing_of({cut.parting, 0, 3.6F});
  const float turn = std::remainder(360 * share_of(column, kColumns), 360.0F);
  const float bearing = std::remainder(front + turn, 360.0F);
  const float height = curve_at(cut.tips, bearing);
  const float rise = std::max(height - kCrownCentre.y(), 0.0F) / 9.6F;
  const Vec3 tip =
      Vec3(0, height, kCrownCentre.z()) +
      std::sqrt(1 - rise * rise) * level_heading(bearing).cwiseProduct(Vec3(8, 0, 9.8F));

  const float back = ease(15, 165, std::abs(turn));
  const float along_parting = std::lerp(0.72F, -0.5F, back);  // radians forward from the top
  const Vec3 root =
      kCrownCentre + Vec3(cut.parting * (1 - 0.45F * back), 8.8F * std::cos(along_parting),
                          8.8F * std::sin(along_parting));
  // Hair leaves the parting sideways and then falls, but the fringe is swept across.
  const float swept = ease(105, 55, std::abs(turn));
  const Vec3 towards_root(0.42F * swept, 0.95F - 0.4F * swept, -0.12F * swept);
  const Vec3 bend = tip + towards_root.cwiseProduct(root - tip);

  // Each lock ends in a point.
  constexpr std::array<float, kColumnsPerLock> kPoint{-0.55F, 0.45F, 0.15F};
  const int lock = column / kColumnsPerLock;
  const float longer =
      cut.ragged * (0.5F + 0.5F * swept) * ease(0, 30, std::abs(turn)) *
      (kPoint[column % kColumnsPerLock] + 0.3F * noise(static_cast<float>(lock), 7));
  return {root, bend, tip + longer * (tip - bend).normalized()};
}

/// How far the hair stands off the skin.
float loft(const Haircut& cut, const Strand& strand, int column, float t) {
  const Vec3 place = strand.at(t);
  const float length = (strand.bend - strand.root).norm() + (strand.tip - strand.bend).norm();
  const float full = std::lerp(cut.side_thickness, cut.thickness, ease(4, 10, place.y())) +
                     cut.quiff * bump(8, (place - Vec3(-1.5F, 10.5F, 3)).norm());
  const auto rounded = [](float share) {
    const float rest = 1 - std::min(share, 1.0F);
    return 1 - rest * rest;
  };
  const float from_parting = 0.55F + 0.45F * rounded(t * length / 2.5F);
  const float to_tip = 0.05F + 0.95F * rounded((1 - t) * length / 3.6F);
  const int lock = column / kColumnsPerLock;
  const float ridge = column % kColumnsPerLock == 0
                          ? -0.09F
                          : 0.04F + 0.1F * noise(static_cast<float>(lock), 2 * t);
  return 0.16F + full * from_parting * to_tip * (1 + ridge * ease(0, 4, t * length));
}

/// `place` is the column, folded in the middle so that the tile has no seam, and the way along it.
Colour hair_colour(const Haircut& cut, const Vec2& place) {
  const float across = place.x();
  const float t = place.y();
  const float strands =
      0.55F * noise(4.5F * across, 2.5F * t) + 0.45F * noise(1.3F * across, 1.5F * t + 9);
  const float groove = bump(0.8F, std::remainder(across, static_cast<float>(kColumnsPerLock)));
  const float sheen = bump(0.2F, t - 0.42F - 0.07F * noise(1.7F * across, 20));
  const Colour lit = mix(cut.colour, rgb(232, 190, 150), sheen * (0.13F + 0.12F * strands));
  const float shade = 0.16F - 0.26F * strands + 0.14F * groove + 0.3F * bump(0.08F, t) +
                      0.12F * ease(0.6F, 1, t) + 0.3F * ease(1, 1.1F, t);
  return mix(lit, kBlack, std::min(shade, 0.9F));
}

/// Under the tips, a rim just clears the skin, so that the hair ends in a fold, which is drawn
/// smoothly. The last row closes the gap.
struct Tuck {
  float inwards;  ///< up and back from the tip
  float height;
};
constexpr std::array<Tuck, 2> kTucks{{{0.1F, 0.12F}, {1.1F, -0.15F}}};
constexpr float kUnderside = 1.15F;  ///< its place in the tile

/// The place over the skin of a point near it. Hair that hangs passes over the hollows.
Vec3 over_skin(const Scalp& scalp, const Vec3& rough, float height, bool hangs) {
  const Vec3 from(0, std::min(rough.y(), kCrownCentre.y()), kCrownCentre.z());
  const Vec3 heading = (rough - from).normalized();
  float reach = scalp.reach(from, heading);
  if (hangs && rough.y() < kCrownCentre.y())
    reach = std::max(reach, scalp.reach(kCrownCentre, heading) - 0.9F * ease(-2, -10, rough.y()));
  return from + (reach + height) * heading;
}

/// Makes the highest vertex near the middle the feature point.
void mark_top(int first, Head& head) {
  const auto height = [](const Vec3& place) { return place.y() - 4 * std::abs(place.x()); };
  const auto top =
      std::ranges::max_element(head.vertices.begin() + first, head.vertices.end(), {}, height);
  top->x() = 0;
  head.set_feature(feature("hair_top"), static_cast<int>(top - head.vertices.begin()));
}

}  // namespace

void add_hair(const BuiltinLook& look, TileSheet& sheet, Head& head) {
  const Haircut& cut = look.hair;
  const Chart chart = sheet.paint(768, {0, 0}, {kColumns / 2, kUnderside},
                                  [&](const Vec2& place) { return hair_colour(cut, place); });
  const Scalp scalp(head);
  const int first = head.vertex_count();
  const auto add = [&](const Vec3& position, int column, float along) {
    const auto folded = static_cast<float>(std::min(column, kColumns - column));
    head.add_vertex(position, Part::surround, chart({folded, along}));
  };
  for (const float t : kRows) {
    for (int column = 0; column < kColumns; ++column) {
      const Strand strand = comb(cut, column);
      add(over_skin(scalp, strand.at(t), loft(cut, strand, column, t), cut.hangs), column, t);
    }
  }
  for (const auto& [inwards, height] : kTucks) {
    for (int column = 0; column < kColumns; ++column) {
      const Vec3 rough = comb(cut, column).tip + inwards * Vec3(0, 1, -1);
      add(over_skin(scalp, rough, height, false), column, kUnderside);
    }
  }
  head.add_grid(first, kColumns, kRows.size() + kTucks.size(), true);
  mark_top(first, head);
}

}  // namespace snhc::builtin
