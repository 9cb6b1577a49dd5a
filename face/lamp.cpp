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
  for (int vertex = 0; vertex < std::ssize(posed); ++vertex) {
    drawn[vertex].gain *= studio_gain(normals[weld(vertex)].normalized());
  }
}

}  // namespace snhc
