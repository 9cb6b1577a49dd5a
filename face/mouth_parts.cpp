#include "face/mouth_parts.h"

#include <cmath>

namespace snhc {
namespace {

constexpr float kBiteBelowLips = 0.25F;
constexpr float kLipThickness = 0.45F;

Vec3 behind_skin(const FaceShape& shape, Vec3 position, float clearance) {
  position.z() = std::min(position.z(), front_depth(shape, position.head<2>()) - clearance);
  return position;
}

void hang_on_jaw(int first, Head& head) {
  for (const int number : {fap("open_jaw"), fap("thrust_jaw"), fap("shift_jaw")}) {
    for (int vertex = first; vertex < head.vertex_count(); ++vertex) {
      head.rig.shifts[number].push_back({vertex, direction_of(fap_spec(number).positive)});
    }
  }
}

/// A wall of teeth and gum along the dental arch. Returns its first vertex.
int add_teeth(const FaceShape& shape, const Vec3& bite, Part part, Head& head) {
  constexpr int kColumns = 11;
  constexpr float kHalfWidth = 2.7F;
  constexpr float kArchDepth = 3;
  constexpr float kWallHeight = 1.6F;
  const bool upper = part == Part::upper_teeth;
  const int first = head.vertex_count();
  for (const float height : upper ? std::array{kWallHeight, kToothHeight, 0.0F}
                                  : std::array{0.0F, -kToothHeight, -kWallHeight}) {
    for (int column = 0; column < kColumns; ++column) {
      const float angle = 1.35F * (2 * share_of(column, kColumns - 1) - 1);
      const Vec3 arch(kHalfWidth * std::sin(angle), height, kArchDepth * (std::cos(angle) - 1));
      head.add_vertex(behind_skin(shape, bite + arch, kLipThickness), part,
                      {kHalfWidth * angle, height});
    }
  }
  head.add_grid(first, kColumns, 3, false);
  const int middle = first + kColumns / 2;
  head.set_feature(upper ? feature("upper_teeth_top") : feature("lower_teeth_bottom"),
                   middle + kColumns);
  head.set_feature(upper ? feature("upper_teeth_bottom") : feature("lower_teeth_top"),
                   upper ? middle + 2 * kColumns : middle);
  return first;
}

void add_tongue(const Vec3& bite, Head& head) {
  struct Row {
    float back;
    float half_width;
    float height;
    float tip;   ///< its share of the tip's motion
    float body;  ///< and of the body's
  };
  constexpr int kColumns = 5;
  constexpr std::array<Row, 5> kRows{{{3.2F, 1.7F, 0.15F, 0, 0.5F},
                                      {2, 1.8F, 0.2F, 0, 1},
                                      {1, 1.4F, 0.1F, 0.6F, 0.4F},
                                      {0.25F, 0.7F, 0, 1, 0},
                                      {0.5F, 0.9F, -0.7F, 0.8F, 0}}};
  const int first = head.vertex_count();
  const auto shift = [&head](int number, int vertex, const Vec3& motion) {
    if (!motion.isZero()) head.rig.shifts[number].push_back({vertex, motion});
  };
  for (const Row& row : kRows) {
    for (int column = 0; column < kColumns; ++column) {
      const float t = 2 * share_of(column, kColumns - 1) - 1;
      const Vec3 offset(row.half_width * t, row.height - 0.4F * t * t, -row.back - 0.3F * t * t);
      const int vertex = head.add_vertex(bite + offset, Part::tongue,
                                         {offset.x(), row.back / 2 + std::min(row.height, 0.0F)});
      for (const int number :
           {fap("shift_tongue_tip"), fap("raise_tongue_tip"), fap("thrust_tongue_tip")}) {
        shift(number, vertex, row.tip * direction_of(fap_spec(number).positive));
      }
      shift(fap("raise_tongue"), vertex, row.body * Vec3::UnitY());
      shift(fap("tongue_roll"), vertex, row.half_width * t * t * Vec3::UnitY());
    }
  }
  head.add_grid(first, kColumns, kRows.size(), false);
  head.set_feature(feature("tongue_tip"), first + 3 * kColumns + kColumns / 2);
  head.set_feature(feature("tongue_centre"), first + kColumns + kColumns / 2);
  head.set_feature(feature("tongue_right"), first + kColumns);
  head.set_feature(feature("tongue_left"), first + 2 * kColumns - 1);
}

/// A bag sewn to the inner lips and moved with them, so that no opening shows a leak.
void add_cavity(const FaceShape& shape, const Vec3& lips, Head& head) {
  struct Ring {
    float widening;
    float flare;  ///< up and down
    float back;
    float clearance;
    float chart_radius;
  };
  constexpr std::array<Ring, 4> kRings{{{0, 0, 3.8F, 0, 0},
                                        {1.15F, 1.2F, 3.4F, 0.4F, 0.7F},
                                        {1.2F, 1.2F, 0, 0.35F, 0.9F},
                                        {1, 0, 0, 0, 1}}};
  std::array<int, 2 * (kInnerLowerLip.size() - 1)> rim{};
  std::copy(kInnerUpperLip.rbegin(), kInnerUpperLip.rend() - 1,
            std::copy(kInnerLowerLip.begin(), kInnerLowerLip.end() - 1, rim.begin()));
  const int spokes = static_cast<int>(rim.size());
  const int first = head.vertex_count();
  for (const Ring& ring : kRings) {
    for (int spoke = 0; spoke < spokes; ++spoke) {
      const float angle = kPi + 2 * kPi * share_of(spoke, spokes);
      const Vec3& lip = shape[rim[spoke]];
      Vec3 position(lips.x() + ring.widening * (lip.x() - lips.x()),
                    (ring.widening > 0 ? lip.y() : lips.y()) + ring.flare * std::sin(angle),
                    ring.back > 0 ? lips.z() - ring.back : lip.z());
      if (ring.clearance > 0) position = behind_skin(shape, position, ring.clearance);
      head.add_vertex(position, Part::cavity,
                      ring.chart_radius * Vec2(3.7F * std::cos(angle), 1.8F * std::sin(angle)));
    }
  }
  head.add_grid(first, spokes, kRings.size(), true);
  for (std::vector<VertexShift>& shifts : head.rig.shifts) {
    for (const auto& [vertex, shift] : std::vector(shifts)) {
      const int spoke = static_cast<int>(std::find(rim.begin(), rim.end(), vertex) - rim.begin());
      for (int ring = 1; spoke < spokes && ring < static_cast<int>(kRings.size()); ++ring) {
        shifts.push_back({first + ring * spokes + spoke, shift});
      }
    }
  }
}

}  // namespace

void add_mouth_parts(const FaceShape& shape, Head& head) {
  const Vec3& lips = shape[kInnerUpperLip[kLipMiddle]];
  const Vec3 bite = lips - Vec3(0, kBiteBelowLips, kLipThickness);
  add_cavity(shape, lips, head);
  add_teeth(shape, bite, Part::upper_teeth, head);
  const Vec3 lower_bite = bite - Vec3(0, 0, 0.1F);
  const int first_on_jaw = add_teeth(shape, lower_bite, Part::lower_teeth, head);
  add_tongue(lower_bite, head);
  hang_on_jaw(first_on_jaw, head);
}

}  // namespace snhc
