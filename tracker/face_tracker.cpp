#include "tracker/face_tracker.h"

#include <optional>
#include <span>
#include <string>

#include "codec/error.h"
#include "codec/source_picture.h"
#include "mesh2d/resample.h"
#include "tracker/head_follower.h"
#include "tracker/landmark_tracker.h"
#include "tracker/likeness_fit.h"
#include "tracker/portrait_maker.h"
#include "tracker/source_copy.h"

namespace snhc {
namespace {

/// A head whose texture_fault() is over the first is made again, once, from a view under the
/// second.
constexpr float kPoorTexture = 0.4F;
constexpr float kGoodTexture = 0.05F;
constexpr float kRenewalByteShare = 0.55F;
/// Hands and hair before the face lower the landmarks' presence below this.
constexpr float kUnobstructed = 18;
constexpr float kObstructedRoughness = 1.4F;  // times that of the first view

struct View {
  Picture picture;
  std::optional<FaceLandmarks> landmarks;
};

}  // namespace

struct FaceTracker::State {
  explicit State(const TrackerOptions& chosen)
      : options(chosen), landmarks(chosen.format, chosen.threads) {}

  [[nodiscard]] float fault_of(const PictureView& picture, const FaceLandmarks& face) const {
    return texture_fault(face, bounds_of(picture), options.format.pixel_aspect);
  }

  /// Starts `follower` from the views that have a face, and returns the coded head.
  std::shared_ptr<const Bytes> build_head(std::span<const View> from, float byte_share);
  std::vector<FaceFrame> release_held();
  /// The head that starts at this picture, if one does.
  std::shared_ptr<const Bytes> later_head(const PictureView& picture,
                                          const std::optional<FaceLandmarks>& seen);
  FaceFrame follow(const PictureView& picture, const std::optional<FaceLandmarks>& seen,
                   std::shared_ptr<const Bytes> head);

  TrackerOptions options;
  LandmarkTracker landmarks;
  bool is_holding = true;
  std::vector<View> held;
  int frames_awaited = 0;  ///< for which a face that came late has been too poor to build from
  std::unique_ptr<HeadFollower> follower;
  float fault = 0;  ///< these two are of the follower's reference picture
  float roughness = 0;
};

std::shared_ptr<const Bytes> FaceTracker::State::build_head(std::span<const View> from,
                                                            float byte_share) {
  std::vector<FaceLandmarks> faces;
  std::vector<PictureView> pictures;
  for (const View& view : from) {
    if (!view.landmarks) continue;
    faces.push_back(*view.landmarks);
    pictures.push_back(view.picture.view());
  }
  FittedLikeness fitted =
      fit_likeness(faces, bounds_of(pictures.front()), options.format.pixel_aspect);
  const PictureView& reference = pictures[fitted.reference];
  auto coded = std::make_shared<const Bytes>(
      write_portrait(make_portrait(reference, std::move(fitted.likeness), byte_share)));
  follower = std::make_unique<HeadFollower>(read_portrait(*coded).likeness.value(), reference,
                                            options.method, options.units);
  fault = fault_of(reference, faces[fitted.reference]);
  roughness = skin_roughness(faces[fitted.reference], reference.y);
  return coded;
}

std::vector<FaceFrame> FaceTracker::State::release_held() {
  std::vector<FaceFrame> frames;
  for (const View& view : held) {
    std::shared_ptr<const Bytes> head;
    if (view.landmarks && !follower) {
      head = build_head(held, 1);
    } else if (frames.empty()) {
      head =
          std::make_shared<const Bytes>(write_portrait(make_scene_portrait(view.picture.view())));
    }
    frames.push_back(follow(view.picture.view(), view.landmarks, std::move(head)));
  }
  is_holding = frames.empty();
  held.clear();
  return frames;
}

std::shared_ptr<const Bytes> FaceTracker::State::later_head(
    const PictureView& picture, const std::optional<FaceLandmarks>& seen) {
  if (!seen || (follower && fault < kPoorTexture)) return nullptr;
  if (follower && skin_roughness(*seen, picture.y) > kObstructedRoughness * roughness)
    return nullptr;
  const bool is_good = seen->presence > kUnobstructed && fault_of(picture, *seen) < kGoodTexture;
  // A face that comes in from the side is given a moment to come in whole.
  if (!is_good && (follower || ++frames_awaited < kHeldPictures)) return nullptr;
  const View view{Picture(picture), seen};
  return build_head({&view, 1}, follower ? kRenewalByteShare : 1);
}

FaceFrame FaceTracker::State::follow(const PictureView& picture,
                                     const std::optional<FaceLandmarks>& seen,
                                     std::shared_ptr<const Bytes> head) {
  FaceFrame frame;
  if (follower) frame = seen ? follower->follow(picture, *seen) : follower->lose();
  frame.face_present = follower && seen;
  frame.head = std::move(head);
  frame.source = std::make_shared<const SourcePicture>(
      SourcePicture{source_copy(picture), landmarks.other_faces()});
  return frame;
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
  if (!state.is_holding) return {state.follow(picture, seen, state.later_head(picture, seen))};
  state.held.push_back({Picture(picture), seen});
  return state.held.size() < kHeldPictures ? std::vector<FaceFrame>{} : state.release_held();
}

std::vector<FaceFrame> FaceTracker::drain() {
  return state_->is_holding ? state_->release_held() : std::vector<FaceFrame>{};
}

}  // namespace snhc
