// A jumper with a ribbed round collar, from the neck to the chest.

#include <cmath>

#include "face/builtin_parts.h"

namespace snhc::builtin {
namespace {

constexpr int kShirtColumns = 32;

struct ShirtRing {
  float height;    ///< at the sides
  float dip;       ///< the front is so much lower, and the back half as much higher
  float off_neck;  ///< these two give the half width
  float shoulder;
  float deeper;  ///< than the neck
  float shade;
};
constexpr std::array<ShirtRing, 12> kShirtRings{{{-12.2F, 1.9F, -0.4F, 0, -0.4F, 0.7F},
                                                 {-11.3F, 1.9F, 0.35F, 0, 0.45F, 0.3F},
                                                 {-11.35F, 2, 0.75F, 0, 0.85F, 0},
                                                 {-12.3F, 2.2F, 1.55F, 0, 1.45F, 0.08F},
                                                 {-12.55F, 2.2F, 1.65F, 0, 1.45F, 0.4F},
                                                 {-12.9F, 2.2F, 2.3F, 0, 1.85F, 0.05F},
                                                 {-14.4F, 1.9F, 2, 0.3F, 2.9F, 0},
                                                 {-16, 1.4F, 0.8F, 0.72F, 3.8F, 0},
                                                 {-18, 0.9F, 0, 0.98F, 4.6F, 0},
                                                 {-22, 0.3F, 0, 1.12F, 5.4F, 0.05F},
                                                 {-40, 0, 0, 1.2F, 5.6F, 0.25F},
                                                 {-40.5F, 0, -4, 0, -4, 0.5F}}};

/// `place` is the column, folded in the middle, and the ring.
Colour cloth_colour(const Colour& dye, const Vec2& place) {
  const float ring = std::min(place.y(), kShirtRings.size() - 1.001F);
  const auto upper = static_cast<int>(ring);
  const float shade = std::lerp(kShirtRings[upper].shade, kShirtRings[upper + 1].shade,
                                ring - static_cast<float>(upper));
  const float ribs = 0.07F * ease(4, 3.5F, ring) * (1 + std::cos(6 * kPi * place.x()));
  return mix(dye, kBlack, shade + ribs);
}

}  // namespace

void add_shirt(const BuiltinLook& look, TileSheet& sheet, Head& head) {
  const Chart chart =
      sheet.paint(256, {0, 0}, {kShirtColumns / 2, kShirtRings.size() - 1},
                  [&](const Vec2& place) { return cloth_colour(look.shirt, place); });
  const int first = head.vertex_count();
  for (int index = 0; index < std::ssize(kShirtRings); ++index) {
    const ShirtRing& ring = kShirtRings[index];
    const float half_width =
        std::lerp(look.neck_radius, look.shoulder_width, ring.shoulder) + ring.off_neck;
    for (int column = 0; column < kShirtColumns; ++column) {
      const float angle = 2 * kPi * share_of(column, kShirtColumns);
      const float front = std::cos(angle);
      const Vec3 position(half_width * std::sin(angle),
                          ring.height - ring.dip * front * (0.75F + 0.25F * front),
                          (look.neck_radius + ring.deeper) * front - 4.55F);
      const Vec2 place(static_cast<float>(std::min(column, kShirtColumns - column)),
                       static_cast<float>(index));
      head.anchoring[head.add_vertex(position, Part::surround, chart(place))].body = 1;
    }
  }
  head.add_grid(first, kShirtColumns, kShirtRings.size(), true);
}

}  // namespace snhc::builtin
