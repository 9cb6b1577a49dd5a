#pragma once

#include <array>
#include <vector>

#include "tracker/canvas_goal.h"

namespace snhc {

/// One number for each of a dab's cosines, laid out as DabLevels.
using DabSpectrum = std::array<float, kDabLevels>;

/// A picture's weighted error, as the cosines of dabs see it. With the cosines scaled to unit
/// energy, adding amounts `a` of them lowers the error by about 2 a.pulls - a.a weight.
class DabAnalysis {
 public:
  /// Both must last while the rest is used. Memory is kept from one picture to the next.
  void start(const Picture& picture, const CanvasGoal& goal);

  [[nodiscard]] DabSpectrum pulls(const Square& square, int plane) const;
  /// The mean weight under a square, with heavy samples counting for more.
  [[nodiscard]] float usual_weight(const Square& square) const;
  /// The weight that these very levels meet. Not all may be 0.
  [[nodiscard]] float weight_met(const Square& square, int plane, const DabLevels& levels) const;

 private:
  /// A plane's means over 1, 2x2, 4x4, ... samples. Level 0 of the weights is the goal's own.
  using Pyramid = std::vector<Plane<float>>;

  [[nodiscard]] const Plane<float>& weights(int halvings) const {
    return halvings == 0 ? goal_->weights() : weights_[halvings];
  }

  const Picture* picture_ = nullptr;
  const CanvasGoal* goal_ = nullptr;
  Pyramid weights_;
  std::array<Pyramid, 3> pulls_;
};

}  // namespace snhc
