#pragma once

#include "face/head.h"

namespace snhc {

/// The head for tracks that carry none: the canonical face with skull, hair, ears and neck, in
/// limited-range BT.601. Throws ResourceError without the landmark model.
Head builtin_head();

/// Frames that head from the front.
Camera builtin_camera(int width, int height, float pixel_aspect);

}  // namespace snhc
