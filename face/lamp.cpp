#include "face/lamp.h"

#include <Eigen/Geometry>

namespace snhc {
namespace {

/// A light as wide as a window, which reaches `wrap` past the edge of the side that faces it.
float soft_light(const Vec3& normal, const Vec3& towards, float wrap) {
  return std::max(0.0F, (normal.dot(towards) + wrap) / (1 + wrap));
}

/// About 1 on a surface that faces the camera.
float studio_gain(const Vec3& normal) {
  constexpr float kAmbient = 0.4F;
  const float key = soft_light(normal, {-0.45F, 0.48F, 0.75F}, 0.25F);
  const float fill = soft_light(normal, {0.7F, -0.1F, 0.7F}, 0.3F);
  const float rim = soft_light(normal, {0.78F, 0.4F, -0.48F}, 0.1F);
  return kAmbient + 0.58F * key + 0.16F * fill + 0.4F * rim * rim;
}

/// The upper lid's shadow on the eyeball, which follows the lid while the ball turns under it.
class LidShadow {
 public:
  LidShadow(const Head& head, const std::vector<Vec3>& posed, Side side) {
    const auto at = [&](FeaturePoint left, FeaturePoint right) {
      return posed[head.vertex_of(side == kLeft ? left : right)];
    };
    const Vec3 inner = at(feature("left_eye_inner_corner"), feature("right_eye_inner_corner"));
    const Vec3 outer = at(feature("left_eye_outer_corner"), feature("right_eye_outer_corner"));
    const auto head_at = [&](FeaturePoint point) { return posed[head.vertex_of(point)]; };
    up_ = (head_at(feature("hairline_middle")) - head_at(feature("chin_bottom"))).normalized();
    centre_ = (inner + outer) / 2;
    across_ = 2 * (outer - inner) / std::max((outer - inner).squaredNorm(), 0.01F);
    arch_ = up_.dot(at(feature("left_top_eyelid"), feature("right_top_eyelid")) - centre_);
  }

  [[nodiscard]] float gain(const Vec3& place) const {
    const float across = across_.dot(place - centre_);
    const float below = arch_ * (1 - across * across) - up_.dot(place - centre_);
    return 1 - 0.42F * ease(0.5F, -0.05F, below);
  }

 private:
  Vec3 up_;
  Vec3 centre_;
  Vec3 across_;  ///< gives 1 at the eye's outer corner
  float arch_;
};

}  // namespace

void shine_lamp(const Head& head, const std::vector<Vec3>& posed, std::vector<DrawnVertex>& drawn) {
  const auto weld = [&head](int vertex) {
    return head.welds.empty() ? vertex : head.welds[vertex];
  };
  std::vector<Vec3> normals(posed.size(), Vec3::Zero());
  for (const auto& [a, b, c] : head.triangles) {
    const Vec3 normal = (posed[b] - posed[a]).cross(posed[c] - posed[a]);
    for (const int vertex : {a, b, c}) normals[weld(vertex)] += normal;
  }
  const std::array lids{LidShadow(head, posed, kLeft), LidShadow(head, posed, kRight)};
  for (int vertex = 0; vertex < std::ssize(posed); ++vertex) {
    const Part part = head.parts[vertex];
    float gain = studio_gain(normals[weld(vertex)].normalized());
    // Wet, pale parts scatter their light, and show less of its direction.
    if (is_inner(part)) gain = (1 + gain) / 2;
    if (part == Part::left_eye || part == Part::right_eye)
      gain *= lids[part == Part::left_eye ? kLeft : kRight].gain(posed[vertex]);
    drawn[vertex].gain *= gain;
  }
}

}  // namespace snhc
