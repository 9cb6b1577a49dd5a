#pragma once

#include <vector>

#include "codec/picture.h"

namespace snhc {

/// A rectangle, in shares of the picture's width and height.
struct Area {
  float left = 0;
  float top = 0;
  float width = 0;
  float height = 0;
};

/// The picture that a frame was tracked in, for the encoder to compare its drawing with.
struct SourcePicture {
  /// The whole view. A large one is scaled down.
  Picture picture;
  /// Faces that the head does not draw. Viewers look at them more than at the rest of the scene.
  std::vector<Area> other_faces;
  /// Where the track's own face is, or was when it was last present.
  Area face{};
  /// The user has chosen speed over quality, so the encoder should compare less often.
  bool is_hurried = false;
};

}  // namespace snhc
