#include "tracker/stillness.h"

#include <Eigen/Geometry>
#include <cmath>

namespace snhc {
namespace {

/// A block is about a centimetre, and at least wide enough to average noise away.
constexpr int kBlocksDownFace = 18;
constexpr int kSmallestBlock = 4;
/// Levels of luma. The edge of a lip changes a block this much by moving half a millimetre.
constexpr float kNoticedChange = 3.5F;

bool differ(const Plane<float>& these, const Plane<float>& those) {
  for (int y = 0; y < these.height(); ++y) {
    for (int x = 0; x < these.width(); ++x) {
      if (std::abs(these.at(x, y) - those.at(x, y)) > kNoticedChange) return true;
    }
  }
  return false;
}

}  // namespace

bool Stillness::is_still(PlaneSpan<const std::uint8_t> luma, const FaceLandmarks& landmarks) {
  if (!blocks_.box.empty() && !differ(blocks_.luma, shrunk(luma, face_, blocks_.shrink).luma))
    return true;
  Eigen::AlignedBox2i bounds;
  for (const Eigen::Vector3f& point : landmarks.points) bounds.extend(point.head<2>().cast<int>());
  face_ = {bounds.min().x(), bounds.min().y(), bounds.sizes().x(), bounds.sizes().y()};
  blocks_ = shrunk(luma, face_, std::max(kSmallestBlock, face_.height / kBlocksDownFace));
  return false;
}

}  // namespace snhc
