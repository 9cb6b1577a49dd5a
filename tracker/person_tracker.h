#pragma once

#include <span>

#include "tracker/head_keeper.h"

namespace snhc {

/// A picture and all that was found in it.
struct Shot {
  PictureView picture;
  const Sightings* sightings = nullptr;
};

/// Makes the stream of one face number.
class PersonTracker {
 public:
  PersonTracker(const TrackerOptions& options, int number)
      : number_(number),
        pixel_aspect_(options.format.pixel_aspect),
        is_hurried_(options.method == TrackMethod::landmarks),
        heads_(options) {}

  /// One frame for each shot. The first call's shots are those that the first head is made from.
  std::vector<FaceFrame> track(std::span<const Shot> shots);

 private:
  [[nodiscard]] View view_of(const Shot& shot) const;
  FaceFrame frame_of(const View& view);
  /// Decides whether the face is present, and returns the confidence.
  float judge(const View& view, const Occlusion& occlusion);
  [[nodiscard]] std::shared_ptr<const SourcePicture> source_of(const Shot& shot) const;

  int number_;
  float pixel_aspect_;
  bool is_hurried_;
  HeadKeeper heads_;
  std::shared_ptr<const Bytes> sent_head_;
  FaceFrame last_;  ///< the values for a frame without a face
  Area area_;
  bool was_judged_ = false;  ///< in the last frame
  bool is_present_ = false;
  int frames_against_ = 0;  ///< in a row, that speak for the other value of `is_present_`
};

}  // namespace snhc
