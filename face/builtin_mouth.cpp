#include <cmath>

#include "face/builtin_parts.h"

namespace snhc::builtin {
namespace {

constexpr Colour kThroat = rgb(38, 12, 14);
constexpr Colour kGum = rgb(206, 112, 112);

/// A row of teeth. Lengths run along the arch from its middle, and from the biting edge.
struct Arch {
  Part part;
  std::array<float, 7> gaps;  ///< where each tooth ends
  float crown;                ///< from the biting edge to the gum
  float shade;
};
constexpr Arch kUpperArch{
    Part::upper_teeth, {0, 0.82F, 1.46F, 2.14F, 2.78F, 3.42F, 4.3F}, 0.95F, 0};
constexpr Arch kLowerArch{Part::lower_teeth, {0, 0.54F, 1.12F, 1.76F, 2.42F, 3.1F, 4}, 0.8F, 0.28F};
constexpr float kWallHeight = 1.45F;

Colour teeth_colour(const Arch& arch, const Vec2& place) {
  float from_gap = 1;
  for (const float gap : arch.gaps) from_gap = std::min(from_gap, std::abs(place.x() - gap));
  const float gum_line = arch.crown - 0.28F * std::pow(ease(0.4F, -0.1F, from_gap), 1.5F);
  Colour tooth = mix(rgb(255, 252, 244), rgb(236, 220, 192), ease(0.2F, 1, place.y()));
  tooth =
      mix(tooth, rgb(120, 90, 78), 0.36F * bump(0.055F, from_gap) + 0.1F * bump(0.22F, from_gap));
  const Colour wall = mix(tooth, kGum, ease(gum_line - 0.04F, gum_line + 0.04F, place.y()));
  return mix(wall, kThroat, arch.shade + (0.92F - arch.shade) * ease(0.7F, 4, place.x()));
}

Vec3 behind_skin(const FaceShape& shape, Vec3 position, float clearance) {
  position.z() = std::min(position.z(), front_depth(shape, position.head<2>()) - clearance);
  return position;
}

void add_teeth(const Arch& arch, const Vec3& bite, TileSheet& sheet, Head& head) {
  constexpr int kColumnsPerTooth = 2;
  constexpr int kHalf = kColumnsPerTooth * (kUpperArch.gaps.size() - 1);
  constexpr int kColumns = 2 * kHalf + 1;
  struct Row {
    float height;
    float inwards;
  };
  const bool upper = arch.part == Part::upper_teeth;
  std::array<Row, 4> rows{{{0.04F, 0.4F}, {0, 0.04F}, {arch.crown, 0.04F}, {kWallHeight, 0.3F}}};
  if (upper) std::ranges::reverse(rows);
  const Chart chart = sheet.paint(176, {0, 0}, {arch.gaps.back(), kWallHeight},
                                  [&](const Vec2& place) { return teeth_colour(arch, place); });
  const int first = head.vertex_count();
  for (const Row& row : rows) {
    for (int column = -kHalf; column <= kHalf; ++column) {
      const int step = std::abs(column);
      const float along = (arch.gaps[step / 2] + arch.gaps[(step + 1) / 2]) / 2;
      const float notch = row.height == 0 && step % 2 == 0 ? 0.035F : 0;
      const float height = row.height + notch;
      const float angle = std::copysign(along, static_cast<float>(column)) / 2.75F;
      const Vec3 offset((2.45F - row.inwards) * std::sin(angle),
                        (upper ? height : -height) + 0.012F * along * along,
                        (3.1F - row.inwards) * std::cos(angle) - 3.1F);
      head.add_vertex(bite + offset, arch.part, chart({along, height}));
    }
  }
  head.add_grid(first, kColumns, rows.size(), false);
  head.set_feature(upper ? feature("upper_teeth_top") : feature("lower_teeth_top"),
                   first + kColumns + kHalf);
  head.set_feature(upper ? feature("upper_teeth_bottom") : feature("lower_teeth_bottom"),
                   first + 2 * kColumns + kHalf);
}

Colour tongue_colour(const Vec2& place) {
  const Colour flesh = mix(rgb(222, 118, 122), rgb(168, 70, 80),
                           0.45F * bump(0.3F, place.x()) * ease(0.1F, 0.7F, place.y()));
  return mix(flesh, kThroat,
             0.9F * ease(0, 3.4F, std::abs(place.y()) + 0.3F * place.x() * place.x()));
}

void add_tongue(const Vec3& tip, TileSheet& sheet, Head& head) {
  struct Row {
    float back;
    float half_width;
    float height;
    float tip;   ///< its share of the tip's motion
    float body;  ///< and of the body's
  };
  constexpr int kColumns = 7;
  constexpr int kBodyRow = 1;
  constexpr int kTipRow = 5;
  constexpr std::array<Row, 8> kRows{{{3.6F, 1.6F, 0.1F, 0, 0.5F},
                                      {2.2F, 1.7F, 0.3F, 0, 1},
                                      {1.2F, 1.5F, 0.3F, 0.55F, 0.5F},
                                      {0.5F, 1.2F, 0.24F, 0.9F, 0.1F},
                                      {0.12F, 0.95F, 0.14F, 1, 0},
                                      {0, 0.85F, 0, 1, 0},
                                      {0.2F, 0.9F, -0.2F, 1, 0},
                                      {1.6F, 1.1F, -0.8F, 0.2F, 0}}};
  const Chart chart = sheet.paint(96, {-1.7F, -3.2F}, {1.7F, 3.6F}, tongue_colour);
  const int first = head.vertex_count();
  const auto shift = [&head](int number, int vertex, const Vec3& motion) {
    if (!motion.isZero()) head.rig.shifts[number].push_back({vertex, motion});
  };
  for (int index = 0; index < std::ssize(kRows); ++index) {
    const Row& row = kRows[index];
    for (int column = 0; column < kColumns; ++column) {
      const float t = 2 * share_of(column, kColumns - 1) - 1;
      const Vec3 offset(row.half_width * t, row.height - std::max(row.height, -0.2F) * t * t * 1.2F,
                        -row.back - 0.45F * t * t);
      const int vertex =
          head.add_vertex(tip + offset, Part::tongue,
                          chart({offset.x(), index > kTipRow ? -2 * row.back : row.back}));
      for (const int number :
           {fap("shift_tongue_tip"), fap("raise_tongue_tip"), fap("thrust_tongue_tip")})
        shift(number, vertex, row.tip * direction_of(fap_spec(number).positive));
      shift(fap("raise_tongue"), vertex, row.body * Vec3::UnitY());
      shift(fap("tongue_roll"), vertex, row.half_width * t * t * Vec3::UnitY());
    }
  }
  head.add_grid(first, kColumns, kRows.size(), false);
  head.set_feature(feature("tongue_tip"), first + kTipRow * kColumns + kColumns / 2);
  head.set_feature(feature("tongue_centre"), first + kBodyRow * kColumns + kColumns / 2);
  head.set_feature(feature("tongue_right"), first + kBodyRow * kColumns);
  head.set_feature(feature("tongue_left"), first + (kBodyRow + 1) * kColumns - 1);
}

/// A bag sewn to the inner lips and moved with them. It starts as the lips' wet side.
void add_cavity(const Vec3& lips, TileSheet& sheet, Head& head) {
  struct Ring {
    float widening;
    float flare;  ///< up and down
    float back;   ///< behind the lip; the throat is that far behind the lips' middle
    float light;
  };
  constexpr std::array<Ring, 5> kRings{{{0, 0, 4.6F, 0},
                                        {1.35F, 1.5F, 4, 0},
                                        {1.25F, 1.3F, 0.65F, 0.1F},
                                        {1, 0.1F, 0.3F, 0.6F},
                                        {1, 0, 0, 1}}};
  constexpr float kThroatFrom = 2;
  const Chart chart = sheet.paint(32, {-1, 0}, {1, 1}, [](const Vec2& place) {
    return mix(kThroat, rgb(150, 62, 66), place.y());
  });
  const FaceShape shape(head.vertices.begin(), head.vertices.begin() + kFaceVertexCount);
  std::vector<int> rim = refined_line(head, kInnerLowerLip);
  const std::vector<int> upper = refined_line(head, kInnerUpperLip);
  rim.insert(rim.end(), upper.rbegin() + 1, upper.rend() - 1);
  const int spokes = static_cast<int>(rim.size());
  const int first = head.vertex_count();
  std::vector<Blend> leaders;
  for (const Ring& ring : kRings) {
    for (int spoke = 0; spoke < spokes; ++spoke) {
      const Vec3 lip = head.vertices[rim[spoke]];
      Vec3 position(ring.widening * lip.x(),
                    lip.y() - ring.flare * std::sin(2 * kPi * share_of(spoke, spokes)),
                    (ring.back > kThroatFrom ? lips.z() : lip.z()) - ring.back);
      if (ring.flare > 1) position = behind_skin(shape, position, 0.6F);
      head.add_vertex(position, Part::cavity, chart({0, ring.light}));
      leaders.push_back({{rim[spoke], ring.widening > 0 ? 1.0 : 0.0}});
    }
  }
  head.add_grid(first, spokes, kRings.size(), true);
  follow(first, leaders, head);
}

/// Lip corners that are drawn far in would pass behind the front teeth, so these give way.
void yield_to_corners(int first, Head& head) {
  constexpr float kFreeTravel = 0.6F;
  Morph retreat{.terms = {{fap("stretch_l_cornerlip"), -0.5F}, {fap("stretch_r_cornerlip"), -0.5F}},
                .offset = -kFreeTravel,
                .shifts = {}};
  for (int vertex = first; vertex < head.vertex_count(); ++vertex)
    retreat.shifts.push_back({vertex, {0, 0, -0.7F}});
  head.rig.morphs.push_back(std::move(retreat));
}

}  // namespace

void add_mouth(TileSheet& sheet, Head& head) {
  const Vec3 lips = head.vertices[kInnerUpperLip[kLipMiddle]];
  add_cavity(lips, sheet, head);
  const int first_tooth = head.vertex_count();
  add_teeth(kUpperArch, lips - Vec3(0, 0.3F, 0.45F), sheet, head);
  const int first_on_jaw = head.vertex_count();
  add_teeth(kLowerArch, lips - Vec3(0, 0.1F, 0.72F), sheet, head);
  add_tongue(lips - Vec3(0, 0.28F, 1.15F), sheet, head);
  yield_to_corners(first_tooth, head);
  for (const int number : {fap("open_jaw"), fap("thrust_jaw"), fap("shift_jaw")}) {
    for (int vertex = first_on_jaw; vertex < head.vertex_count(); ++vertex)
      head.rig.shifts[number].push_back({vertex, direction_of(fap_spec(number).positive)});
  }
}

}  // namespace snhc::builtin
