#pragma once

#include <span>

#include "codec/picture.h"
#include "face/portrait.h"
#include "tracker/face_landmarks.h"

namespace snhc {

struct FittedLikeness {
  std::size_t reference = 0;  ///< the view that the texture should come from
  Likeness likeness;          ///< without its outline and picture
};

/// Fits the person's neutral shape and a camera to one or more views, and picks the best of them:
/// whole, frontal, steady, with open eyes and a closed mouth.
FittedLikeness fit_likeness(std::span<const FaceLandmarks> views, const Box& picture,
                            float pixel_aspect);

/// The share of the landmarks that lie outside the picture.
float share_outside(const FaceLandmarks& landmarks, const Box& picture);

}  // namespace snhc
