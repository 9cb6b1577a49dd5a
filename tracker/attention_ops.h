#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace snhc {

// The mesh net refines the lips and each eye on a patch of its own feature map. These are its
// custom operators, which place and cut the patches and bring the answers back.

/// Maps a point of a patch into the feature map.
struct PatchPlacement {
  Eigen::Matrix2f axes;
  Eigen::Vector2f origin;
};

struct PatchRecipe {
  /// The landmarks that the patch must hold.
  std::vector<int> landmarks;
  /// The line from the first to the second of these landmarks becomes level.
  int left = 0;
  int right = 0;
  /// The patch's size over that of the landmarks' bounding box.
  Eigen::Vector2f margin{1, 1};
  int side = 0;
};

/// Landmarks2TransformMatrix. `mesh` holds x, y, z of each landmark, and `scale` takes them to the
/// feature map's pixels.
PatchPlacement place_patch(const PatchRecipe& recipe, std::span<const float> mesh, float scale);

/// A square of pixels, row by row, each with the same number of channels.
template <typename Value>
struct FeatureMap {
  std::span<Value> values;
  int side = 0;
};

/// TransformTensorBilinear. A pixel is zero once it leaves the features' outermost pixel centres.
void cut_patch(FeatureMap<const float> features, const PatchPlacement& placement,
               FeatureMap<float> patch);

/// TransformLandmarks. `point` and the result are in the mesh's units; `scale` is as above.
inline Eigen::Vector2f from_patch(const PatchPlacement& placement, const Eigen::Vector2f& point,
                                  float scale) {
  return placement.axes * point + placement.origin / scale;
}

}  // namespace snhc
