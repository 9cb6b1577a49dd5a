#include "tracker/face_finder.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace snhc {
namespace {

// Limits on movement().
constexpr float kSteady = 0.03F;  ///< the crop is held, so that its feedback adds no jitter
constexpr float kJump = 0.2F;     ///< the face was too far off its crop for good points

/// What the detector must give a new face from close by. Faces get 0.9 or more, and rubble or
/// cloth that fools both nets gets up to 0.6.
constexpr float kSureScore = 0.75F;
constexpr int kMaxRunsOnNewFace = 6;
constexpr int kMaxRunsAfterJump = 3;

/// As mismatch(), with the turn as well.
float movement(const Crop& a, const Crop& b) {
  const float turn = std::remainder(a.angle - b.angle, 2 * std::numbers::pi_v<float>);
  return mismatch(a, b) + std::abs(turn) / 2;
}

Crop widened(const Crop& crop, float factor) {
  return {crop.centre, crop.side * factor, crop.angle};
}

}  // namespace

float mismatch(const Crop& a, const Crop& b) {
  return (a.centre - b.centre).norm() / std::min(a.side, b.side) +
         std::abs(std::log(a.side / b.side)) / 2;
}

FaceFinder::FaceFinder(const SampleFormat& format, int threads)
    : FaceFinder(format, make_net_threads(threads)) {}

FaceFinder::FaceFinder(const SampleFormat& format, const NetThreads& threads)
    : pixel_aspect_(format.pixel_aspect), mesh_(format, threads), detector_(format, threads) {}

void FaceFinder::start(int width, int height) {
  size_ = {static_cast<float>(width) * pixel_aspect_, height};
  windows_ = detector_.covering_windows(width, height);
  windows_taken_ = 0;
}

std::optional<Sighting> FaceFinder::follow(const PictureView& picture, const Crop& crop,
                                           bool check) {
  std::optional<Sighting> seen = settle(picture, crop, kJump, kMaxRunsAfterJump);
  if (!seen) return std::nullopt;
  const bool jumped = movement(seen->crop, crop) > kJump;
  if (!jumped && !check && seen->face.presence >= kClearPresence) return seen;
  return look_closely(picture, seen->crop, jumped ? kSureScore : 0) ? seen : std::nullopt;
}

std::vector<Sighting> FaceFinder::find_all(const PictureView& picture, std::size_t most) {
  // A window shows faces down to an eighth of its side.
  constexpr float kLeastCropShare = kCropPerFace / 8;
  // The detector's boxes are too rough to rank faces of nearly one size, so the mesh net does.
  constexpr std::size_t kSpare = 2;
  std::vector<Sighting> faces;
  const auto is_known = [&](const Crop& crop) {
    return std::ranges::any_of(
        faces, [&](const Sighting& known) { return mismatch(known.crop, crop) < kSamePlace; });
  };
  for (const std::vector<Crop>& group : windows_) {
    std::vector<Detection> found = detector_.detect(picture, group);
    std::ranges::stable_sort(found, std::greater{}, [](const Detection& d) { return d.crop.side; });
    for (const Detection& candidate : found) {
      if (faces.size() >= most + kSpare || is_known(candidate.crop)) continue;
      const std::optional<Sighting> seen = confirm(picture, candidate);
      if (seen && !is_known(seen->crop)) faces.push_back(*seen);
    }
    std::ranges::stable_sort(faces, std::greater{}, [](const Sighting& s) { return s.crop.side; });
    if (faces.size() >= most) break;
    if (!faces.empty() && kLeastCropShare * group[0].side < faces[0].crop.side / 3) break;
  }
  return faces;
}

std::vector<Detection> FaceFinder::glance(const PictureView& picture, int count,
                                          const std::vector<Crop>& about) {
  // The groups take turns, so that large faces, which need few windows, are found soon.
  const std::size_t groups = windows_.size();
  std::vector<Crop> windows;
  while (windows.size() < std::min<std::size_t>(count, groups)) {
    const std::size_t turn = windows_taken_++;
    const std::vector<Crop>& group = windows_[turn % groups];
    windows.push_back(group[turn / groups % group.size()]);
  }
  for (const Crop& crop : about) windows.push_back(widened(crop, 3));
  return detector_.detect(picture, windows);
}

std::optional<Sighting> FaceFinder::confirm(const PictureView& picture, const Detection& found) {
  // The first box of a small or rolled face is too rough for the mesh net to start from.
  const std::optional<Crop> crop = look_closely(picture, found.crop, 0);
  if (!crop) return std::nullopt;
  const std::optional<Sighting> seen = settle(picture, *crop, kSteady, kMaxRunsOnNewFace);
  return seen && look_closely(picture, seen->crop, kSureScore) ? seen : std::nullopt;
}

Area FaceFinder::area_of(const Crop& crop) const {
  const float reach = crop.side / kCropPerFace / 2;
  const Eigen::Array2f first = ((crop.centre.array() - reach) / size_).max(0.0F).min(1.0F);
  const Eigen::Array2f last = ((crop.centre.array() + reach) / size_).max(0.0F).min(1.0F);
  return {first.x(), first.y(), last.x() - first.x(), last.y() - first.y()};
}

std::optional<Sighting> FaceFinder::settle(const PictureView& picture, Crop crop, float tolerance,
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
bool FaceFinder::is_plausible(const Crop& crop) const {
  constexpr float kSmallestSide = 16;
  return crop.side >= kSmallestSide && crop.side <= 4 * size_.maxCoeff() &&
         (crop.centre.array() >= 0 && crop.centre.array() <= size_).all();
}

std::optional<Crop> FaceFinder::look_closely(const PictureView& picture, const Crop& crop,
                                             float least_score) {
  for (const Detection& found : detector_.detect(picture, {widened(crop, 2)})) {
    if (found.score >= least_score && mismatch(found.crop, crop) < kSamePlace) return found.crop;
  }
  return std::nullopt;
}

}  // namespace snhc
