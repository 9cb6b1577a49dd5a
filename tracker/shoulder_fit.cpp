#include "tracker/shoulder_fit.h"

#include <Eigen/LU>
#include <cmath>
#include <optional>

#include "face/backdrop.h"

namespace snhc {
namespace {

constexpr float kFinestScale = 2.5F;  // pixels a centimetre
constexpr float kBelowChin = 9;       // centimetres under the top of the spine
constexpr float kUsualDifference = 12;
constexpr float kLeastMotion = 0.12F;

std::optional<float> luma_between(const Plane<float>& luma, const Vec2& place) {
  const float column = place.x();
  const float row = place.y();
  if (!(place.minCoeff() >= 0 && column < static_cast<float>(luma.width() - 1) &&
        row < static_cast<float>(luma.height() - 1)))
    return {};
  const int left = static_cast<int>(column);
  const int top = static_cast<int>(row);
  const auto along = [&](int at) {
    return luma.at(left, at) +
           (column - static_cast<float>(left)) * (luma.at(left + 1, at) - luma.at(left, at));
  };
  return along(top) + (row - static_cast<float>(top)) * (along(top + 1) - along(top));
}

}  // namespace

ShoulderFit::ShoulderFit(const Likeness& likeness, PlaneSpan<const std::uint8_t> reference)
    : pixels_per_cm_(likeness.camera.focal.cwiseProduct(Vec2(1, -1)) / -likeness.place.z()) {
  const Eigen::Vector2i first =
      likeness.camera.project(likeness.place + Vec3(-35, 0, 0)).cast<int>();
  const Eigen::Vector2i last =
      likeness.camera.project(likeness.place + Vec3(35, -35, 0)).cast<int>();
  const float chin_row = likeness.camera.project(likeness.place - Vec3(0, kBelowChin, 0)).y();
  region_ = {first.x(), first.y(), last.x() - first.x(), last.y() - first.y()};
  const int shrink = static_cast<int>(std::ceil(-pixels_per_cm_.y() / kFinestScale));
  LumaLevel luma = shrunk(reference, region_, shrink);
  for (; levels_.size() < 2; luma = halved(luma)) {
    Level& level = levels_.emplace_back(Level{luma, {}});
    for (int y = 1; y < luma.box.height - 1; ++y) {
      for (int x = 1; x < luma.box.width - 1; ++x) {
        const Vec2 pixel =
            (luma.shrink * Eigen::Vector2i(luma.box.left + x, luma.box.top + y)).cast<float>();
        const float share = shoulder_share(likeness, pixel);
        if (share > 0.5F && pixel.y() > chin_row) level.samples.push_back({x, y, share});
      }
    }
  }
}

void ShoulderFit::refine(const Level& level, const LumaLevel& seen, const Vec2& expected) {
  const Vec2 scale = pixels_per_cm_ / static_cast<float>(seen.shrink);
  const Vec2 motion = shift_.cwiseProduct(scale);
  // About what a few pixels on an edge say.
  const float expectation = 40 * scale.squaredNorm();
  Eigen::Matrix2f curvature = expectation * Eigen::Matrix2f::Identity();
  Vec2 pull = expectation * (expected - shift_);
  for (const auto& [x, y, share] : level.samples) {
    const Plane<float>& model = level.reference.luma;
    const Vec2 moved = Vec2(static_cast<float>(x), static_cast<float>(y)) + share * motion;
    const std::optional<float> found = luma_between(seen.luma, moved);
    if (!found) continue;
    const float difference = *found - model.at(x, y);
    const Vec2 slope =
        Vec2(model.at(x - 1, y) - model.at(x + 1, y), model.at(x, y - 1) - model.at(x, y + 1))
            .cwiseProduct(scale) *
        (share / 2);
    const float trust = 1 / (1 + difference * difference / (kUsualDifference * kUsualDifference));
    curvature += trust * slope * slope.transpose();
    pull += trust * difference * slope;
  }
  shift_ += curvature.inverse() * pull;
}

Vec2 ShoulderFit::fit(PlaneSpan<const std::uint8_t> luma, const Pose& pose) {
  const Vec2 head = pose.translation().head<2>();
  const LumaLevel fine = shrunk(luma, region_, levels_[0].reference.shrink);
  const LumaLevel coarse = halved(fine);
  for (int iteration = 0; iteration < 2; ++iteration) refine(levels_[1], coarse, head / 2);
  refine(levels_[0], fine, head / 2);
  // A neck is only so long: whatever moves further than this is something else.
  const Vec2 reach(5, 2.5F);
  shift_ = shift_.cwiseMax(head - reach).cwiseMin(head + reach);
  if ((shift_ - answer_).norm() > kLeastMotion) answer_ = shift_;
  return answer_;
}

}  // namespace snhc
