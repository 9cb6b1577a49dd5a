#include "face/head_painter.h"

#include <utility>

#include "face/posing.h"

namespace snhc {

HeadPainter::HeadPainter(Head head) : head_(std::move(head)), painter_(head_.triangles) {}

void HeadPainter::paint(const Pose& pose, const Camera& camera, const PictureSpan& picture) {
  pose_vertices(head_, pose, posed_);
  project_vertices(head_, pose, posed_, camera, drawn_);
  painter_.paint_over(drawn_, head_.texture, texels_per_pixel(head_, pose, camera), picture);
}

}  // namespace snhc
