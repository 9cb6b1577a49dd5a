#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "codec/face_frame.h"
#include "codec/picture.h"
#include "face/deformation_unit.h"
#include "tracker/face_numbers.h"

namespace snhc {

struct Calibration;

enum class TrackMethod : std::uint8_t {
  dense,      ///< landmarks, refined by analysis by synthesis
  landmarks,  ///< pose and FAPs fitted to the landmarks alone
  pbvd,       ///< units of Bezier volumes, fitted to matched templates
};

struct TrackerOptions {
  TrackMethod method = TrackMethod::dense;
  SampleFormat format;
  int threads = 1;
  UnitSet units{};       ///< for pbvd; none means the default set
  int face = 0;          ///< the number of the person to follow
  FaceSet more_faces{};  ///< further numbers to make tracks of, for frames_of()
  /// The numbers that other trackers of the same video follow. Their people are never taken over.
  FaceSet faces_elsewhere{};
  /// May be null. Its shape is that of `face` alone (tracker/calibration.h).
  std::shared_ptr<const Calibration> calibration{};
};

/// Turns video into a face track, one frame for each picture.
class FaceTracker {
 public:
  /// The head is built from this many pictures, which are held back until it is ready.
  static constexpr int kHeldPictures = 12;

  /// Throws ResourceError without the landmark model, and Error for a face number out of range.
  explicit FaceTracker(const TrackerOptions& options);
  ~FaceTracker();
  FaceTracker(const FaceTracker&) = delete;
  FaceTracker& operator=(const FaceTracker&) = delete;

  /// Returns the frames that are now ready, oldest first. All pictures must have the same size.
  std::vector<FaceFrame> track(const PictureView& picture);

  /// Returns the frames that are still held. Tracking may go on afterwards.
  std::vector<FaceFrame> drain();

  /// What the latest track() or drain() made ready for this face; nothing if it is not followed.
  [[nodiscard]] const std::vector<FaceFrame>& frames_of(int face) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
