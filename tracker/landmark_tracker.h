#pragma once

#include <memory>
#include <optional>

#include "codec/source_picture.h"
#include "tracker/face_landmarks.h"
#include "tracker/face_look.h"
#include "tracker/face_numbers.h"
#include "tracker/scene_sketch.h"

namespace snhc {

struct SeenFace {
  int person = 0;  ///< the same for one person throughout a video
  FaceLandmarks landmarks;
  Look look;
  Area area;
};

/// What one picture shows.
struct Sightings {
  std::array<std::optional<SeenFace>, kMaxFaces> faces;  ///< by number
  /// Where further faces were lately: those without a number, and those without landmarks.
  std::vector<Area> glimpses;
  SceneSketch scene;
  bool is_cut = false;
};

/// Follows the faces of up to four people through a video. Trackers that get the same pictures and
/// the same `followed` number them alike. The points are not smoothed, but a still picture gives
/// still points.
class LandmarkTracker {
 public:
  /// `followed` are the numbers that streams are made of: these are searched for in every picture,
  /// and take over people that have another. Throws ResourceError without the landmark model.
  LandmarkTracker(const SampleFormat& format, int threads, FaceSet followed = 1);
  ~LandmarkTracker();
  LandmarkTracker(const LandmarkTracker&) = delete;
  LandmarkTracker& operator=(const LandmarkTracker&) = delete;

  /// A picture of another size starts a new video.
  Sightings track_all(const PictureView& picture);
  /// The same, for face 0 alone. Nothing while it is not seen.
  std::optional<FaceLandmarks> track(const PictureView& picture);

 private:
  class Follower;
  std::unique_ptr<Follower> follower_;
};

}  // namespace snhc
