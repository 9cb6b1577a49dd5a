#pragma once

#include <array>
#include <optional>

#include "codec/picture.h"
#include "face/geometry.h"

namespace snhc {

/// Templates of 7 x 7 pixels are sought at 5 x 5 places, as in Tao and Huang's coarse-to-fine
/// tracker.
constexpr int kTemplateRadius = 3;
constexpr int kSearchRadius = 2;

/// The luma round a pixel, with a rim for gradients and room for whole vector lanes.
template <int Radius>
struct Patch {
  static constexpr int kCentre = Radius + 1;
  static constexpr int kSide = 2 * kCentre + 1;
  std::array<std::array<float, 16>, kSide> rows{};

  /// Nothing if the patch is not all inside the plane.
  static std::optional<Patch> cut(const Plane<float>& luma, int x, int y) {
    if (x < kCentre || y < kCentre || x + kCentre >= luma.width() || y + kCentre >= luma.height())
      return std::nullopt;
    Patch patch;
    for (int row = 0; row < kSide; ++row)
      std::copy_n(&luma.at(x - kCentre, y - kCentre + row), kSide, patch.rows[row].begin());
    return patch;
  }
};
using Template = Patch<kTemplateRadius>;
using SearchWindow = Patch<kTemplateRadius + kSearchRadius>;

struct TemplateMatch {
  Vec2 motion = Vec2::Zero();  ///< pixels from the window's centre
  /// The inverse of the motion's covariance. An edge tells nothing along itself.
  Eigen::Matrix2f precision = Eigen::Matrix2f::Zero();
  /// Normalised: 1 for the same pattern in any light, near 0 for another or for none.
  float correlation = 0;
  /// The best that the template could correlate through a camera's noise.
  float clarity = 0;
};

/// Finds the place of greatest normalised correlation, to a fraction of a pixel.
TemplateMatch match_template(const Template& pattern, const SearchWindow& window);

}  // namespace snhc
