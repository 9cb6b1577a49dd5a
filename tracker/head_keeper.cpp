#include "tracker/head_keeper.h"

#include <algorithm>

#include "mesh2d/resample.h"
#include "tracker/likeness_fit.h"
#include "tracker/portrait_maker.h"

namespace snhc {
namespace {

constexpr std::size_t kMostHeads = 6;
/// Below this scene_difference() one backdrop serves both pictures.
constexpr float kSameScene = 0.35F;

/// A head whose texture fault is over the first is made again, once, from a view under the second.
constexpr float kPoorTexture = 0.4F;
constexpr float kGoodTexture = 0.05F;
constexpr float kRenewalByteShare = 0.55F;
/// Hands and hair before the face lower the landmarks' presence below this.
constexpr float kUnobstructed = 18;
constexpr float kObstructedRoughness = 1.4F;  // times that of the first view
/// A head is replaced only from a view that has this presence, or about that of its own.
constexpr float kSurelyClear = 23;
constexpr float kPresenceNoise = 2;

/// A head was made of a covered face if later views have more presence, differ from it in this
/// share of the vertices, and do so for this many frames.
constexpr float kUncoveredShare = 0.15F;
constexpr int kUncoveredFrames = 5;
/// Good views that are this far from a head's look, for this many frames, need another head.
constexpr float kStranger = 0.75F;
constexpr int kStrangerFrames = 20;

// Frames for which a good view is awaited, before a head is made of a poor one.
constexpr int kWaitAfterCut = 4;
constexpr int kWaitForEntrance = 12;  ///< a face that comes in from the side may come in whole
constexpr int kWaitInSameScene = 50;  ///< the stranger may be the old person behind a hand
/// Frames without a face after a cut, before the scene gets a portrait of its own.
constexpr int kWaitForAnyFace = 12;
/// After so many frames without a face the scene may be another, even with no cut.
constexpr int kLongAbsence = 125;

float roughness_of(const View& view) {
  return skin_roughness(view.face->landmarks, view.picture.y);
}

/// Drops the views that are much rougher than the smoothest and unlike it, unless the net is surer
/// of them.
void drop_covered(std::vector<View>& views) {
  if (views.empty()) return;
  const View smoothest = std::ranges::min(views, {}, roughness_of);
  const SeenFace& clear = *smoothest.face;
  std::erase_if(views, [&](const View& view) {
    return roughness_of(view) > kObstructedRoughness * roughness_of(smoothest) &&
           look_distance(view.face->look, clear.look) > kSamePerson / 2 &&
           view.face->landmarks.presence < clear.landmarks.presence + kPresenceNoise;
  });
}

}  // namespace

bool HeadKeeper::Kept::shows(const SceneSketch& scene) const {
  return std::min(scene_difference(first_scene, scene), scene_difference(latest_scene, scene)) <
         kSameScene;
}

void HeadKeeper::keep(Kept head) {
  heads_.push_front(std::move(head));
  if (heads_.size() > kMostHeads) heads_.pop_back();
  is_in_doubt_ = owes_scene_ = false;
}

void HeadKeeper::build(std::span<const View> views, bool is_renewal) {
  std::vector<FaceLandmarks> faces;
  faces.reserve(views.size());
  for (const View& view : views) faces.push_back(view.face->landmarks);
  FittedLikeness fitted =
      fit_likeness(faces, bounds_of(views[0].picture), options_.format.pixel_aspect,
                   options_.calibration ? *options_.calibration : Calibration{});
  const View& reference = views[fitted.reference];
  const SeenFace& seen = *reference.face;
  auto coded = std::make_shared<const Bytes>(write_portrait(make_portrait(
      reference.picture, std::move(fitted.likeness), is_renewal ? kRenewalByteShare : 1,
      options_.method == TrackMethod::landmarks ? Effort::hurried : Effort::careful)));
  KeptFace face{.person = seen.person,
                .follower = std::make_unique<HeadFollower>(read_portrait(*coded).likeness.value(),
                                                           reference.picture, options_.method,
                                                           options_.units),
                .occlusion = {seen.look, seen.landmarks.presence},
                .look = seen.look,
                .presence = seen.landmarks.presence,
                .fault = fault_of(reference),
                .roughness = roughness_of(reference),
                .is_renewal = is_renewal};
  if (is_renewal) heads_.pop_front();
  keep({std::move(coded), *reference.scene, *reference.scene, std::move(face)});
}

void HeadKeeper::build_scene(const View& view) {
  keep({std::make_shared<const Bytes>(write_portrait(make_scene_portrait(view.picture))),
        *view.scene, *view.scene, std::nullopt});
}

void HeadKeeper::start(std::span<const View> views) {
  std::vector<View> usable;
  for (const View& view : views) {
    if (view.face == nullptr) continue;
    if (!usable.empty() && view.face->person != usable[0].face->person) break;
    usable.push_back(view);
  }
  drop_covered(usable);
  if (usable.empty()) {
    build_scene(views[0]);
  } else {
    build(usable, false);
  }
}

float HeadKeeper::fault_of(const View& view) const {
  return view_quality(view.face->landmarks, bounds_of(view.picture), options_.format.pixel_aspect)
      .texture_fault;
}

bool HeadKeeper::is_good(const View& view) const {
  return view.face->landmarks.presence > kUnobstructed && fault_of(view) < kGoodTexture;
}

bool HeadKeeper::spend(int spare) {
  if (allowance_ < (1 + spare) * kFramesPerHead) return false;
  allowance_ -= kFramesPerHead;
  return true;
}

bool HeadKeeper::recall(const View& view) {
  const auto found = std::ranges::find_if(heads_, [&](const Kept& head) {
    const bool is_same_person = view.face != nullptr
                                    ? head.face && head.face->person == view.face->person
                                    : !head.face || &head == &heads_.front();
    return is_same_person && head.shows(*view.scene);
  });
  if (found == heads_.end()) return false;
  if (found == heads_.begin() || spend(view.face != nullptr ? 0 : 1)) {
    heads_.splice(heads_.begin(), heads_, found);
    is_in_doubt_ = owes_scene_ = false;
  }
  return true;
}

void HeadKeeper::choose_for_face(const View& view) {
  if (recall(view)) return;
  const Kept& old = heads_.front();
  int wait = owes_scene_ ? kWaitAfterCut : kWaitForEntrance;
  if (old.face && old.shows(*view.scene)) wait = kWaitInSameScene;
  frames_awaited_ = std::min(frames_awaited_ + 1, wait);
  if ((frames_awaited_ == wait || is_good(view)) && spend()) build({&view, 1}, false);
}

void HeadKeeper::choose_for_scene(const View& view) {
  // A head is kept in hand for the next face, which matters more.
  if (!recall(view) && spend(1)) build_scene(view);
}

/// Makes another head if the one in force was made of a poor view, or is of someone else by now.
void HeadKeeper::review(const View& view) {
  Kept& head = heads_.front();
  KeptFace& face = head.face.value();
  const SeenFace& seen = *view.face;
  head.latest_scene = *view.scene;
  face.frames_drawn = std::min(face.frames_drawn + 1, kFramesBeforeRenewal);
  const float presence = seen.landmarks.presence;
  if (!is_good(view) || presence < std::min(face.presence - kPresenceNoise, kSurelyClear)) {
    frames_unlike_ = frames_uncovered_ = 0;
    return;
  }
  const bool is_uncovered =
      presence > face.presence + kPresenceNoise && face.occlusion.hidden_share() > kUncoveredShare;
  frames_uncovered_ = is_uncovered ? frames_uncovered_ + 1 : 0;
  frames_unlike_ = look_distance(face.look, seen.look) > kStranger ? frames_unlike_ + 1 : 0;
  const bool is_stranger = frames_unlike_ >= kStrangerFrames;
  const bool is_askew = face.fault >= kPoorTexture && face.frames_drawn >= kFramesBeforeRenewal;
  const bool is_poor = !face.is_renewal && (is_askew || frames_uncovered_ >= kUncoveredFrames) &&
                       roughness_of(view) <= kObstructedRoughness * face.roughness;
  if ((is_stranger || is_poor) && spend()) {
    build({&view, 1}, !is_stranger);
    frames_unlike_ = frames_uncovered_ = 0;
  }
}

void HeadKeeper::update(const View& view) {
  allowance_ = std::min(allowance_ + 1, kBurst * kFramesPerHead);
  if (view.is_cut) {
    is_in_doubt_ = owes_scene_ = true;
    frames_without_face_ = frames_awaited_ = 0;
  }
  if (view.face == nullptr) {
    frames_without_face_ = std::min(frames_without_face_ + 1, kLongAbsence);
    if (owes_scene_ && frames_without_face_ >= kWaitForAnyFace) choose_for_scene(view);
    is_in_doubt_ = is_in_doubt_ || frames_without_face_ == kLongAbsence;
    return;
  }
  frames_without_face_ = 0;
  const std::optional<KeptFace>& face = heads_.front().face;
  is_in_doubt_ = is_in_doubt_ || !face || face->person != view.face->person;
  if (is_in_doubt_) {
    choose_for_face(view);
  } else {
    frames_awaited_ = 0;
    review(view);
  }
}

KeptFace* HeadKeeper::face() {
  std::optional<KeptFace>& face = heads_.front().face;
  return face && !is_in_doubt_ ? &*face : nullptr;
}

}  // namespace snhc
