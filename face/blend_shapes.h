#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "face/rig.h"

namespace snhc {

constexpr int kBlendShapeCount = 52;

/// ARKit's names. Left and right are the subject's.
constexpr std::array<std::string_view, kBlendShapeCount> kBlendShapeNames{
    "eyeBlinkLeft",      "eyeLookDownLeft",    "eyeLookInLeft",
    "eyeLookOutLeft",    "eyeLookUpLeft",      "eyeSquintLeft",
    "eyeWideLeft",       "eyeBlinkRight",      "eyeLookDownRight",
    "eyeLookInRight",    "eyeLookOutRight",    "eyeLookUpRight",
    "eyeSquintRight",    "eyeWideRight",       "jawForward",
    "jawLeft",           "jawRight",           "jawOpen",
    "mouthClose",        "mouthFunnel",        "mouthPucker",
    "mouthLeft",         "mouthRight",         "mouthSmileLeft",
    "mouthSmileRight",   "mouthFrownLeft",     "mouthFrownRight",
    "mouthDimpleLeft",   "mouthDimpleRight",   "mouthStretchLeft",
    "mouthStretchRight", "mouthRollLower",     "mouthRollUpper",
    "mouthShrugLower",   "mouthShrugUpper",    "mouthPressLeft",
    "mouthPressRight",   "mouthLowerDownLeft", "mouthLowerDownRight",
    "mouthUpperUpLeft",  "mouthUpperUpRight",  "browDownLeft",
    "browDownRight",     "browInnerUp",        "browOuterUpLeft",
    "browOuterUpRight",  "cheekPuff",          "cheekSquintLeft",
    "cheekSquintRight",  "noseSneerLeft",      "noseSneerRight",
    "tongueOut"};

/// The shape that a morph target's name stands for: jawOpen, Jaw_Open, eyeBlink_L or
/// blendShape1.eyeBlinkLeft, for example. Halves such as browInnerUp_L count as their whole.
std::optional<int> find_blend_shape(std::string_view name);

/// A shape's weight is the sum of these terms, over FAP values as the stream has them, held from 0
/// to 1.
const std::vector<FapTerm>& blend_shape_terms(int shape);

/// The weights for low-level FAP values, which are indexed by FAP number. The lip FAPs alone set
/// the mouth's opening, so mouthClose undoes as much of jawOpen as the lips do not follow.
std::array<float, kBlendShapeCount> blend_shape_weights(const FapAmounts& values);

}  // namespace snhc
