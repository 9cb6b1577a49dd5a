#pragma once

#include <vector>

#include "face/head.h"

namespace snhc {

/// Lights a head whose texture is bare colour, by scaling each vertex's gain. `posed` is in the
/// camera's axes: the key, fill and rim lights go round with the camera, so no side is ever dark.
void shine_lamp(const Head& head, const std::vector<Vec3>& posed, std::vector<DrawnVertex>& drawn);

}  // namespace snhc
