#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "face/geometry.h"

namespace snhc {

/// A point and where a warp should take it.
struct PointPair {
  Vec3 from;
  Vec3 to;
};

/// A warp of all space by the radial basis function phi(r) = r and an affine map. Its solve is
/// dense: use it for up to some hundred pairs.
class BiharmonicWarp {
 public:
  /// `smoothing` is a length: at 0 the warp meets every pair, and above it gives way to noise.
  /// Directions that the pairs leave open, as when all lie in a plane, stay as they are. Throws
  /// DataError for a point that is not finite.
  explicit BiharmonicWarp(std::span<const PointPair> pairs, float smoothing = 0);

  [[nodiscard]] Vec3 operator()(const Vec3& point) const;

 private:
  Eigen::Vector3d middle_ = Eigen::Vector3d::Zero();
  Eigen::Matrix3Xd centres_;  ///< from the middle
  Eigen::Matrix3Xd weights_;  ///< one for each centre, then the affine map's four
};

/// A warp by Wendland's function, which moves nothing further than `support` from every pair. Its
/// solve is sparse.
class CompactWarp {
 public:
  /// `smoothing` is a ratio: a lone pair is met by 1 / (1 + smoothing) of its way. Throws DataError
  /// for a point that is not finite or a support that is not above 0.
  CompactWarp(std::span<const PointPair> pairs, float support, float smoothing = 0);

  [[nodiscard]] Vec3 operator()(const Vec3& point) const { return point + shift(point); }
  [[nodiscard]] Vec3 shift(const Vec3& point) const;

 private:
  template <typename Visit>
  void visit_near(const Vec3& point, Visit visit) const;

  float support_;
  std::vector<Vec3> centres_;
  std::vector<Vec3> weights_;
  std::unordered_map<std::uint64_t, std::vector<int>> cells_;
};

/// A sum of compact warps. Each level has half the support of the one before and fits what that one
/// left.
class MultilevelWarp {
 public:
  /// The first level takes pairs about a quarter of `support` apart, and the last takes all.
  MultilevelWarp(std::span<const PointPair> pairs, float support, int level_count,
                 float smoothing = 0);

  [[nodiscard]] Vec3 operator()(const Vec3& point) const;

 private:
  std::vector<CompactWarp> levels_;
};

}  // namespace snhc
