#include "tracker/face_look.h"

#include <Eigen/Geometry>
#include <cmath>
#include <limits>

namespace snhc {
namespace {

using Eigen::Array3f;

constexpr float kRingScale = 1.2F;
/// A colour is the mean of four samples this far from its point, as a share of the face's height.
constexpr float kSampleReach = 0.011F;

/// Luma above black, and signed chroma.
Array3f colour_at(const PictureView& picture, const Vec3& point, float reach) {
  const auto inside = [](float place, int size) {
    return static_cast<int>(std::clamp(place, 0.0F, static_cast<float>(size - 1)));
  };
  Array3f sum = Array3f::Zero();
  for (const float down : {-reach, reach}) {
    for (const float across : {-reach, reach}) {
      const int x = inside(point.x() + across, picture.width());
      const int y = inside(point.y() + down, picture.height());
      sum += Array3f(std::max<float>(picture.y.at(x, y), 16), picture.cb.at(x / 2, y / 2),
                     picture.cr.at(x / 2, y / 2));
    }
  }
  return sum / 4 - Array3f(16, 128, 128);
}

void find_shown(const FaceLandmarks& landmarks, Look& look) {
  std::vector<Vec3> normals(kFaceVertexCount, Vec3::Zero());
  const auto& points = landmarks.points;
  for (const auto& [a, b, c] : skin_triangles()) {
    const Vec3 normal = (points[b] - points[a]).cross(points[c] - points[a]);
    for (const int corner : {a, b, c}) normals[corner] += normal;
  }
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    look.shown[vertex] = ease(0.1F, 0.4F, -normals[vertex].normalized().z());
  std::fill(look.shown.begin() + kFaceVertexCount, look.shown.end(), 1.0F);
}

void discount_light(Look& look) {
  std::array<float, kFaceVertexCount> lumas{};
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) lumas[vertex] = look.colours[vertex][0];
  std::ranges::nth_element(lumas, lumas.begin() + kFaceVertexCount / 2);
  // The floors keep noise in the dark from counting for much.
  const float usual = lumas[kFaceVertexCount / 2] + 4;
  for (Array3f& colour : look.colours) {
    colour /= usual;
    colour[0] = std::log(colour[0] + 0.3F);
  }
}

}  // namespace

Look look_of(const PictureView& picture, const FaceLandmarks& landmarks) {
  const auto& points = landmarks.points;
  const Vec3& forehead = points[kOval[0]];
  const Vec3& chin = points[kOval[kOvalSize / 2]];
  const Vec3 centre = (forehead + chin) / 2;
  const float reach = kSampleReach * (forehead - chin).norm();
  Look look;
  find_shown(landmarks, look);
  const Box bounds{0, 0, picture.width(), picture.height()};
  for (int index = 0; index < Look::kPoints; ++index) {
    const Vec3 point =
        index < kFaceVertexCount
            ? points[index]
            : Vec3(centre + kRingScale * (points[kOval[index - kFaceVertexCount]] - centre));
    look.colours[index] = colour_at(picture, point, reach);
    if (!bounds.contains(static_cast<int>(point.x()), static_cast<int>(point.y())))
      look.shown[index] = 0;
  }
  discount_light(look);
  return look;
}

float look_distance(const Look& one, const Look& other) {
  constexpr float kPerLuma = 1.5F;
  constexpr float kPerChroma = 4;
  // What hides a part of the face should not outweigh the rest.
  constexpr float kMostLuma = 0.3F;
  constexpr float kMostChroma = 0.15F;
  float total = 1e-6F;
  float difference = 0;
  Vec2 sums = Vec2::Zero();
  Eigen::Matrix2f products = Eigen::Matrix2f::Zero();
  for (int index = 0; index < Look::kPoints; ++index) {
    const float weight = one.shown[index] * other.shown[index];
    const Array3f gap = (one.colours[index] - other.colours[index]).abs();
    const Vec2 lumas(one.colours[index][0], other.colours[index][0]);
    total += weight;
    difference += weight * (kPerLuma * std::min(gap[0], kMostLuma) +
                            kPerChroma * std::min(gap[1] + gap[2], kMostChroma));
    sums += weight * lumas;
    products += weight * lumas * lumas.transpose();
  }
  const Eigen::Matrix2f spread = products - sums * sums.transpose() / total;
  const float correlation = spread(0, 1) / std::sqrt(std::max(spread(0, 0) * spread(1, 1), 1e-6F));
  return 1 - correlation + difference / total;
}

void Gallery::learn(const Look& look) {
  constexpr float kNewLook = 0.25F;
  constexpr std::size_t kMostLooks = 10;
  if (distance(look) < kNewLook) return;
  if (looks_.size() == kMostLooks) looks_.erase(looks_.begin() + 1);
  looks_.push_back(look);
}

float Gallery::distance(const Look& look) const {
  float least = std::numeric_limits<float>::infinity();
  for (const Look& known : looks_) least = std::min(least, look_distance(known, look));
  return least;
}

}  // namespace snhc
