#pragma once

#include <cstdint>

#include "tracker/node_spacing.h"

namespace snhc {

/// Moves each interior node to the best corner or edge of the picture near it, as far as its
/// triangles stay well shaped. A node in a flat area stays. The triangles are left as they were.
void snap_to_features(PlaneSpan<const std::uint8_t> luma, const NodeSpacing& spacing,
                      Topology& mesh);

}  // namespace snhc
