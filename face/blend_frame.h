#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "face/face_shape.h"
#include "face/pose.h"

namespace snhc {

enum class ShapeSet : std::uint8_t {
  arkit,  ///< the 52 of face/blend_shapes.h
  vrm,    ///< the presets of VRM 0.x, which every such avatar has
};

struct NamedWeight {
  std::string_view name;
  float weight = 0;  ///< 0 to 1
};

/// A face at one instant, as avatar programs take it. The axes are those of face/geometry.h.
struct BlendFrame {
  double seconds = 0;
  bool face_present = true;
  std::vector<NamedWeight> shapes;
  /// Its angles and translation count. Its other FAPs lack a head to give them a length.
  Pose pose;
};

/// The frame's FAPs must be complete.
BlendFrame blend_frame(const FaceFrame& frame, double seconds, ShapeSet set);

/// Quaternions as x, y, z, w. An eye's is relative to the head.
Eigen::Vector4f head_quaternion(const Pose& pose);
Eigen::Vector4f eye_quaternion(const Pose& pose, Side side);

/// One line of JSON, with its end (docs/blend-shapes.md).
std::string blend_json_line(const BlendFrame& frame);

}  // namespace snhc
