#pragma once

#include "face/head.h"
#include "face/portrait.h"

namespace snhc {

/// The rings of a portrait's surround, each of kOvalSize vertices in the order of kOval.
enum SurroundRing : std::uint8_t { kInnerRing, kMiddleRing, kOutlineRing, kFadedRing, kRingCount };

/// A ray in the camera's axes, parallel to the picture, on which the outline is measured.
struct Spoke {
  Vec3 start;
  Vec3 direction;
};

/// The spokes from the border of a face that has its place and rest pose.
std::array<Spoke, kOvalSize> outline_spokes(const Head& head);

/// 0 for a spoke that ends at the edge of the head, up to 1 for one that ends on the body.
float body_share(int spoke);

/// Adds the sheet round the face that carries hair, ears and neck. Returns its first vertex.
int add_surround(const Outline& outline, Head& head);

}  // namespace snhc
