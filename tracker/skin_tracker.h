#pragma once

#include <optional>
#include <vector>

#include "tracker/landmark_tracker.h"
#include "tracker/luma_pyramid.h"
#include "tracker/occlusion.h"

namespace snhc {

/// The skin of a face in one picture.
struct SeenSkin {
  std::vector<Vec3> points;  ///< the canonical face's vertices, in the terms of FaceLandmarks
  Clearness clearness{};
  /// 0 to 1. It falls as the face turns away or is covered, so that paint can fade with it.
  float confidence = 1;
  bool is_new = false;  ///< another person or scene than the last
};

/// Follows the skin of one face, with no delay and no head. Landmarks shake, and a filter would
/// make them lag. So each point moves with the pixels round it, and is only drawn towards its
/// landmark.
class SkinTracker {
 public:
  /// `face` is the person's number. Throws ResourceError without the landmark model.
  SkinTracker(const SampleFormat& format, int face);

  /// Null while the face is not seen. The result is good until the next call.
  const SeenSkin* track(const PictureView& picture);

  /// Says that the next picture does not follow the last one.
  void forget_motion() { luma_ = {}; }

 private:
  void follow_pixels(const PictureView& picture, const SeenFace& face);

  int face_;
  float pixel_aspect_;
  LandmarkTracker landmarks_;
  std::optional<int> person_;
  std::optional<Occlusion> occlusion_;
  SeenSkin skin_;
  std::vector<Vec2> offsets_;  ///< of the points from their landmarks
  LumaLevel luma_;             ///< of the last picture; empty if that had no face
};

}  // namespace snhc
