#include "face/volume_lattice.h"

#include <cmath>
#include <optional>

#include "codec/error.h"

namespace snhc {
namespace {

/// Lengths here are in eye separations.
constexpr float kHalfWidth = 1.55F;
constexpr float kAboveSkin = 0.25F;
constexpr float kBelowSkin = 1;
constexpr float kLipAtCorner = 0.08F;
constexpr float kNeckLength = 0.5F;
constexpr float kThinnestVolume = 0.01F;

/// A feature point and its mirror image.
using Pair = std::array<FeaturePoint, 2>;
constexpr Pair kInnerBrow{feature("left_inner_eyebrow"), feature("right_inner_eyebrow")};
constexpr Pair kMiddleBrow{feature("left_middle_eyebrow"), feature("right_middle_eyebrow")};
constexpr Pair kOuterBrow{feature("left_outer_eyebrow"), feature("right_outer_eyebrow")};
constexpr Pair kInnerEye{feature("left_eye_inner_corner"), feature("right_eye_inner_corner")};
constexpr Pair kOuterEye{feature("left_eye_outer_corner"), feature("right_eye_outer_corner")};
constexpr Pair kTopLid{feature("left_top_eyelid"), feature("right_top_eyelid")};
constexpr Pair kBottomLid{feature("left_bottom_eyelid"), feature("right_bottom_eyelid")};
constexpr Pair kLipCorner{feature("inner_left_lip_corner"), feature("inner_right_lip_corner")};
constexpr Pair kOuterCorner{feature("outer_left_lip_corner"), feature("outer_right_lip_corner")};
constexpr Pair kJawCorner{feature("left_jaw_corner"), feature("right_jaw_corner")};
constexpr FeaturePoint kHairline = feature("hairline_middle");
constexpr FeaturePoint kNoseBottom = feature("nose_bottom");
constexpr FeaturePoint kChinBottom = feature("chin_bottom");
constexpr std::array kMidLips{feature("outer_top_midlip"), feature("inner_top_midlip"),
                              feature("inner_bottom_midlip"), feature("outer_bottom_midlip")};

/// One side of a row on which volumes meet: their corners on the skin, from the middle outwards.
struct HalfRow {
  int row;
  Vec3 middle;
  Vec3 inner;
  Vec3 outer;
  /// The heights at which the row passes half way from `middle` to `inner`, and on to `outer`.
  std::optional<float> inner_arch{};
  std::optional<float> outer_arch{};
};

Vec3 at_height(Vec3 point, float height) {
  point.y() = height;
  return point;
}

std::vector<HalfRow> half_rows(const Head& head, Side side, float size) {
  const auto at = [&](const Pair& pair) { return head.at(pair[side]); };
  const auto between = [&](const Pair& pair) -> Vec3 {
    return (head.at(pair[kLeft]) + head.at(pair[kRight])) / 2;
  };
  const auto level = [&](int row, const Vec3& middle, const Vec3& inner, const Vec3& outer) {
    return HalfRow{row, middle, at_height(inner, middle.y()), at_height(outer, middle.y())};
  };
  const Vec3 cheek = at_height(at(kOuterEye), at(kLipCorner).y());
  const auto lip = [&](int row, FeaturePoint middle, const Vec3& corner, float rise) {
    const Vec3 up(0, rise * size, 0);
    const float arch = std::lerp(head.at(middle).y(), corner.y() + up.y(), 0.25F);
    return HalfRow{row, head.at(middle), corner + up, cheek + up, arch};
  };
  const Vec3 mid_nose = (between(kInnerEye) + head.at(kNoseBottom)) / 2;
  const Vec3 chin_corner(at(kOuterCorner).x(),
                         std::lerp(head.at(kChinBottom).y(), at(kJawCorner).y(), 0.15F),
                         std::lerp(head.at(kChinBottom).z(), at(kJawCorner).z(), 0.15F));
  const Vec3 down(0, -kNeckLength * size, 0);
  return {
      level(0, head.at(kHairline), at(kInnerBrow), at(kOuterBrow)),
      {2, between(kInnerBrow), at(kInnerBrow), at(kOuterBrow), {}, at(kMiddleBrow).y()},
      {kUpperLidRow, between(kInnerEye), at(kInnerEye), at(kOuterEye), {}, at(kTopLid).y()},
      {kUpperLidRow + 1, between(kInnerEye), at(kInnerEye), at(kOuterEye), {}, at(kBottomLid).y()},
      level(7, mid_nose, at(kInnerEye), at(kOuterEye)),
      level(9, head.at(kNoseBottom), at(kOuterCorner), at(kOuterEye)),
      lip(11, kMidLips[0], at(kOuterCorner), kLipAtCorner),
      lip(kUpperLipRow, kMidLips[1], at(kLipCorner), 0),
      lip(kUpperLipRow + 1, kMidLips[2], at(kLipCorner), 0),
      lip(16, kMidLips[3], at(kOuterCorner), -kLipAtCorner),
      {18, head.at(kChinBottom), chin_corner, at(kJawCorner)},
      {20, head.at(kChinBottom) + down, chin_corner + down, at(kJawCorner) + down}};
}

/// The control point that takes a parabola between two ends through a height.
Vec3 arch_control(const Vec3& one, const Vec3& other, std::optional<float> height) {
  const Vec3 straight = (one + other) / 2;
  return height ? at_height(straight, 2 * *height - straight.y()) : straight;
}

void check_upright(const Head& head) {
  const auto left_of = [&](FeaturePoint one, FeaturePoint other) {
    return head.at(one).x() > head.at(other).x();
  };
  const auto above = [&](FeaturePoint one, FeaturePoint other) {
    return head.at(one).y() > head.at(other).y();
  };
  const auto is_finite = [&](FeaturePoint point) { return head.at(point).allFinite(); };
  if (!std::ranges::all_of(lattice_features(), is_finite) ||
      !left_of(kOuterEye[kLeft], kInnerEye[kLeft]) ||
      !left_of(kInnerEye[kLeft], kInnerEye[kRight]) ||
      !left_of(kInnerEye[kRight], kOuterEye[kRight]) ||
      !left_of(kLipCorner[kLeft], kLipCorner[kRight]) || !above(kInnerEye[kLeft], kNoseBottom) ||
      !above(kNoseBottom, kChinBottom)) {
    throw DataError(
        "the feature points are not those of a face with x to its own left and y upwards");
  }
}

}  // namespace

const std::vector<FeaturePoint>& lattice_features() {
  static const std::vector<FeaturePoint> features = [] {
    std::vector<FeaturePoint> all{kHairline, kNoseBottom, kChinBottom};
    all.insert(all.end(), kMidLips.begin(), kMidLips.end());
    for (const Pair& pair : {kInnerBrow, kMiddleBrow, kOuterBrow, kInnerEye, kOuterEye, kTopLid,
                             kBottomLid, kLipCorner, kOuterCorner, kJawCorner}) {
      all.insert(all.end(), pair.begin(), pair.end());
    }
    return all;
  }();
  return features;
}

VolumeLattice place_lattice(const Head& head) {
  check_upright(head);
  const auto eye = [&](Side side) {
    return (head.at(kInnerEye[side]).x() + head.at(kOuterEye[side]).x()) / 2;
  };
  const float size = eye(kLeft) - eye(kRight);
  VolumeLattice lattice;
  for (const Side side : kSides) {
    const float edge_x = (eye(kLeft) + eye(kRight)) / 2 + outwards(side) * kHalfWidth * size;
    std::array<Vec3, kEdgeColumn + 1> above;
    int above_row = -1;
    const auto put = [&](int row, int out, const Vec3& skin) {
      lattice[control_index(row, side == kLeft ? out : -out)] = {
          skin.head<2>(), skin.z() + kAboveSkin * size, skin.z() - kBelowSkin * size};
    };
    for (const HalfRow& half : half_rows(head, side, size)) {
      const Vec3 edge(edge_x, half.outer.y(), head.at(kJawCorner[side]).z());
      std::array<Vec3, kEdgeColumn + 1> points{
          half.middle, arch_control(half.middle, half.inner, half.inner_arch),
          half.inner,  arch_control(half.inner, half.outer, half.outer_arch),
          half.outer,  arch_control(half.outer, edge, {}),
          edge};
      for (int out = 0; out <= kEdgeColumn; ++out) {
        if (half.row == above_row + 2) {
          // Odd feature points must not turn a volume inside out.
          points[out].y() = std::min(points[out].y(), above[out].y() - kThinnestVolume * size);
          put(half.row - 1, out, (above[out] + points[out]) / 2);
        }
        put(half.row, out, points[out]);
      }
      above = points;
      above_row = half.row;
    }
  }
  return lattice;
}

}  // namespace snhc
