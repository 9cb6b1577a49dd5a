// An ear is rings round its bowl, which rise and fall over the inner ridge and the rim.

#include <cmath>

#include "face/builtin_parts.h"

namespace snhc::builtin {
namespace {

/// A point of the outline: back and up from the bowl, and how marked the folds are on the way
/// there.
struct EarSpoke {
  float back;
  float up;
  float folds;
};
constexpr std::array<EarSpoke, 18> kOutline{{{-1.05F, 0, 0},
                                             {-1.05F, 0.8F, 0.3F},
                                             {-0.9F, 1.8F, 0.9F},
                                             {-0.5F, 2.7F, 1},
                                             {0.2F, 3.2F, 1},
                                             {1, 3.25F, 1},
                                             {1.7F, 2.85F, 1},
                                             {2.15F, 2.1F, 1},
                                             {2.25F, 1.2F, 1},
                                             {2.1F, 0.3F, 1},
                                             {1.75F, -0.55F, 0.9F},
                                             {1.35F, -1.25F, 0.6F},
                                             {1, -1.85F, 0.2F},
                                             {0.5F, -2.25F, 0},
                                             {-0.2F, -2.3F, 0},
                                             {-0.75F, -2, 0},
                                             {-1, -1.4F, 0},
                                             {-1.05F, -0.7F, 0}}};
constexpr int kEarSpokes = kOutline.size();

struct EarRing {
  float size;
  float out;
  float fold;   ///< more `out` where the folds are marked
  float shade;  ///< there
};
constexpr std::array<EarRing, 10> kEarRings{{{0, -0.27F, 0, 0.85F},
                                             {0.3F, -0.25F, 0, 0.6F},
                                             {0.46F, 0.12F, 0, 0.12F},
                                             {0.58F, 0.2F, 0.03F, 0.02F},
                                             {0.73F, 0.22F, -0.3F, 0.5F},
                                             {0.8F, 0.2F, 0.12F, 0.14F},
                                             {0.92F, 0.15F, 0.2F, 0},
                                             {1, -0.05F, 0.12F, 0.04F},
                                             {0.95F, -0.45F, 0.17F, 0.15F},
                                             {0.8F, -2.2F, 0, 0.5F}}};
constexpr int kRimRing = 7;

/// The tile has a circle for each ring.
Vec2 chart_place(int ring, int spoke) {
  const float angle = 2 * kPi * share_of(spoke, kEarSpokes);
  return static_cast<float>(ring) * Vec2(std::cos(angle), std::sin(angle));
}

Colour ear_colour(const Vec2& place) {
  const float ring = std::min(place.norm(), kEarRings.size() - 1.001F);
  const auto inner = static_cast<int>(ring);
  const float shade = std::lerp(kEarRings[inner].shade, kEarRings[inner + 1].shade,
                                ring - static_cast<float>(inner));
  const float spoke = (std::atan2(-place.y(), -place.x()) / (2 * kPi) + 0.5F) * kEarSpokes;
  const auto before = static_cast<int>(spoke);
  const float folds =
      std::lerp(kOutline[before % kEarSpokes].folds, kOutline[(before + 1) % kEarSpokes].folds,
                spoke - static_cast<float>(before));
  const Colour flushed = mix(kSkinColour, rgb(226, 136, 120), 0.12F + 0.2F * folds);
  return mix(flushed, kSkinShadow, 0.1F + 0.9F * shade * std::max(folds, ease(3, 2, ring)));
}

/// `flare` is how far the ear stands out for each centimetre back.
void add_ear(Side side, float flare, const Chart& chart, Head& head) {
  const Vec3 bowl = on_left(head.vertices[kOval[8]]) + Vec3(0.42F, -0.95F, -0.95F);
  const auto spoke_at = [side](int column) {
    return side == kLeft ? (kEarSpokes - column) % kEarSpokes : column;
  };
  const int first = head.vertex_count();
  for (int index = 0; index < std::ssize(kEarRings); ++index) {
    const EarRing& ring = kEarRings[index];
    for (int column = 0; column < kEarSpokes; ++column) {
      const EarSpoke& spoke = kOutline[spoke_at(column)];
      const float back = ring.size * spoke.back;
      const float up = ring.size * spoke.up;
      const float out = ring.out + ring.fold * spoke.folds + flare * back + 0.11F * up -
                        0.4F * ease(-0.5F, -1.1F, back);
      Vec3 position = bowl + Vec3(out, up, -0.92F * back - 0.08F * up);
      position.x() *= outwards(side);
      head.add_vertex(position, Part::ear, chart(chart_place(index, spoke_at(column))));
    }
  }
  head.add_grid(first, kEarSpokes, kEarRings.size(), true);
  const auto mark = [&](FeaturePoint left, int spoke) {
    head.set_feature({left.group, static_cast<std::uint8_t>(left.index + side)},
                     first + kRimRing * kEarSpokes + spoke_at(spoke));
  };
  mark(feature("left_ear_root"), 2);
  mark(feature("left_ear_top"), 5);
  mark(feature("left_ear_back"), 8);
  mark(feature("left_lobe_bottom"), 14);
  mark(feature("left_lobe_root"), 16);
}

}  // namespace

void add_ears(const BuiltinLook& look, TileSheet& sheet, Head& head) {
  const Vec2 corner = Vec2::Constant(kEarRings.size() - 1);
  const Chart chart = sheet.paint(128, -corner, corner, ear_colour);
  for (const Side side : kSides) add_ear(side, look.hair.hangs ? 0.05F : 0.36F, chart, head);
}

}  // namespace snhc::builtin
