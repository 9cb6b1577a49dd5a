#pragma once

#include "tracker/dense_fit.h"

namespace snhc {

/// Finds the lights for a head whose motion is known, and how the picture depends on each unknown.
class LightFit {
 public:
  /// `head` must outlive this.
  LightFit(const Head& head, const Camera& camera);

  /// Only the pose's lights change. The evidence has a curvature and no pull.
  DenseEstimate fit(const LumaLevel& level, const Pose& pose);

 private:
  Quadratic prior_;
  FlowEquations equations_;
};

}  // namespace snhc
