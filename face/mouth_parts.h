#pragma once

#include "face/head.h"

namespace snhc {

/// From the biting edge to the gum.
constexpr float kToothHeight = 0.95F;

/// Adds teeth, tongue and the cavity round them, with their rig, to a head that has its skin's.
/// Their uv is in centimetres: along the teeth and from the biting edge, or across the part.
void add_mouth_parts(const FaceShape& shape, Head& head);

}  // namespace snhc
