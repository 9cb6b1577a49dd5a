#include "tracker/landmark_tracker.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <vector>

#include "tracker/face_detector.h"
#include "tracker/mesh_net.h"

namespace snhc {
namespace {

// Limits on mismatch().
constexpr float kSteady = 0.03F;   ///< the crop is held, so that its feedback adds no jitter
constexpr float kJump = 0.2F;      ///< the face was too far off its crop for good points
constexpr float kSameFace = 0.6F;  ///< two crops show one face

/// Below this logit the mesh net is believed only if the detector agrees.
constexpr float kClearPresence = 12;
/// What the detector must give a new face from close by. Faces get 0.9 or more, and rubble or
/// cloth that fools both nets gets up to 0.6.
constexpr float kSureScore = 0.75F;
constexpr int kMaxRunsOnNewFace = 6;
constexpr int kMaxRunsAfterJump = 3;
/// Every so many frames the detector checks the followed face, and looks for others.
constexpr int kWatchPeriod = 16;

// The cost of a frame without the face.
constexpr int kWindowsPerFrame = 3;
constexpr std::size_t kCandidatesPerFrame = 2;

// Frames after a loss before another face may be followed instead.
constexpr int kWaitForStranger = 8;
constexpr int kWaitForBystander = 150;
constexpr std::size_t kMaxBystanders = 16;

/// How far two crops differ in place and size: 0 if not at all, 1 if they lie side by side.
float mismatch(const Crop& a, const Crop& b) {
  return (a.centre - b.centre).norm() / std::min(a.side, b.side) +
         std::abs(std::log(a.side / b.side)) / 2;
}

/// As mismatch(), with the turn as well.
float movement(const Crop& a, const Crop& b) {
  const float turn = std::remainder(a.angle - b.angle, 2 * std::numbers::pi_v<float>);
  return mismatch(a, b) + std::abs(turn) / 2;
}

Crop widened(const Crop& crop, float factor) {
  return {crop.centre, crop.side * factor, crop.angle};
}

bool same_samples(PlaneSpan<const std::uint8_t> a, PlaneSpan<const std::uint8_t> b) {
  for (int y = 0; y < a.height; ++y) {
    if (!std::equal(a.row(y), a.row(y) + a.width, b.row(y))) return false;
  }
  return true;
}

struct Sighting {
  FaceLandmarks face;
  /// The crop for the next frame.
  Crop crop;
};

/// All that is remembered of one video.
struct History {
  int width = 0;
  int height = 0;
  std::int64_t frame = 0;
  /// The last sighting, its frame, and the picture under its crop.
  std::optional<Sighting> last;
  std::int64_t last_frame = 0;
  Picture last_pixels;
  /// Where other faces were while the followed one was in view.
  std::vector<Crop> bystanders;
  /// The detector's windows, in groups of one size, and how many have had their turn.
  std::vector<std::vector<Crop>> windows;
  std::size_t windows_taken = 0;
};

}  // namespace

class LandmarkTracker::Follower {
 public:
  Follower(const SampleFormat& format, const NetThreads& threads)
      : pixel_aspect_(format.pixel_aspect), mesh_(format, threads), detector_(format, threads) {}

  std::optional<FaceLandmarks> track(const PictureView& picture) {
    const bool is_first = picture.width() != past_.width || picture.height() != past_.height;
    const std::optional<Sighting> seen = is_first ? start(picture) : proceed(picture);
    if (!seen) return std::nullopt;
    past_.last = seen;
    past_.last_frame = past_.frame;
    past_.last_pixels = Picture{picture_under(picture, seen->crop, pixel_aspect_)};
    if (past_.frame % kWatchPeriod == 0) watch_bystanders(picture, seen->crop);
    return seen->face;
  }

  [[nodiscard]] std::vector<Area> other_faces() const {
    const Eigen::Array2f size{static_cast<float>(past_.width) * pixel_aspect_, past_.height};
    std::vector<Area> areas;
    for (const Crop& crop : past_.bystanders) {
      const float reach = crop.side / kCropPerFace / 2;
      const Eigen::Array2f first = ((crop.centre.array() - reach) / size).max(0.0F).min(1.0F);
      const Eigen::Array2f last = ((crop.centre.array() + reach) / size).max(0.0F).min(1.0F);
      areas.push_back({first.x(), first.y(), last.x() - first.x(), last.y() - first.y()});
    }
    return areas;
  }

 private:
  /// Searches the whole picture for its largest face.
  std::optional<Sighting> start(const PictureView& picture) {
    past_ = {};
    past_.width = picture.width();
    past_.height = picture.height();
    past_.windows = detector_.covering_windows(past_.width, past_.height);
    for (const std::vector<Crop>& group : past_.windows) {
      const std::vector<Detection> found = detector_.detect(picture, group);
      if (auto seen = largest(picture, found)) {
        note_bystanders(found, seen->crop);
        return seen;
      }
    }
    return std::nullopt;
  }

  std::optional<Sighting> proceed(const PictureView& picture) {
    ++past_.frame;
    if (past_.last && frames_lost() == 0) {
      if (auto seen = follow(picture, *past_.last)) return seen;
    }
    return past_.last ? search_again(picture, past_.last->crop) : search_first(picture);
  }

  [[nodiscard]] std::int64_t frames_lost() const { return past_.frame - past_.last_frame - 1; }

  std::optional<Sighting> follow(const PictureView& picture, const Sighting& last) {
    const PictureView now = picture_under(picture, last.crop, pixel_aspect_);
    const PictureView then = past_.last_pixels.view();
    if (same_samples(now.y, then.y) && same_samples(now.cb, then.cb) &&
        same_samples(now.cr, then.cr)) {
      return last;
    }
    std::optional<Sighting> seen = settle(picture, last.crop, kJump, kMaxRunsAfterJump);
    if (!seen) return std::nullopt;
    const bool jumped = movement(seen->crop, last.crop) > kJump;
    const bool in_doubt =
        seen->face.presence < kClearPresence || past_.frame % kWatchPeriod == kWatchPeriod / 2;
    if (!jumped && !in_doubt) return seen;
    return look_closely(picture, seen->crop, jumped ? kSureScore : 0) ? seen : std::nullopt;
  }

  /// Runs the mesh net on its own crops until one moves by less than `tolerance`.
  std::optional<Sighting> settle(const PictureView& picture, Crop crop, float tolerance,
                                 int max_runs) {
    for (int run = 1;; ++run) {
      const FaceLandmarks face = mesh_.run(picture, crop);
      const Crop next = mesh_.crop_around(face);
      if (face.presence < 0 || !is_plausible(next)) return std::nullopt;
      const float moved = movement(crop, next);
      if (moved > kSteady) crop = next;
      if (moved <= tolerance || run == max_runs) return Sighting{face, crop};
    }
  }

  /// Repeated borders can look like a face, and would let a crop wander off or grow for ever.
  [[nodiscard]] bool is_plausible(const Crop& crop) const {
    constexpr float kSmallestSide = 16;
    const Eigen::Array2f size{static_cast<float>(past_.width) * pixel_aspect_, past_.height};
    return crop.side >= kSmallestSide && crop.side <= 4 * size.maxCoeff() &&
           (crop.centre.array() >= 0 && crop.centre.array() <= size).all();
  }

  /// The detector's view of the face in `crop`, from a window in which it is large and upright.
  std::optional<Crop> look_closely(const PictureView& picture, const Crop& crop,
                                   float least_score) {
    for (const Detection& found : detector_.detect(picture, {widened(crop, 2)})) {
      if (found.score >= least_score && mismatch(found.crop, crop) < kSameFace) return found.crop;
    }
    return std::nullopt;
  }

  std::optional<Sighting> confirm(const PictureView& picture, const Detection& found) {
    // The first box of a small or rolled face is too rough for the mesh net to start from.
    const std::optional<Crop> crop = look_closely(picture, found.crop, 0);
    if (!crop) return std::nullopt;
    const std::optional<Sighting> seen = settle(picture, *crop, kSteady, kMaxRunsOnNewFace);
    return seen && look_closely(picture, seen->crop, kSureScore) ? seen : std::nullopt;
  }

  /// The detector's boxes are too rough to rank faces of nearly one size, so the mesh net does.
  std::optional<Sighting> largest(const PictureView& picture, std::vector<Detection> found) {
    constexpr float kClearlySmaller = 0.6F;
    std::ranges::stable_sort(found, std::greater{}, [](const Detection& d) { return d.crop.side; });
    std::optional<Sighting> best;
    for (const Detection& candidate : found) {
      if (best && candidate.crop.side < kClearlySmaller * best->crop.side) break;
      const std::optional<Sighting> seen = confirm(picture, candidate);
      if (seen && (!best || seen->crop.side > best->crop.side)) best = seen;
    }
    return best;
  }

  /// The groups take turns, so that large faces, which need few windows, are found soon.
  std::vector<Crop> next_windows(int count) {
    const std::size_t groups = past_.windows.size();
    std::vector<Crop> windows;
    while (windows.size() < std::min<std::size_t>(count, groups)) {
      const std::size_t turn = past_.windows_taken++;
      const std::vector<Crop>& group = past_.windows[turn % groups];
      windows.push_back(group[turn / groups % group.size()]);
    }
    return windows;
  }

  std::optional<Sighting> search_first(const PictureView& picture) {
    std::vector<Detection> found = detector_.detect(picture, next_windows(kWindowsPerFrame));
    found.resize(std::min(found.size(), kCandidatesPerFrame));
    return largest(picture, found);
  }

  std::optional<Sighting> search_again(const PictureView& picture, const Crop& lost) {
    std::vector<Crop> windows = next_windows(kWindowsPerFrame);
    windows.push_back(widened(lost, 3));
    std::vector<Detection> found = detector_.detect(picture, windows);
    std::erase_if(found,
                  [&](const Detection& d) { return frames_lost() < wait_for(d.crop, lost); });
    std::ranges::stable_sort(found, {}, [&](const Detection& d) { return mismatch(d.crop, lost); });
    found.resize(std::min(found.size(), kCandidatesPerFrame));
    for (const Detection& candidate : found) {
      if (auto seen = confirm(picture, candidate)) return seen;
    }
    return std::nullopt;
  }

  [[nodiscard]] int wait_for(const Crop& candidate, const Crop& lost) const {
    const float to_lost = mismatch(candidate, lost);
    const bool is_bystander = std::ranges::any_of(past_.bystanders, [&](const Crop& other) {
      return mismatch(candidate, other) < std::min(to_lost, kSameFace);
    });
    if (is_bystander) return kWaitForBystander;
    return to_lost < kSameFace ? 0 : kWaitForStranger;
  }

  void watch_bystanders(const PictureView& picture, const Crop& followed) {
    std::vector<Crop> windows = next_windows(1);
    windows.push_back(widened(followed, 4));
    note_bystanders(detector_.detect(picture, windows), followed);
  }

  void note_bystanders(const std::vector<Detection>& found, const Crop& followed) {
    std::vector<Crop>& known = past_.bystanders;
    const auto forget_near = [&](const Crop& crop) {
      std::erase_if(known, [&](const Crop& other) { return mismatch(other, crop) < kSameFace; });
    };
    for (const Detection& other : found) {
      forget_near(other.crop);
      known.insert(known.begin(), other.crop);
    }
    forget_near(followed);
    known.resize(std::min(known.size(), kMaxBystanders));
  }

  float pixel_aspect_;
  MeshNet mesh_;
  FaceDetector detector_;
  History past_;
};

LandmarkTracker::LandmarkTracker(const SampleFormat& format, int threads)
    : follower_(std::make_unique<Follower>(format, make_net_threads(threads))) {}

LandmarkTracker::~LandmarkTracker() = default;

std::optional<FaceLandmarks> LandmarkTracker::track(const PictureView& picture) {
  return follower_->track(picture);
}

std::vector<Area> LandmarkTracker::other_faces() const { return follower_->other_faces(); }

}  // namespace snhc
