#include "tracker/face_tracker.h"

#include <map>
#include <string>
#include <utility>

#include "codec/error.h"
#include "tracker/calibration.h"
#include "tracker/person_tracker.h"

namespace snhc {
namespace {

/// The numbers that this tracker makes streams of.
FaceSet own_faces(const TrackerOptions& options) {
  if (options.face < 0 || options.face >= kMaxFaces) {
    throw Error("there is no face " + std::to_string(options.face) + ": the numbers are 0 to " +
                std::to_string(kMaxFaces - 1));
  }
  return FaceSet(options.more_faces).set(options.face);
}

TrackerOptions options_of_face(TrackerOptions options, int number) {
  if (options.calibration && number != options.face)
    options.calibration =
        std::make_shared<Calibration>(Calibration{{}, options.calibration->camera});
  return options;
}

struct HeldShot {
  Picture picture;
  Sightings sightings;
};

}  // namespace

struct FaceTracker::State {
  explicit State(const TrackerOptions& options)
      : face(options.face),
        camera(options.calibration ? options.calibration->camera : std::nullopt),
        landmarks(options.format, options.threads, own_faces(options) | options.faces_elsewhere) {
    for (int number = 0; number < kMaxFaces; ++number) {
      if (own_faces(options)[number])
        people.try_emplace(number, options_of_face(options, number), number);
    }
  }

  std::vector<FaceFrame> follow(std::span<const Shot> shots) {
    for (auto& [number, person] : people) ready.at(number) = person.track(shots);
    return ready.at(face);
  }

  std::vector<FaceFrame> release_held() {
    const std::vector<HeldShot> released = std::exchange(held, {});
    is_holding = is_holding && released.empty();
    std::vector<Shot> shots;
    shots.reserve(released.size());
    for (const HeldShot& shot : released) shots.push_back({shot.picture.view(), &shot.sightings});
    return follow(shots);
  }

  int face;
  std::optional<Camera> camera;
  LandmarkTracker landmarks;
  std::map<int, PersonTracker> people;
  bool is_holding = true;
  std::vector<HeldShot> held;
  std::array<std::vector<FaceFrame>, kMaxFaces> ready;
};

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
  if (state.camera) check_camera(*state.camera, picture.width(), picture.height());
  Sightings sightings = state.landmarks.track_all(picture);
  if (!state.is_holding) return state.follow(std::array{Shot{picture, &sightings}});
  state.held.push_back({Picture(picture), std::move(sightings)});
  return state.held.size() < kHeldPictures ? state.follow({}) : state.release_held();
}

std::vector<FaceFrame> FaceTracker::drain() { return state_->release_held(); }

const std::vector<FaceFrame>& FaceTracker::frames_of(int face) const {
  return state_->ready.at(face);
}

}  // namespace snhc
