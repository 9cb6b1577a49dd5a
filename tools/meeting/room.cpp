#include "tools/meeting/room.h"

#include <array>
#include <cmath>

#include "face/geometry.h"

namespace snhc {
namespace {

using namespace room;

/// R', G' and B' from 0 to 255.
struct Tint {
  float red;
  float green;
  float blue;

  Tint operator*(float gain) const { return {red * gain, green * gain, blue * gain}; }
  void cover(const Tint& top, float share) {
    *this = {red + share * (top.red - red), green + share * (top.green - green),
             blue + share * (top.blue - blue)};
  }
  [[nodiscard]] Rgba with_alpha(float share) const {
    const auto byte = [](float value) {
      return static_cast<std::uint8_t>(std::clamp(value + 0.5F, 0.0F, 255.0F));
    };
    return {byte(red), byte(green), byte(blue), byte(255 * share)};
  }
};

constexpr std::array<Tint, kMostSeats> kJumpers{
    {{58, 72, 104}, {118, 66, 62}, {66, 96, 84}, {92, 84, 112}}};

/// A pixel's line of sight, as metres to the right and down for each metre ahead.
struct Sight {
  float right;
  float down;
  float pixel;  ///< the step to the next one

  Sight(const Seating& seating, int x, int y)
      : pixel(1 / (kFocal * static_cast<float>(seating.height))) {
    right = (static_cast<float>(x) + 0.5F - static_cast<float>(seating.width) / 2) * pixel;
    down = (static_cast<float>(y) + 0.5F) * pixel - kHorizon / kFocal;
  }
};

/// How far a point lies outside a rectangle round the origin, whose corners are rounded.
float outside_slab(float x, float y, float half_width, float half_height, float radius) {
  const float across = std::abs(x) - half_width + radius;
  const float up = std::abs(y) - half_height + radius;
  if (across < 0 || up < 0) return std::max(across, up) - radius;
  return std::sqrt(across * across + up * up) - radius;
}

/// The share of a pixel that a shape covers, if its edge is blurred over `blur`.
float within(float outside, float blur) { return ease(blur, -blur, outside); }

/// A plastered wall with a window and wooden slats, a little out of focus.
Tint wall_tint(const Sight& sight) {
  constexpr float kWall = 3;
  constexpr float kBlur = 0.008F;
  const float x = sight.right * kWall;
  const float drop = sight.down * kWall;
  Tint tint = Tint{206, 203, 194} * (0.98F - 0.045F * x - 0.03F * x * x - 0.1F * drop);
  const float slat = within(std::abs(std::remainder(x, 0.09F)) - 0.033F, kBlur);
  tint.cover(Tint{168, 128, 88} * (0.5F + 0.42F * slat - 0.1F * drop), within(0.95F - x, kBlur));

  const float window = outside_slab(x + 0.72F, drop + 0.32F, 0.85F, 0.62F, 0);
  tint.cover({236, 236, 232}, within(window - 0.045F, kBlur));
  Tint outdoors{168, 200, 232};
  outdoors.cover({226, 234, 238}, ease(-0.6F, 0.05F, drop));
  outdoors.cover({150, 176, 178}, ease(-0.02F, 0.02F, drop + 0.05F * std::sin(2.6F * x + 1)));
  const float trees = 0.02F * std::sin(13 * x) + 0.012F * std::sin(31 * x + 2);
  outdoors.cover({116, 150, 112}, ease(0.1F, 0.15F, drop + trees));
  const float bar = within(std::abs(std::abs(x + 0.72F) - 0.285F) - 0.014F, kBlur);
  tint.cover(outdoors, within(window, kBlur) * (1 - bar));
  tint.cover(Tint{104, 112, 120} * (1.15F - 0.35F * drop), within(0.56F - drop, kBlur));
  return tint;
}

/// The body fits inside the built-in head's jumper, and gives one to heads that have none.
void cover_with_sitter(const Place& place, const Sight& sight, Tint& tint) {
  const float blur = sight.pixel * place.z;
  const float x = sight.right * place.z - place.x;
  const float drop = sight.down * place.z - kFaceDrop;
  if (std::abs(x) > 0.34F || drop < 0) return;
  // What lies behind the face goes the other way as the person turns.
  const float turn = place.yaw * kPi / 180;
  const float chair = outside_slab(x - 0.12F * turn, drop - 0.48F, 0.2F, 0.4F, 0.07F);
  tint.cover(tint * 0.75F, ease(0.06F, -0.01F, chair));
  tint.cover(Tint{44, 46, 52} * (0.8F + 0.5F * ease(-0.025F, -0.006F, chair)), within(chair, blur));

  const float across = (x - 0.02F * turn) / std::cos(turn);
  const float side = std::abs(across);
  const float sloped = drop - 0.3F * std::min(side, 0.2F);
  const float trunk = outside_slab(across, sloped - 0.51F, 0.165F + 0.075F * drop, 0.4F, 0.055F);
  const float collar = outside_slab(x, drop - 0.1F, 0.042F, 0.06F, 0.012F);
  const float arm = ease(0.008F, 0, std::abs(side - 0.137F)) * ease(0.21F, 0.29F, drop);
  const float under_chin = ease(0.17F, 0.09F, drop + 0.5F * side);
  const float light = (1.02F - 1.1F * across) * (0.72F + 0.28F * ease(0, -0.04F, trunk)) *
                      (1 - 0.3F * arm) * (1 - 0.3F * under_chin);
  const Tint& jumper = kJumpers.at(place.seat - 1);
  tint.cover(jumper * (0.62F - 2 * across), within(collar, blur));
  tint.cover(jumper * light, within(trunk, blur));
}

Tint wood_tint(float x, float z) {
  const float wave = z + 0.012F * std::sin(5 * x + 9 * z) + 0.004F * std::sin(17 * x - 20 * z);
  const float grain = std::sin(150 * wave) * std::sin(37 * wave + 1) + 0.5F * std::sin(410 * wave);
  const float sheen = ease(0.5F, 0, std::abs(x + 0.25F * z)) * ease(0.6F, 1.4F, z);
  Tint tint = Tint{150, 104, 66} * (0.72F + 0.22F * z + 0.03F * grain);
  tint.cover({214, 200, 184}, 0.22F * sheen);
  return tint;
}

/// A sheet of notes lies before each person.
void cover_with_notes(const Place& place, float x, float z, float blur, Tint& tint) {
  const float ahead = place.z - kTableMiddle;
  const float reach = std::sqrt(place.x * place.x + ahead * ahead);
  const float along = (x * place.x + (z - kTableMiddle) * ahead) / reach - (reach - 0.25F);
  const float across = (x * ahead - (z - kTableMiddle) * place.x) / reach;
  const float sheet = outside_slab(across, along, 0.075F, 0.1F, 0);
  if (sheet > 0.02F) return;
  tint.cover(tint * 0.7F, ease(0.012F, -0.004F, sheet));
  const float print = within(sheet + 0.02F, blur) * (1 + std::sin(260 * along)) / 2;
  tint.cover(Tint{232, 230, 222} * (1 - 0.16F * print), within(sheet, blur));
}

}  // namespace

Plane<Rgba> room_picture(const Seating& seating) {
  Plane<Rgba> picture(seating.width, seating.height);
  for (int y = 0; y < seating.height; ++y) {
    for (int x = 0; x < seating.width; ++x) {
      const Sight sight(seating, x, y);
      Tint tint = wall_tint(sight);
      for (const Place& place : seating.places) {
        if (!place.is_own) cover_with_sitter(place, sight, tint);
      }
      picture.at(x, y) = tint.with_alpha(1);
    }
  }
  return picture;
}

Plane<Rgba> table_picture(const Seating& seating) {
  const float far_edge = kHorizon + kFocal * kTableDrop / (kTableMiddle + kTableHalfDepth);
  const int top = (static_cast<int>(far_edge * static_cast<float>(seating.height)) - 2) & ~1;
  Plane<Rgba> picture(seating.width, seating.height - top);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < seating.width; ++x) {
      const Sight sight(seating, x, top + y);
      const float z = kTableDrop / sight.down;
      const float right = sight.right * z;
      const float blur = 0.8F * sight.pixel * z / sight.down;  // a pixel's depth on the table
      const float outside =
          kTableHalfDepth *
          (std::hypot(right / kTableHalfWidth, (z - kTableMiddle) / kTableHalfDepth) - 1);
      Tint tint = wood_tint(right, z) * (1 - 0.3F * ease(-0.025F, -0.015F, outside));
      for (const Place& place : seating.places) {
        if (!place.is_own) cover_with_notes(place, right, z, blur, tint);
      }
      picture.at(x, y) = tint.with_alpha(within(outside, blur));
    }
  }
  return picture;
}

}  // namespace snhc
