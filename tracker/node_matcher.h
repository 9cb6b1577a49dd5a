#pragma once

#include <map>
#include <vector>

#include "face/head.h"
#include "mesh2d/mesh_painter.h"
#include "tracker/luma_pyramid.h"
#include "tracker/template_match.h"

namespace snhc {

/// Where a mesh node is seen, from where the model has it.
struct NodeMotion {
  int vertex;
  Vec2 motion;  ///< in the level's pixels
  Eigen::Matrix2f precision;
};

struct NodeMotions {
  std::vector<NodeMotion> nodes;  ///< those that were found
  float likeness = 0;             ///< the mean correlation with the first frame, over all nodes
};

/// A picture's levels, and where the head's vertices were in it, in the picture's own pixels.
struct TrackedPicture {
  std::vector<LumaLevel> levels;
  std::vector<DrawnVertex> drawn;
};

/// Measures the motion of mesh nodes by template matching. Even nodes take their templates from the
/// previous frame, which looks most like this one. Odd nodes take them from the first frame, which
/// stops drift; it is the head's texture, and is drawn in the present pose for that.
class NodeMatcher {
 public:
  /// `head` must outlive this.
  explicit NodeMatcher(const Head& head);

  /// `drawn` and `pixels_per_cm` are at the level's scale. Where `previous` has no such level, all
  /// templates come from the first frame.
  NodeMotions match(const LumaLevel& level, const std::vector<DrawnVertex>& drawn,
                    float pixels_per_cm, const TrackedPicture& previous);

 private:
  /// Vertices far enough apart at this scale for their templates to differ.
  const std::vector<int>& nodes_at(float pixels_per_cm);
  void draw_first_frame(const Box& box, const std::vector<DrawnVertex>& drawn, float pixels_per_cm);

  const Head& head_;
  MeshPainter painter_;
  Plane<float> first_frame_;
  std::map<int, std::vector<int>> nodes_;  ///< by half octave of scale
};

}  // namespace snhc
