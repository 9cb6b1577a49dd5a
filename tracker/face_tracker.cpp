#include "tracker/face_tracker.h"

#include <deque>
#include <optional>
#include <string>

#include "codec/error.h"
#include "tracker/head_follower.h"
#include "tracker/landmark_tracker.h"
#include "tracker/likeness_fit.h"
#include "tracker/portrait_maker.h"

namespace snhc {
namespace {

struct View {
  Picture picture;
  std::optional<FaceLandmarks> landmarks;
};

Box bounds_of(const PictureView& picture) { return {0, 0, picture.width(), picture.height()}; }

FaceFrame faceless_frame() {
  FaceFrame frame;
  frame.face_present = false;
  return frame;
}

}  // namespace

struct FaceTracker::State {
  explicit State(const TrackerOptions& chosen)
      : options(chosen), landmarks(chosen.format, chosen.threads) {}

  /// Starts `follower` from the views that have a face, and returns the coded head.
  std::shared_ptr<const Bytes> build_head();
  std::vector<FaceFrame> release_held();
  FaceFrame await_face(const PictureView& picture, const std::optional<FaceLandmarks>& seen);
  FaceFrame follow(const PictureView& picture, const std::optional<FaceLandmarks>& seen);

  TrackerOptions options;
  LandmarkTracker landmarks;
  bool is_holding = true;
  /// The held pictures; later, those of a face that is still coming into the picture.
  std::deque<View> views;
  std::unique_ptr<HeadFollower> follower;
};

std::shared_ptr<const Bytes> FaceTracker::State::build_head() {
  std::vector<FaceLandmarks> faces;
  std::vector<PictureView> pictures;
  for (const View& view : views) {
    if (!view.landmarks) continue;
    faces.push_back(*view.landmarks);
    pictures.push_back(view.picture.view());
  }
  FittedLikeness fitted =
      fit_likeness(faces, bounds_of(pictures.front()), options.format.pixel_aspect);
  const PictureView& reference = pictures[fitted.reference];
  auto coded = std::make_shared<const Bytes>(
      write_portrait(make_portrait(reference, std::move(fitted.likeness))));
  follower = std::make_unique<HeadFollower>(read_portrait(*coded).likeness.value(), reference,
                                            options.method);
  return coded;
}

std::vector<FaceFrame> FaceTracker::State::release_held() {
  std::vector<FaceFrame> frames;
  for (const View& view : views) {
    std::shared_ptr<const Bytes> head;
    if (view.landmarks && !follower) {
      head = build_head();
    } else if (frames.empty()) {
      head =
          std::make_shared<const Bytes>(write_portrait(make_scene_portrait(view.picture.view())));
    }
    frames.push_back(follow(view.picture.view(), view.landmarks));
    frames.back().head = std::move(head);
  }
  is_holding = frames.empty();
  views.clear();
  return frames;
}

FaceFrame FaceTracker::State::await_face(const PictureView& picture,
                                         const std::optional<FaceLandmarks>& seen) {
  if (!seen) {
    views.clear();
    return faceless_frame();
  }
  views.push_back({Picture(picture), seen});
  // A head that the picture's edge cuts would keep half a texture for good.
  if (share_outside(*seen, bounds_of(picture)) > 0 && views.size() < kHeldPictures)
    return faceless_frame();
  std::shared_ptr<const Bytes> head = build_head();
  views.clear();
  FaceFrame frame = follow(picture, seen);
  frame.head = std::move(head);
  return frame;
}

FaceFrame FaceTracker::State::follow(const PictureView& picture,
                                     const std::optional<FaceLandmarks>& seen) {
  if (!follower) return faceless_frame();
  return seen ? follower->follow(picture, *seen) : follower->lose();
}

FaceTracker::FaceTracker(const TrackerOptions& options)
    : state_(std::make_unique<State>(options)) {}

FaceTracker::~FaceTracker() = default;

std::vector<FaceFrame> FaceTracker::track(const PictureView& picture) {
  if (std::min(picture.width(), picture.height()) < 1 ||
      std::max(picture.width(), picture.height()) > kMaxPictureSide) {
    throw DataError("a picture of " + std::to_string(picture.width()) + "x" +
                    std::to_string(picture.height()) +
                    " cannot be tracked: its sides must be 1 to " +
                    std::to_string(kMaxPictureSide) + " pixels");
  }
  State& state = *state_;
  const std::optional<FaceLandmarks> seen = state.landmarks.track(picture);
  if (!state.is_holding)
    return {state.follower ? state.follow(picture, seen) : state.await_face(picture, seen)};
  state.views.push_back({Picture(picture), seen});
  return state.views.size() < kHeldPictures ? std::vector<FaceFrame>{} : state.release_held();
}

std::vector<FaceFrame> FaceTracker::drain() {
  return state_->is_holding ? state_->release_held() : std::vector<FaceFrame>{};
}

}  // namespace snhc
