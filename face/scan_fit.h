#pragma once

#include "face/adaptation.h"
#include "face/surface_search.h"

namespace snhc {

struct ScanFit {
  std::vector<Vec3> vertices;  ///< at the best step
  std::vector<AdaptationStep> steps;
  int best_step = 0;
  int markers = 0;
};

/// Warps `start`, which is the head in the scan's expression, onto the calibrated scan, ever more
/// finely, until the combined error stops falling. `points` are calibrated too.
ScanFit fit_scan(const Head& head, std::vector<Vec3> start, const SurfaceSearch& scan,
                 std::span<const ScanPoint> points);

/// How far a point is from a line through some vertices.
float distance_to_line(const Vec3& point, std::span<const Vec3> vertices,
                       std::span<const int> line);

}  // namespace snhc
