#pragma once

#include <span>

#include "face/head.h"
#include "face/surface_search.h"

namespace snhc {

std::vector<int> ear_vertices(const Head& head, Side side);

/// Whether each vertex is on an ear or on the skin beside one.
std::vector<bool> vertices_by_ears(const Head& head);

/// The move and scale, within a few centimetres, that lay an ear best on the scan, which the
/// landmark model cannot tell. There is none if the scan has nothing like an ear there.
std::optional<Eigen::Affine3f> search_ear(std::span<const int> ear, std::span<const Vec3> vertices,
                                          std::span<const Vec3> normals, const SurfaceSearch& scan);

}  // namespace snhc
