#pragma once

#include "face/portrait.h"
#include "mesh2d/canvas.h"

namespace snhc {

/// How much of the shoulders' motion a pixel of the reference picture takes, from 0 to 1.
float shoulder_share(const Likeness& likeness, const Vec2& pixel);

/// Pixels of the source that the shoulders move by.
Vec2 shoulder_motion(const Likeness& likeness, const Pose& pose);

/// The part of the scene's canvas that shows the source's view. To its sides and below it lies what
/// the shoulders can bring into view.
Box scene_view(const Portrait& portrait);

/// That canvas at first: the scene without the head. Throws DataError on damage.
Picture backdrop_picture(const Portrait& portrait);

/// Draws the scene behind a portrait's head. It is a sheet that gives where the shoulders move.
class Backdrop {
 public:
  /// `portrait` must outlive this.
  explicit Backdrop(const Portrait& portrait) : portrait_(portrait) {}

  /// `scene` is the same canvas each time. `motion` is what shoulder_motion() gives.
  void draw(Canvas& scene, const Vec2& motion, const PictureSpan& picture);

  /// How far the latest drawing moved what it shows at a pixel.
  [[nodiscard]] Vec2 shift_at(int x, int y) const;

 private:
  void resize(const Box& canvas, int width, int height);
  Box rescale(const Picture& scene, const Box& box);
  void move_rows(const Picture& flat, int top, int bottom);

  const Portrait& portrait_;
  Plane<float> shares_;  ///< shoulder_share() at every few pixels of the drawing
  int first_moving_row_ = 0;
  int margin_ = 0;  ///< left of the view, at the size last drawn
  Picture scaled_;  ///< the scene at the size last drawn, if that is not its own
  Picture moved_;   ///< that with the shoulders at `shift_`, which most frames keep
  Vec2 shift_ = Vec2::Zero();
};

}  // namespace snhc
