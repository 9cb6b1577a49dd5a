#pragma once

#include <vector>

#include "face/stage.h"
#include "mesh2d/mesh_painter.h"

namespace snhc {

/// Draws one head, again and again.
class HeadPainter {
 public:
  explicit HeadPainter(Head head);

  /// Lays the head over what the picture shows.
  void paint(const Pose& pose, const Camera& camera, const PictureSpan& picture);

  /// The same in steps. `vertices` are the head's, already deformed, and `turn` turns the whole
  /// figure about the top of its spine.
  void pose(const std::vector<Vec3>& vertices, const Pose& pose, const Mat3& turn,
            const Camera& camera, const Box& bounds);
  void lay_over(const PictureSpan& picture) const;
  /// Over a plain colour, whose alpha counts if the screen has any.
  void lay_on(const Rgba& background, const SampleFormat& format, const Screen& screen);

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

/// The head's vertices as its rig deforms them, or as `muscles` do, which were made from it.
std::vector<Vec3> deformed(const Head& head, const FapAmounts& amounts,
                           const MuscleFace* muscles = nullptr);

}  // namespace snhc
