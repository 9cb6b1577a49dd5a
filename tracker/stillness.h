#pragma once

#include "tracker/face_landmarks.h"
#include "tracker/luma_pyramid.h"

namespace snhc {

/// Tells a face that has moved from one that only noise has changed, which still shakes landmarks.
class Stillness {
 public:
  /// True if the face looks as it did the last time that this gave false. So slow motion adds up
  /// until it is noticed.
  bool is_still(PlaneSpan<const std::uint8_t> luma, const FaceLandmarks& landmarks);

 private:
  Box face_;
  LumaLevel blocks_;
};

}  // namespace snhc
