#pragma once

#include "face/flattening.h"
#include "face/least_squares.h"

namespace snhc {

/// A place on a mesh.
struct SurfacePlace {
  int triangle;
  Eigen::Vector3d shares;  ///< of its corners; they sum to 1 and none is negative
};

/// The basis of a second-order triangular B-spline (Dahmen, Micchelli and Seidel) over a mesh.
///
/// Each vertex of the flattened mesh has a cloud of three knots, and each triangle has six
/// quadratic simplex splines on five of its corners' knots. Neighbours share their control points:
/// there is one for each vertex, in order, and then one for each edge. The surface is C1 whatever
/// they are.
class SplineSurface {
 public:
  /// Throws DataError if the mesh cannot be laid flat.
  explicit SplineSurface(MeshLinks mesh);

  [[nodiscard]] const MeshLinks& mesh() const { return mesh_; }
  [[nodiscard]] int control_count() const {
    return mesh_.vertex_count() + static_cast<int>(mesh_.edges.size());
  }
  [[nodiscard]] DomainPoint in_domain(const SurfacePlace& place) const;

  /// The control points that make the surface at a place. The weights are positive and sum to 1.
  [[nodiscard]] Blend basis_at(const SurfacePlace& place) const;

  /// The control points that bring the surface nearest to `targets`, a row for each of `bases`,
  /// which come from basis_at(). `stiffness` is positive: it weighs flat patches against the
  /// targets, and carries the surface across gaps between them.
  [[nodiscard]] PointRows fit(std::vector<Blend> bases, const PointRows& targets,
                              double stiffness) const;

 private:
  using Cloud = std::array<DomainPoint, 3>;  ///< the first knot is the vertex

  void add_patch(int triangle, const DomainPoint& point, Blend& basis) const;

  MeshLinks mesh_;
  std::vector<Cloud> clouds_;
};

}  // namespace snhc
