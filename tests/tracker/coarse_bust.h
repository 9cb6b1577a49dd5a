#pragma once

#include <cmath>

#include "face/bare_face.h"
#include "face/neutral_face.h"

namespace snhc::test {

/// Rings from the face's border round an ellipsoid to the back of the head.
inline void add_skull(Head& head) {
  constexpr int kRings = 9;
  const Vec3 radii(7.9F, 10, 9.8F);
  const int first = head.vertex_count();
  for (int ring = 1; ring <= kRings; ++ring) {
    for (int column = 0; column < kOvalSize; ++column) {
      const int border = kOval[(kOvalSize - column) % kOvalSize];
      const Vec3 start = (head.vertices[border] - kSkullCentre).cwiseQuotient(radii);
      const float t = share_of(ring, kRings);
      const float from_front = std::lerp(std::acos(start.normalized().z()), kPi, t);
      const Vec2 across = std::sin(from_front) * start.head<2>().normalized();
      const Vec3 unit(across.x(), across.y(), std::cos(from_front));
      const float settled = start.norm() > 1.1F ? ease(0, 0.45F, t) : ease(0, 0.2F, t);
      const float radius = std::lerp(start.norm(), 1.0F, settled);
      const int vertex =
          head.add_vertex(kSkullCentre + radius * unit.cwiseProduct(radii), Part::surround);
      if (ring > 1) continue;
      const int next_border = kOval[kOvalSize - column - 1];
      const int next = first + (column + 1) % kOvalSize;
      head.triangles.push_back({border, vertex, next_border});
      head.triangles.push_back({next_border, vertex, next});
    }
  }
  head.add_grid(first, kOvalSize, kRings, true);
}

inline void add_neck(Head& head) {
  struct Ring {
    float height;
    float half_width;
    float half_depth;
    float body;
  };
  constexpr int kColumns = 20;
  constexpr std::array<Ring, 7> kRings{{{-2, 5.9F, 5.6F, 0},
                                        {-7, 5.3F, 5.2F, 0.25F},
                                        {-10.5F, 5.3F, 5, 0.7F},
                                        {-13, 6.6F, 5.4F, 1},
                                        {-15, 11.5F, 6.6F, 1},
                                        {-17.5F, 18.5F, 8.2F, 1},
                                        {-40, 23, 10, 1}}};
  const int first = head.vertex_count();
  for (const Ring& ring : kRings) {
    for (int column = 0; column < kColumns; ++column) {
      const float angle = 2 * kPi * share_of(column, kColumns);
      const int vertex = head.add_vertex(
          {ring.half_width * std::sin(angle), ring.height, ring.half_depth * std::cos(angle) - 4},
          Part::surround);
      head.anchoring[vertex].body = ring.body;
    }
  }
  head.add_grid(first, kColumns, kRings.size(), true);
}

/// A shell through the ear's five feature points: hollow, rim, and back to the skull.
inline void add_ear(Side side, Head& head) {
  constexpr std::array kOutline{feature("left_ear_root"), feature("left_ear_top"),
                                feature("left_ear_back"), feature("left_lobe_bottom"),
                                feature("left_lobe_root")};
  constexpr int kPoints = kOutline.size();
  constexpr int kSteps = 3;
  const auto point = [&](int index) {
    const int turned = side == kLeft ? 2 * kPoints - index : index + kPoints;
    const FeaturePoint left = kOutline[turned % kPoints];
    return FeaturePoint{left.group, static_cast<std::uint8_t>(left.index + side)};
  };
  std::vector<Vec3> rim;
  Vec3 centre = Vec3::Zero();
  for (int index = 0; index < kPoints; ++index) {
    const Vec3& from = head.at(point(index));
    const Vec3& to = head.at(point(index + 1));
    const Vec3 leaving = (to - head.at(point(index - 1))) / 2;
    const Vec3 arriving = (head.at(point(index + 2)) - from) / 2;
    for (int step = 0; step < kSteps; ++step) {
      const float t = share_of(step, kSteps);
      rim.emplace_back(from + ease(0, 1, t) * (to - from) +
                       t * (1 - t) * ((1 - t) * leaving - t * arriving));
    }
    centre += from / kPoints;
  }
  struct Ring {
    float size;
    float out;
  };
  constexpr std::array<Ring, 5> kRings{
      {{0, -0.45F}, {0.6F, -0.25F}, {0.82F, 0.25F}, {1, 0}, {0.6F, -1.6F}}};
  constexpr int kRimRing = 3;
  const int first = head.vertex_count();
  for (const Ring& ring : kRings) {
    for (const Vec3& edge : rim) {
      head.add_vertex(centre + ring.size * (edge - centre) + Vec3(outwards(side) * ring.out, 0, 0),
                      Part::ear);
    }
  }
  head.add_grid(first, kPoints * kSteps, kRings.size(), true);
  for (int index = 0; index < kPoints; ++index) {
    head.set_feature(point(index), first + (kRimRing * kPoints + index) * kSteps);
  }
}

/// The face that portraits have, with a plain skull, neck and ears, placed for builtin_camera(). It
/// has no texture.
inline Head coarse_bust() {
  Head head = bare_face(neutralise(canonical_shape(), 0.95F).shape);
  add_skull(head);
  add_neck(head);
  for (const Side side : kSides) add_ear(side, head);
  rig_ears(head, 0);
  head.place = {0, kSpineTop.y(), -90};
  return head;
}

}  // namespace snhc::test
