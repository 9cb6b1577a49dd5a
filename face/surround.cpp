#include "face/surround.h"

#include <cmath>

#include "face/bare_face.h"
#include "face/posing.h"

namespace snhc {
namespace {

constexpr float kFadeWidth = 0.7F;
constexpr std::array<float, kRingCount> kRingShares{0.2F, 0.55F, 1, 1};

}  // namespace

std::array<Spoke, kOvalSize> outline_spokes(const Head& head) {
  std::vector<Vec3> posed;
  pose_vertices(head, head.rest, posed);
  const Vec2 up = (head.rest.rotation() * Vec3::UnitY()).head<2>().normalized();
  const Vec2 left(up.y(), -up.x());
  std::array<Spoke, kOvalSize> spokes;
  for (int spoke = 0; spoke < kOvalSize; ++spoke) {
    // The canonical directions never cross, however the person is turned.
    const Vec2 outward = canonical_shape()[kOval[spoke]].head<2>().normalized();
    const Vec2 direction = outward.x() * left + outward.y() * up;
    spokes[spoke] = {posed[kOval[spoke]], {direction.x(), direction.y(), 0}};
  }
  return spokes;
}

float body_share(int spoke) { return ease(9.5F, 14, static_cast<float>(steps_down_oval(spoke))); }

int add_surround(const Outline& outline, Head& head) {
  const std::array<Spoke, kOvalSize> spokes = outline_spokes(head);
  const Mat3 rotation = head.rest.rotation();
  const float skull_z = (head.place + rotation * (kSkullCentre - kSpineTop)).z();
  const int first = head.vertex_count();
  for (int ring = 0; ring < kRingCount; ++ring) {
    const float share = kRingShares[ring];
    // The sheet bends back like a ball, from the face's border to the middle of the skull.
    const float receded = 1 - std::sqrt(1 - share * share * share);
    for (int spoke = 0; spoke < kOvalSize; ++spoke) {
      const auto& [start, direction] = spokes[spoke];
      const float on_body = body_share(spoke);
      const Vec3 seen =
          start + direction * (share * outline[spoke] + (ring == kFadedRing ? kFadeWidth : 0));
      const float z = std::lerp(start.z(), skull_z,
                                std::lerp((receded + share) / 2, std::sqrt(share), on_body));
      const Vec3 placed = seen * (z / std::min(seen.z(), -kNearestDepth));
      const int vertex =
          head.add_vertex(kSpineTop + rotation.transpose() * (placed - head.place), Part::surround);
      const float body = on_body * share;
      head.anchoring[vertex] = {.outline = (1 - body) * share * share, .body = body};
      head.opacity[vertex] = ring == kFadedRing ? 0 : 1;

      const int next = (spoke + 1) % kOvalSize;
      const auto inner = [&](int at) {
        return ring == 0 ? kOval[at] : first + (ring - 1) * kOvalSize + at;
      };
      head.triangles.push_back({inner(spoke), inner(next), vertex});
      head.triangles.push_back({inner(next), vertex - spoke + next, vertex});
    }
  }
  return first;
}

}  // namespace snhc
