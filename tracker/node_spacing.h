#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// Pixels. Closer nodes have too little picture between them to be tracked apart.
constexpr float kLeastNodeGap = 6;

/// How far apart a mesh's nodes should stand, place by place.
struct NodeSpacing {
  float usual = 0;                             ///< pixels, where the density is 1
  std::function<float(const Point&)> density;  ///< may be empty

  [[nodiscard]] float density_at(const Point& point) const {
    const float asked = density ? density(point) : 1;
    return asked > 1 ? std::min(asked, 4.F) : 1;
  }
  /// Nodes are never quite even, so their mean gap stays above the least one.
  [[nodiscard]] float at(const Point& point) const {
    return std::max(1.25F * kLeastNodeGap, usual / std::sqrt(density_at(point)));
  }
};

inline Point to_half_pixels(const Point& point) {
  return {std::round(2 * point.x) / 2, std::round(2 * point.y) / 2};
}

}  // namespace snhc
