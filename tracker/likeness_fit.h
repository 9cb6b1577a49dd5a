#pragma once

#include <span>

#include "codec/picture.h"
#include "face/portrait.h"
#include "tracker/calibration.h"
#include "tracker/face_landmarks.h"

namespace snhc {

struct FittedLikeness {
  std::size_t reference = 0;  ///< the view that the texture should come from
  Likeness likeness;          ///< without its outline and picture
};

/// Fits the person's neutral shape and a camera to one or more views, and picks the best of them:
/// whole, uncovered, frontal, steady, with open eyes and a closed mouth. What is `known` is kept.
FittedLikeness fit_likeness(std::span<const FaceLandmarks> views, const Box& picture,
                            float pixel_aspect, const Calibration& known = {});

struct ViewQuality {
  float turn = 0;     ///< radians from facing the camera
  float outside = 0;  ///< the share of the landmarks beyond the picture
  float misfit = 0;   ///< to the mean face, as in Alignment
  /// What a texture from this view would lack for good: the far side of a turned face, the eyes if
  /// they are shut, or what the picture's edge cuts off. It is 0 if nothing, and 1 is severe.
  float texture_fault = 0;
};

ViewQuality view_quality(const FaceLandmarks& landmarks, const Box& picture, float pixel_aspect);

/// How uneven the cheeks and chin look, as a share of their brightness. Fingers, hair or a cup
/// before the face raise it well above the same person's usual value.
float skin_roughness(const FaceLandmarks& landmarks, PlaneSpan<const std::uint8_t> luma);

}  // namespace snhc
