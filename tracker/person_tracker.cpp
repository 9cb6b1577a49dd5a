#include "tracker/person_tracker.h"

#include <algorithm>
#include <utility>

#include "mesh2d/resample.h"
#include "tracker/likeness_fit.h"
#include "tracker/source_copy.h"

namespace snhc {
namespace {

// Beyond any of these the head would be drawn torn, or in a place that is guessed.
constexpr float kMostTurn = 1.1F;  // radians
constexpr float kMostHidden = 0.6F;
constexpr float kMostOutside = 0.6F;
constexpr float kMostMisfit = 1.2F;  // square centimetres

/// A face that was given up comes back under this share of each limit.
constexpr float kReturnShare = 0.85F;
constexpr int kFramesToLose = 2;
constexpr int kFramesToReturn = 3;

}  // namespace

View PersonTracker::view_of(const Shot& shot) const {
  const std::optional<SeenFace>& face = shot.sightings->faces[number_];
  return {shot.picture, face ? &*face : nullptr, &shot.sightings->scene, shot.sightings->is_cut};
}

float PersonTracker::judge(const View& view, const Occlusion& occlusion) {
  const FaceLandmarks& landmarks = view.face->landmarks;
  const ViewQuality quality = view_quality(landmarks, bounds_of(view.picture), pixel_aspect_);
  const float turned = quality.turn / kMostTurn;
  const float hidden = occlusion.hidden_share() / kMostHidden;
  const float outside = quality.outside / kMostOutside;
  const float misfit = quality.misfit / kMostMisfit;
  const float worst = std::max({turned, hidden, outside, misfit});

  const bool is_usable = worst < (is_present_ || !was_judged_ ? 1 : kReturnShare);
  frames_against_ = is_usable == is_present_ ? 0 : frames_against_ + 1;
  if (!was_judged_ || frames_against_ >= (is_present_ ? kFramesToLose : kFramesToReturn)) {
    is_present_ = is_usable;
    frames_against_ = 0;
  }
  return ease(-10, 24, landmarks.presence) * ease(1.5F, 0.3F, turned) *
         std::max(0.0F, 1 - 0.8F * hidden) * std::max(0.0F, 1 - 0.8F * outside) *
         ease(1.5F, 0.3F, misfit);
}

FaceFrame PersonTracker::frame_of(const View& view) {
  KeptFace* const face = view.face != nullptr ? heads_.face() : nullptr;
  const bool was_present = is_present_;
  float confidence = 0;
  if (face != nullptr) {
    face->occlusion.update(view.face->look, view.face->landmarks.presence);
    confidence = judge(view, face->occlusion);
  } else {
    is_present_ = false;
  }
  was_judged_ = face != nullptr;
  const bool is_new_head = std::exchange(sent_head_, heads_.coded()) != heads_.coded();
  if (face != nullptr && is_present_) {
    if (!was_present || is_new_head) face->follower->forget_motion();
    last_ = face->follower->follow(view.picture, view.face->landmarks, face->occlusion.clearness());
    area_ = view.face->area;
  } else if (is_new_head && read_portrait(*sent_head_).likeness) {
    // The count of scene values may change only with the head.
    last_.scene.resize(kSceneValueCount);
  }
  FaceFrame frame = last_;
  frame.face_present = is_present_;
  frame.confidence = confidence;
  if (is_new_head) frame.head = sent_head_;
  return frame;
}

std::shared_ptr<const SourcePicture> PersonTracker::source_of(const Shot& shot) const {
  SourcePicture source{source_copy(shot.picture), shot.sightings->glimpses, area_, is_hurried_};
  for (int number = 0; number < kMaxFaces; ++number) {
    const std::optional<SeenFace>& face = shot.sightings->faces[number];
    if (face && (number != number_ || !is_present_)) source.other_faces.push_back(face->area);
  }
  return std::make_shared<const SourcePicture>(std::move(source));
}

std::vector<FaceFrame> PersonTracker::track(std::span<const Shot> shots) {
  std::vector<View> views;
  views.reserve(shots.size());
  for (const Shot& shot : shots) views.push_back(view_of(shot));
  // Up to the first face, the first head stands whatever the pictures show.
  std::size_t first_free = 0;
  if (!sent_head_ && !views.empty()) {
    heads_.start(views);
    const auto has_face = [](const View& view) { return view.face != nullptr; };
    first_free = std::ranges::find_if(views, has_face) - views.begin() + 1;
    if (first_free > views.size()) first_free = 0;
  }
  std::vector<FaceFrame> frames;
  for (std::size_t index = 0; index < views.size(); ++index) {
    if (index >= first_free) heads_.update(views[index]);
    frames.push_back(frame_of(views[index]));
    frames.back().source = source_of(shots[index]);
  }
  return frames;
}

}  // namespace snhc
