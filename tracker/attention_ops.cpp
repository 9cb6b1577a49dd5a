#include "tracker/attention_ops.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

namespace snhc {

PatchPlacement place_patch(const PatchRecipe& recipe, std::span<const float> mesh, float scale) {
  const auto point = [&](std::size_t index) {
    return Eigen::Vector2f{mesh[3 * index] * scale, mesh[3 * index + 1] * scale};
  };
  const Eigen::Vector2f level = point(recipe.right) - point(recipe.left);
  const Eigen::Matrix2f turn = Eigen::Rotation2Df{std::atan2(level.y(), level.x())}.matrix();
  Eigen::AlignedBox2f box;
  for (const int index : recipe.landmarks) box.extend(turn.transpose() * point(index));

  const Eigen::Vector2f size = box.sizes().cwiseProduct(recipe.margin);
  return {.axes = turn * (size / static_cast<float>(recipe.side)).asDiagonal(),
          .origin = turn * (box.center() - size / 2)};
}

void cut_patch(FeatureMap<const float> features, const PatchPlacement& placement,
               FeatureMap<float> patch) {
  const auto channels = std::ssize(patch.values) / patch.side / patch.side;
  const auto pixel = [&](int x, int y) {
    return Eigen::ArrayXf::Map(&features.values[(y * features.side + x) * channels], channels);
  };
  const auto last = static_cast<float>(features.side - 1);
  for (int row = 0; row < patch.side; ++row) {
    for (int column = 0; column < patch.side; ++column) {
      auto out =
          Eigen::ArrayXf::Map(&patch.values[(row * patch.side + column) * channels], channels);
      const Eigen::Vector2f centre{column + 0.5, row + 0.5};
      const Eigen::Array2f at = (placement.axes * centre + placement.origin).array() - 0.5F;
      if (!(at >= 0 && at <= last).all()) {
        out.setZero();
        continue;
      }
      const int x = std::min(static_cast<int>(at.x()), features.side - 2);
      const int y = std::min(static_cast<int>(at.y()), features.side - 2);
      const float right = at.x() - static_cast<float>(x);
      const float down = at.y() - static_cast<float>(y);
      out = (1 - down) * ((1 - right) * pixel(x, y) + right * pixel(x + 1, y)) +
            down * ((1 - right) * pixel(x, y + 1) + right * pixel(x + 1, y + 1));
    }
  }
}

}  // namespace snhc
