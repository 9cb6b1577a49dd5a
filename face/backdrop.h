#pragma once

#include <optional>
#include <vector>

#include "face/portrait.h"
#include "mesh2d/mesh_painter.h"

namespace snhc {

/// How much of the shoulders' motion a pixel of the reference picture takes, from 0 to 1.
float shoulder_share(const Likeness& likeness, const Vec2& pixel);

/// Pixels of the source that the shoulders move by.
Vec2 shoulder_motion(const Likeness& likeness, const Pose& pose);

/// The scene behind a portrait's head. It is a sheet that gives where the shoulders move.
class Backdrop {
 public:
  /// Throws DataError on damage.
  explicit Backdrop(const Portrait& portrait);

  /// `motion` is what shoulder_motion() gives.
  void draw(const Vec2& motion, const PictureSpan& picture);

 private:
  void scale_to(int width, int height);
  void move_shoulders(const Vec2& motion);

  Vec2 source_size_;
  Picture still_;
  std::vector<float> shares_;  ///< shoulder_share() at each node of the sheet
  MeshPainter painter_;

  Picture scaled_;  ///< `still_` at the size last drawn
  std::optional<Texture> texture_;
  Picture moved_;  ///< `scaled_` with the shoulders at `motion_`, which most frames keep
  Vec2 motion_ = Vec2::Zero();
};

}  // namespace snhc
