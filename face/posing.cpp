#include "face/posing.h"

#include <Eigen/Geometry>
#include <cmath>
#include <limits>

#include "face/bare_face.h"
#include "face/lamp.h"

namespace snhc {
namespace {

Eigen::Isometry3f placing(const Head& head, const Pose& pose) {
  Eigen::Isometry3f transform = Eigen::Isometry3f::Identity();
  transform.linear() = pose.rotation();
  transform.translation() =
      head.place + pose.translation() - transform.linear() * head.at(feature("spine_top"));
  return transform;
}

/// The turn about the camera's axis that comes nearest to a rotation.
Mat3 roll_of(const Mat3& rotation) {
  const float angle = std::atan2(rotation(1, 0) - rotation(0, 1), rotation(0, 0) + rotation(1, 1));
  return Eigen::AngleAxisf(angle, Vec3::UnitZ()).matrix();
}

}  // namespace

void pose_vertices(const Head& head, const Pose& pose, std::vector<Vec3>& posed) {
  posed = head.vertices;
  head.rig.deform(pose.faps, posed);
  place_vertices(head, pose, posed);
}

void place_vertices(const Head& head, const Pose& pose, std::vector<Vec3>& posed) {
  const Eigen::Isometry3f now = placing(head, pose);
  const Eigen::Isometry3f rest = placing(head, head.rest);
  const Mat3 roll = roll_of(now.linear() * rest.linear().transpose());
  const Vec3 skull_now = now * kSkullCentre;
  const Vec3 skull_at_rest = rest * kSkullCentre;
  for (std::size_t vertex = 0; vertex < posed.size(); ++vertex) {
    const auto [outline, body] = head.anchoring[vertex];
    Vec3 position = (1 - outline - body) * (now * posed[vertex]);
    if (outline + body > 0) {
      const Vec3 resting = rest * posed[vertex];
      position += outline * (skull_now + roll * (resting - skull_at_rest)) +
                  body * (resting + pose.shoulders());
    }
    posed[vertex] = position;
  }
}

std::array<float, kLightCount> light_response(const Head& head, int vertex) {
  constexpr float kHalfFace = 8;
  const Part part = head.parts[vertex];
  const Anchoring& anchoring = head.anchoring[vertex];
  // Where the head meets the backdrop, both must keep the light of the reference picture.
  const float free = 1 - anchoring.body - anchoring.outline;
  const Vec3 slope = (head.vertices[vertex] / kHalfFace).cwiseMax(-1).cwiseMin(1);
  return {free,
          free * slope.x(),
          free * slope.y(),
          part == Part::upper_teeth ? 1.0F : 0.0F,
          part == Part::lower_teeth ? 1.0F : 0.0F,
          part == Part::tongue || part == Part::cavity ? 1.0F : 0.0F};
}

void project_vertices(const Head& head, const Pose& pose, const std::vector<Vec3>& posed,
                      const Camera& camera, std::vector<DrawnVertex>& drawn) {
  drawn.resize(posed.size());
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const float depth = -posed[vertex].z();
    // The rasteriser leaves out the triangles of a vertex at infinity.
    const Vec2 pixel = depth > kNearestDepth
                           ? camera.project(posed[vertex])
                           : Vec2::Constant(std::numeric_limits<float>::infinity());
    const std::array<float, kLightCount> response = light_response(head, vertex);
    float gain = 1;
    for (int light = 0; light < kLightCount; ++light)
      gain += response[light] * pose.scene[kLight + light];
    drawn[vertex] = {pixel.x(),           pixel.y(),           1 / std::max(depth, kNearestDepth),
                     head.uv[vertex].x(), head.uv[vertex].y(), std::max(gain, 0.0F),
                     head.opacity[vertex]};
  }
  if (head.needs_lamp) shine_lamp(head, posed, drawn);
}

float texels_per_pixel(const Head& head, const Pose& pose, const Camera& camera) {
  const float depth = -(head.place + pose.translation()).z();
  return head.texels_per_cm * depth / std::sqrt(camera.focal.prod());
}

}  // namespace snhc
