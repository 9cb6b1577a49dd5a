#pragma once

#include <cstdint>

#include "face/head.h"

namespace snhc {

/// Chooses the built-in head's shape, brows, hair and colours.
enum class Gender : std::uint8_t { neutral, female, male };

/// The head for tracks that carry none: the canonical face, refined, with skull, hair, ears, neck
/// and shoulders, in limited-range BT.601. Throws ResourceError without the landmark model.
Head builtin_head(Gender gender = Gender::neutral);

/// Frames that head from the front.
Camera builtin_camera(int width, int height, float pixel_aspect);

}  // namespace snhc
