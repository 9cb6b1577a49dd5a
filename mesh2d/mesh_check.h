#pragma once

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// Throws DataError unless the frame is sound by itself: its coordinates, indices and counts agree
/// with each other and with the limits in include/snhc.h.
void check_mesh_frame(const MeshFrame& frame);

/// The same, and a frame that is no key must fit `latest`, which is null before the first key.
void check_mesh_frame(const MeshFrame& frame, const Topology* latest);

}  // namespace snhc
