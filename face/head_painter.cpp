#include "face/head_painter.h"

#include <utility>

#include "face/muscle_face.h"
#include "face/posing.h"
#include "mesh2d/compositing.h"
#include "mesh2d/sheer_painter.h"

namespace snhc {

HeadPainter::HeadPainter(Head head)
    : head_(std::move(head)),
      painter_({head_.triangles.begin(), head_.triangles.end() - head_.sheer_triangles}) {}

void HeadPainter::paint(const Pose& pose, const Camera& camera, const PictureSpan& picture) {
  this->pose(deformed(head_, pose.faps), pose, Mat3::Identity(), camera,
             {0, 0, picture.width(), picture.height()});
  lay_over(picture);
}

void HeadPainter::pose(const std::vector<Vec3>& vertices, const Pose& pose, const Mat3& turn,
                       const Camera& camera, const Box& bounds) {
  posed_ = vertices;
  place_vertices(head_, pose, posed_);
  if (turn != Mat3::Identity()) {
    for (Vec3& vertex : posed_) vertex = head_.place + turn * (vertex - head_.place);
  }
  project_vertices(head_, pose, posed_, camera, drawn_);
  const float shrink = texels_per_pixel(head_, pose, camera);
  painter_.paint(drawn_, head_.texture, shrink, bounds_within(drawn_, bounds));
  paint_sheer(drawn_, std::span(head_.triangles).last(head_.sheer_triangles), head_.texture,
              head_.texture.level_for(shrink), painter_.visibility(), painter_.layer());
}

void HeadPainter::lay_over(const PictureSpan& picture) const {
  snhc::lay_over(painter_.layer(), painter_.visibility().box, picture);
}

void HeadPainter::lay_on(const Rgba& background, const SampleFormat& format, const Screen& screen) {
  const auto [red, green, blue, opacity] = background;
  lay_on_colour(painter_.layer(), painter_.visibility().box,
                texel_of({red, green, blue, 255}, format), opacity, screen.picture, screen.alpha);
}

std::vector<Vec3> deformed(const Head& head, const FapAmounts& amounts, const MuscleFace* muscles) {
  if (muscles != nullptr) return muscles->deformed(head, amounts);
  std::vector<Vec3> vertices = head.vertices;
  head.rig.deform(amounts, vertices);
  return vertices;
}

}  // namespace snhc
