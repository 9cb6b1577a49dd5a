#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/integer_list.h"
#include "mesh2d/rounding.h"

namespace snhc {

/// Codes how a mesh's nodes move from frame to frame. A node is predicted from its coded neighbours
/// and from how it moved against them before, with weights that are learned on the way.
class MotionModel {
 public:
  MotionModel(std::span<const Triangle> triangles, std::vector<FinePoint> start);

  /// Moves the nodes to `next`, whose points a decoder leaves empty. `Coder` is RangeEncoder or
  /// RangeDecoder. Throws DataError.
  template <class Coder>
  void code(Coder& coder, const RoundedPoints& next);
  /// Says that the past motion tells nothing of the next.
  void forget_motion();

  [[nodiscard]] const std::vector<FinePoint>& nodes() const { return nodes_; }

 private:
  static constexpr int kFeatures = 9;
  static constexpr int kActivityLevels = 12;
  static constexpr int kUnarySteps = 6;

  using Features = std::array<std::int64_t, kFeatures>;

  /// A node in coding order.
  struct Step {
    int node = 0;
    std::vector<int> near;  ///< some neighbours that come before it
  };
  /// One coordinate of a node. Histories have the latest frame first.
  struct Trail {
    std::int64_t motion = 0;
    std::int64_t near_motion = 0;       ///< the mean over its near nodes
    std::array<std::int64_t, 3> own{};  ///< its motion less that mean
    std::array<std::int64_t, 2> far{};  ///< the near nodes' own means less that mean
    std::int64_t error = 0;             ///< of the latest prediction
    std::int64_t error_before = 0;
    std::int64_t miss = 0;  ///< the size of `error`
    std::int64_t usual_miss = 0;
  };
  struct ResidualBits {
    AdaptiveBit nonzero;
    AdaptiveBit away;
    std::array<AdaptiveBit, kUnarySteps> larger;
  };

  template <class Coder>
  void code_coordinate(Coder& coder, const Step& step, int axis, const RoundedPoints& next);
  template <class Coder>
  std::int64_t code_residual(Coder& coder, std::int64_t value, int activity, bool off_centre);
  [[nodiscard]] std::int64_t mean(const Step& step, int axis, std::int64_t Trail::*field) const;
  [[nodiscard]] int activity(const Step& step, int axis, std::int64_t lattice_step) const;
  void learn(const Features& features, std::int64_t error);

  std::vector<Step> order_;
  std::vector<FinePoint> nodes_;
  std::vector<std::array<Trail, 2>> trails_;
  Features weights_;  ///< in 65536ths
  std::array<std::array<ResidualBits, 2>, kActivityLevels> residual_bits_{};
  std::array<AdaptiveInteger, kActivityLevels> large_residuals_{};
};

}  // namespace snhc
