#pragma once

#include <vector>

#include "face/head.h"
#include "mesh2d/visibility.h"

namespace snhc {

/// A texture layout in which each of a head's outer triangles has texels of its own.
struct HeadCharts {
  int width = 0;
  int height = 0;
  /// For each vertex of the head, the one that it repeats, or itself.
  std::vector<int> originals;
  std::vector<Vec2> old_uv;

  /// A chart that is a piece of the old texture, scaled and then moved, as an eye's is.
  struct Painted {
    Box box;
    Vec2 move;
  };
  std::vector<Painted> painted;
  float old_texels_per_new = 1;
};

/// Lays out the head, as it is with its vertices at `places`, in new charts and sets its uv. The
/// face is one chart. Vertices on other charts' borders are repeated, with their rig and welds.
HeadCharts lay_out_charts(Head& head, const std::vector<Vec3>& places, float texels_per_cm);

}  // namespace snhc
