#pragma once

#include <optional>

#include "face/head.h"
#include "mesh2d/artwork.h"

namespace snhc {

class MuscleFace;

constexpr Rgba kStudioWall{118, 136, 152, 255};

/// How a head is shown. It may change from frame to frame.
struct Stage {
  float yaw = 0;    ///< radians that the camera moves round the head, to the subject's left
  float pitch = 0;  ///< and above it
  float zoom = 1;
  /// Nothing means a portrait's own scene, and the studio wall for other heads.
  std::optional<Rgba> background{};
  bool eye_contact = false;
  float pixel_aspect = 1;  ///< of the picture
  /// What moves the face in place of its rig, if anything. FaceRenderer sets it.
  const MuscleFace* muscles = nullptr;

  /// What the camera's move does to the things that it sees.
  [[nodiscard]] Mat3 turn() const;
};

/// Where a picture is drawn.
struct Screen {
  PictureSpan picture;
  PlaneSpan<std::uint8_t> alpha{};  ///< has no data unless it is wanted
};

/// Turns both eyes to the camera, as far as eyes can turn. `rotation` is the head's before it.
void look_at_camera(const Head& head, const Mat3& rotation, Pose& pose);

}  // namespace snhc
