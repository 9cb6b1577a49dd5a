#include "tracker/photo_head.h"

#include <cmath>

#include "codec/error.h"
#include "mesh2d/recolour.h"
#include "mesh2d/resample.h"
#include "tracker/landmark_tracker.h"
#include "tracker/likeness_fit.h"
#include "tracker/portrait_maker.h"

namespace snhc {
namespace {

/// The part that is kept, in heights of the face, and the most pixels that it is kept at.
constexpr float kKeptWidth = 4.6F;
constexpr float kKeptHeight = 3.2F;
constexpr float kMostPhotoPixels = 1 << 20;
/// So many times a video's bytes let the stills reach their finest.
constexpr float kByteShare = 30;

FaceLandmarks face_in(const Picture& picture, const std::string& name) {
  // Each look crops the face better for the next, and searches further if there was none.
  constexpr int kLooks = 4;
  LandmarkTracker tracker({}, 1);
  std::optional<FaceLandmarks> face;
  for (int look = 0; look < kLooks && !face; ++look) face = tracker.track(picture.view());
  if (!face) throw DataError("the picture " + name + " shows no face");
  return *face;
}

/// The surroundings of the face, which moves along into the new picture.
Picture cut_around(const Picture& picture, FaceLandmarks& face) {
  Eigen::Vector2f low = face.points[0].head<2>();
  Eigen::Vector2f high = low;
  for (const Eigen::Vector3f& point : face.points) {
    low = low.cwiseMin(point.head<2>());
    high = high.cwiseMax(point.head<2>());
  }
  const Vec2 size = (high - low).maxCoeff() * Vec2(kKeptWidth, kKeptHeight);
  const Eigen::Vector2i corner = ((low + high - size) / 2).cast<int>();
  const Box box =
      Box{corner.x() & ~1, corner.y() & ~1, static_cast<int>(size.x()), static_cast<int>(size.y())}
          .overlap(bounds_of(picture.view()));
  const Vec2 extent = Eigen::Vector2i(box.width, box.height).cast<float>();
  const float scale = std::min(1.0F, std::sqrt(kMostPhotoPixels / extent.prod()));
  const Eigen::Vector2i kept = (extent * scale).cast<int>().cwiseMax(2);
  const Vec3 origin = Eigen::Vector3i(box.left, box.top, 0).cast<float>();
  const Vec2 shown = kept.cast<float>() / scale;
  Picture part(kept.x(), kept.y());
  resample(picture.view(), {origin.x(), origin.y(), shown.x(), shown.y()}, part.span());
  for (Eigen::Vector3f& point : face.points) point = (point - origin) * scale;
  return part;
}

}  // namespace

Bytes portrait_of_photo(PlaneSpan<const Rgba> photo, const std::string& name) {
  const Picture whole = picture_of(photo);
  FaceLandmarks face = face_in(whole, name);
  const Picture part = cut_around(whole, face);
  Portrait portrait = make_portrait(
      part.view(), fit_likeness({&face, 1}, bounds_of(part.view()), 1).likeness, kByteShare);
  portrait.is_photograph = true;
  return write_portrait(portrait);
}

}  // namespace snhc
