#pragma once

#include "face/geometry.h"
#include "face/least_squares.h"
#include "face/mesh_links.h"

namespace snhc {

/// For each edge, the blend of vertices at which a smooth surface through them passes its middle.
/// A border's middles depend on that border alone, and its sharp corners stay sharp.
std::vector<Blend> edge_middles(const MeshLinks& mesh, std::span<const Vec3> vertices);

}  // namespace snhc
