#pragma once

#include <span>
#include <vector>

#include "face/head.h"
#include "face/surface_search.h"

namespace snhc {

/// For each vertex, one that stands for all that triangles or welds join it to.
std::vector<int> pieces_of(const Head& head);

/// The triangles that take a scan's shape: the ears, and the sheet of skin that the face is part
/// of. Hair, lashes and clothes are not among them.
std::vector<Triangle> outer_triangles(const Head& head);

/// Unit normals that take no notice of seams. They are zero off `triangles`.
std::vector<Vec3> smooth_normals(const Head& head, std::span<const Vec3> vertices,
                                 std::span<const Triangle> triangles);

struct FeatureNode {
  int vertex;
  float spacing;  ///< along the surface, to the nearest earlier node
};

/// Subdivides the feature mesh, which is the Delaunay triangulation of `seeds` on the surface, down
/// to `least_spacing`. The widest triangle is always split next, at the centre of its circle.
/// Returns the new nodes in that order.
std::vector<FeatureNode> subdivide_feature_mesh(std::span<const Vec3> vertices,
                                                std::span<const Triangle> triangles,
                                                std::span<const int> seeds, float least_spacing);

struct CurvedPoint {
  Vec3 place;
  Vec3 normal;
  float curvature;
};

/// The places in `box` with the greatest mean curvature, the greatest first. It is measured across
/// some millimetres, so that noise, seams and the borders of holes do not count.
std::vector<CurvedPoint> most_curved_points(const SurfaceSearch& scan,
                                            const Eigen::AlignedBox3f& box, int count);

}  // namespace snhc
