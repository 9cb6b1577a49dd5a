#pragma once

#include <vector>

#include "tracker/cell_grid.h"

namespace snhc {

/// Looks for a lost object all over a picture, by a thumbnail of its first look.
class ObjectSearch {
 public:
  /// `shape` must outlive this.
  ObjectSearch(const MeshShape& shape, const MeshLocator& locator,
               const SmoothPyramid& first_picture);

  /// The likeliest placings, best first. Each call tries the object as `last` has it, and as many
  /// other turns and sizes as a bounded time allows; further calls go on through the rest.
  std::vector<Nodes> search(const SmoothPyramid& picture, const Nodes& last);

 private:
  struct Sample {
    SurfacePoint point;
    float luma;  ///< less the mean, and scaled so that the squares add up to 1
  };
  struct Finding {
    float correlation = -1;
    Nodes nodes;
    float work = 0;  ///< samples times places
  };

  [[nodiscard]] Finding slide(const SmoothPyramid& picture, const Nodes& nodes) const;

  const MeshShape& shape_;
  int level_ = 0;
  std::vector<Sample> samples_;
  std::size_t next_pose_ = 0;
};

}  // namespace snhc
