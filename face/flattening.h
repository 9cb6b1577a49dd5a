#pragma once

#include <Eigen/Core>
#include <vector>

#include "face/mesh_links.h"

namespace snhc {

/// A place in the plane that a surface is defined over.
using DomainPoint = Eigen::Vector2d;

/// Twice the area; positive if the corners run anticlockwise.
inline double signed_area(const DomainPoint& a, const DomainPoint& b, const DomainPoint& c) {
  return (b.x() - a.x()) * (c.y() - a.y()) - (c.x() - a.x()) * (b.y() - a.y());
}

/// Lays a mesh flat without folds, by Tutte's method: each connected piece fills the unit circle,
/// and its other borders become holes. Throws DataError if a piece has no border or has a handle.
std::vector<DomainPoint> flatten(const MeshLinks& mesh);

}  // namespace snhc
