#pragma once

#include "mesh2d/mesh_painter.h"
#include "tracker/linear_head.h"
#include "tracker/luma_pyramid.h"

namespace snhc {

/// How a picture differs from the head drawn in one pose.
struct PictureFit {
  /// The squared error of other poses, as a share of this one's.
  Quadratic relative_error;
  float mean_square = 0;  ///< of the luma, without the outliers
};

/// Sets up the optical-flow equation (Eisert and Girod, equation 16) at each pixel of the face.
class FlowEquations {
 public:
  /// `head` must outlive this.
  FlowEquations(const Head& head, const Camera& camera);

  /// Draws the head at the level's scale and compares. A pixel is an outlier if its difference is
  /// more than a motion of `farthest_flow` pixels and `noise` levels of luma could explain. Both
  /// pictures are first blurred `blurs` times, which lets the equation hold for a longer motion.
  PictureFit compare(const LumaLevel& level, const Pose& pose, float farthest_flow, float noise,
                     int blurs = 0);

  /// Scales the weight of the pixels about each of the head's vertices, from now on.
  void set_trust(std::span<const float> trust);

 private:
  const Head& head_;
  Camera camera_;
  LinearHead linear_;
  MeshPainter painter_;
  std::vector<float> triangle_weights_;
  std::vector<TriangleSums> sums_;
  Plane<std::int32_t> owners_;
};

}  // namespace snhc
