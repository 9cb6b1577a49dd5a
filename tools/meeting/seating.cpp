#include "tools/meeting/seating.h"

#include <cmath>

#include "face/stage.h"

namespace snhc {
namespace {

constexpr float kBustWidth = 0.5F;
constexpr float kBehindTable = 0.1F;

int even_pixels(float pixels) { return 2 * static_cast<int>(std::lround(pixels / 2)); }

float whole_degrees(float radians) { return std::round(radians * 180 / kPi) + 0.0F; }

Place place_at(float x, const Seating& seating) {
  using namespace room;
  const float across = x / kTableHalfWidth;
  const float z = kTableMiddle + kTableHalfDepth * std::sqrt(1 - across * across) + kBehindTable;
  const auto height = static_cast<float>(seating.height);
  const float scale = kFocal * height / z;
  const Box box{even_pixels(static_cast<float>(seating.width) / 2 + scale * (x - kBustWidth / 2)),
                even_pixels(kHorizon * height + scale * (kFaceDrop - kBustHeadroom / 100)),
                even_pixels(scale * kBustWidth), even_pixels(scale * kBustHeight / 100)};
  // Everyone faces the middle of the table.
  return {.box = box,
          .yaw = whole_degrees(std::atan2(x, z - kTableMiddle) - std::atan2(x, z)),
          .pitch = whole_degrees(std::atan2(kFaceDrop, z)),
          .x = x,
          .z = z};
}

}  // namespace

Seating seat_people(int people, int seat, int height) {
  Seating seating{even_pixels(static_cast<float>(height) * 16 / 9), height, {}};
  const int others = seat == 0 ? people : people - 1;
  const float spacing = others == kMostSeats ? 0.41F : 0.52F;
  for (int index = 0; index < others; ++index) {
    const float from_middle = static_cast<float>(index) - static_cast<float>(others - 1) / 2;
    // Those at the sides also sit nearer, so they need less of the width.
    const float x = spacing * from_middle * (1.12F - 0.13F * std::abs(from_middle));
    seating.places.push_back(place_at(x, seating));
    seating.places.back().seat = (seat + index) % people + 1;
  }
  std::ranges::stable_sort(seating.places, std::greater{}, &Place::z);
  if (seat != 0) {
    const int across = even_pixels(0.36F * static_cast<float>(height));
    const int down = even_pixels(0.21F * static_cast<float>(height));
    const int margin = even_pixels(0.02F * static_cast<float>(height));
    seating.places.push_back(
        {.seat = seat,
         .box = {seating.width - margin - across, height - margin - down, across, down},
         .is_own = true});
  }
  return seating;
}

}  // namespace snhc
