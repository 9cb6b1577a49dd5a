#pragma once

#include <span>
#include <vector>

#include "tracker/node_spacing.h"

namespace snhc {

/// The area that a polygon would need, at density 1, to hold as many nodes as it does.
double area_by_density(std::span<const Point> polygon, const NodeSpacing& spacing);

/// Up to `count` distinct nodes on half pixels, spread evenly inside the boundary and clear of it.
std::vector<Point> spread_interior_nodes(std::span<const Point> boundary,
                                         const NodeSpacing& spacing, int count);

}  // namespace snhc
