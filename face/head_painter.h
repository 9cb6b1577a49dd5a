#pragma once

#include <vector>

#include "face/head.h"
#include "mesh2d/mesh_painter.h"

namespace snhc {

/// Draws one head, again and again.
class HeadPainter {
 public:
  explicit HeadPainter(Head head);

  void paint(const Pose& pose, const Camera& camera, const PictureSpan& picture);

  [[nodiscard]] const Head& head() const { return head_; }
  [[nodiscard]] Texture& texture() { return head_.texture; }
  /// These two describe the latest painting.
  [[nodiscard]] const std::vector<DrawnVertex>& drawn() const { return drawn_; }
  [[nodiscard]] const MeshPainter& painter() const { return painter_; }

 private:
  Head head_;
  MeshPainter painter_;
  std::vector<Vec3> posed_;
  std::vector<DrawnVertex> drawn_;
};

}  // namespace snhc
