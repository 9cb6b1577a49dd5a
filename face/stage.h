#pragma once

#include <optional>

#include "face/head.h"
#include "mesh2d/artwork.h"

namespace snhc {

class MuscleFace;

constexpr Rgba kStudioWall{118, 136, 152, 255};

/// A bust is framed to show so many centimetres from top to bottom, with the middle of the face so
/// far below the top.
constexpr float kBustHeight = 56;
constexpr float kBustHeadroom = 18;

/// How a head is shown. It may change from frame to frame.
struct Stage {
  float yaw = 0;    ///< radians that the camera moves round the head, to the subject's left
  float pitch = 0;  ///< and above it
  float zoom = 1;
  /// Nothing means a portrait's own scene, and the studio wall for other heads.
  std::optional<Rgba> background{};
  bool eye_contact = false;
  float pixel_aspect = 1;  ///< of the picture
  /// Whether every head is framed as a bust, at one size and place whatever its source showed.
  bool frames_bust = false;
  /// The time to show, from 0 at the frame before the latest to 1 at the latest.
  float progress = 1;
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

/// The poses of the latest two frames.
class RecentPoses {
 public:
  /// Unless it `follows` from the last pose, it stands for that too.
  void add(const Pose& pose, bool follows = true);
  /// As for Stage::progress.
  [[nodiscard]] Pose at(float progress) const;

 private:
  std::optional<Pose> before_;
  Pose latest_;
};

/// Turns both eyes to the camera, as far as eyes can turn. `rotation` is the head's before it.
void look_at_camera(const Head& head, const Mat3& rotation, Pose& pose);

}  // namespace snhc
