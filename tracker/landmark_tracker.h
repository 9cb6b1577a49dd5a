#pragma once

#include <memory>
#include <optional>

#include "codec/picture.h"
#include "codec/source_picture.h"
#include "tracker/face_landmarks.h"

namespace snhc {

/// Follows one face through a video: the largest at the start and, after a loss, the one most like
/// it in place and size. The points are not smoothed, but a still picture gives still points.
class LandmarkTracker {
 public:
  /// Throws ResourceError without the landmark model.
  LandmarkTracker(const SampleFormat& format, int threads);
  ~LandmarkTracker();
  LandmarkTracker(const LandmarkTracker&) = delete;
  LandmarkTracker& operator=(const LandmarkTracker&) = delete;

  /// Nothing while the face is not seen. A picture of another size starts a new video.
  std::optional<FaceLandmarks> track(const PictureView& picture);

  /// Where other faces were last seen.
  [[nodiscard]] std::vector<Area> other_faces() const;

 private:
  class Follower;
  std::unique_ptr<Follower> follower_;
};

}  // namespace snhc
