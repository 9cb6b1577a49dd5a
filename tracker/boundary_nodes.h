#pragma once

#include <span>
#include <vector>

#include "tracker/node_spacing.h"

namespace snhc {

/// A simple clockwise polygon on half pixels that follows the outline, with nodes where it bends
/// and along its sides, starting at the top left. `mesh_nodes` is the whole mesh's allowance.
std::vector<Point> place_boundary_nodes(std::span<const Point> outline, const NodeSpacing& spacing,
                                        int mesh_nodes);

}  // namespace snhc
