#include "face/bare_face.h"

#include "face/eyeball.h"
#include "face/mouth_parts.h"
#include "face/skin_rig.h"

namespace snhc {
namespace {

FeaturePoint ear_point(FeaturePoint left, Side side) {
  return {left.group, static_cast<std::uint8_t>(left.index + side)};
}

void add_markers(const FaceShape& shape, Head& head) {
  head.set_feature(feature("spine_top"), head.add_vertex(kSpineTop, Part::marker));
  head.set_feature(feature("skull_top"), head.add_vertex({0, 11.6F, -3.2F}, Part::marker));
  head.set_feature(feature("hair_top"), head.add_vertex({0, 12.4F, -3.2F}, Part::marker));
  head.set_feature(feature("skull_back"), head.add_vertex({0, 2.6F, -13}, Part::marker));
  for (const Side side : kSides) {
    const Vec3& tragus = shape[kOval[side == kLeft ? 8 : kOvalSize - 8]];
    const auto mark = [&](FeaturePoint left, float out, float up, float back) {
      const Vec3 position = tragus + Vec3(outwards(side) * out, up, -back);
      head.set_feature(ear_point(left, side), head.add_vertex(position, Part::ear));
    };
    mark(feature("left_ear_top"), 1, 2.8F, 1.7F);
    mark(feature("left_ear_back"), 1.4F, 0.4F, 3);
    mark(feature("left_lobe_bottom"), 0.3F, -3, 1);
    mark(feature("left_lobe_root"), -0.4F, -2.5F, 0.2F);
    mark(feature("left_ear_root"), 0, 1.9F, 0.2F);
  }
}

}  // namespace

Head bare_face(const FaceShape& shape) {
  Head head;
  for (const Vec3& vertex : shape) head.add_vertex(vertex, Part::skin);
  head.triangles = skin_triangles();
  for (const FeaturePointSpec& spec : kFeaturePoints) {
    if (spec.landmark != kNoLandmark) head.set_feature(spec.point, spec.landmark);
  }
  head.rig = skin_rig(shape);
  for (const Side side : kSides) add_eyeball(shape, side, head);
  add_mouth_parts(shape, head);
  add_markers(shape, head);
  head.fapus = measure_fapus(head);
  return head;
}

void rig_ears(Head& head, float surround_reach) {
  for (const Side side : kSides) {
    const Vec3 back = head.at(ear_point(feature("left_ear_back"), side));
    const float root = head.at(ear_point(feature("left_ear_root"), side)).z();
    for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
      const Vec3& position = head.vertices[vertex];
      const float distance = (position - back).norm();
      float raised = 0;
      float pulled = 0;
      if (head.parts[vertex] == Part::ear && position.x() * outwards(side) > 0) {
        raised = 1;
        pulled = std::max(0.0F, (root - position.z()) / (root - back.z()));
      } else if (head.parts[vertex] == Part::surround && distance < surround_reach) {
        raised = pulled = ease(surround_reach, 0, distance);
      }
      if (raised == 0) continue;
      head.rig.shifts[fap("raise_l_ear") + side].push_back({vertex, raised * Vec3::UnitY()});
      head.rig.shifts[fap("pull_l_ear") + side].push_back(
          {vertex, pulled * outwards(side) * Vec3::UnitX()});
    }
  }
}

}  // namespace snhc
