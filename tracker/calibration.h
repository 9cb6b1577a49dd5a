#pragma once

#include <optional>
#include <string_view>

#include "face/face_shape.h"
#include "face/pose.h"

namespace snhc {

/// What is known before the video is seen, and so need not be guessed from landmarks.
struct Calibration {
  std::optional<FaceShape> shape;  ///< neutral
  std::optional<Camera> camera;
};

/// Reads "FX,FY,CX,CY" in pixels; spaces may stand for the commas. Throws Error with the cause.
Camera read_camera(std::string_view text);

/// Throws DataError if that cannot be the camera of pictures of this size.
void check_camera(const Camera& camera, int width, int height);

}  // namespace snhc
