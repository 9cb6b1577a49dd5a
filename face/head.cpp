#include "face/head.h"

namespace snhc {

int Head::add_vertex(const Vec3& position, Part part, const Vec2& texel) {
  vertices.push_back(position);
  parts.push_back(part);
  uv.push_back(texel);
  anchoring.emplace_back();
  opacity.push_back(1);
  return vertex_count() - 1;
}

void Head::add_grid(int first, int columns, int rows, bool closed) {
  for (int row = 0; row + 1 < rows; ++row) {
    for (int column = 0; column < (closed ? columns : columns - 1); ++column) {
      const int left = first + row * columns + column;
      const int right = first + row * columns + (column + 1) % columns;
      triangles.push_back({left, left + columns, right});
      triangles.push_back({right, left + columns, right + columns});
    }
  }
}

Fapus measure_fapus(const Head& head) {
  // A head that came in a stream may be degenerate, and the units are divided by.
  const auto distance = [](float length) { return std::max(length, 0.05F); };
  const Vec3& left_pupil = head.at(feature("left_pupil"));
  const Vec3& right_pupil = head.at(feature("right_pupil"));
  const float nose = head.at(feature("nose_bottom")).y();
  const float openings =
      head.at(feature("left_top_eyelid")).y() - head.at(feature("left_bottom_eyelid")).y() +
      head.at(feature("right_top_eyelid")).y() - head.at(feature("right_bottom_eyelid")).y();
  return {.irisd = distance(openings / 2),
          .es = distance(left_pupil.x() - right_pupil.x()),
          .ens = distance((left_pupil.y() + right_pupil.y()) / 2 - nose),
          .mns = distance(nose - head.at(feature("inner_top_midlip")).y()),
          .mw = distance(head.at(feature("outer_left_lip_corner")).x() -
                         head.at(feature("outer_right_lip_corner")).x())};
}

}  // namespace snhc
