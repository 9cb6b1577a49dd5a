#pragma once

#include "face/head.h"
#include "face/model.h"
#include "face/surface_search.h"

namespace snhc {

/// Paints a head with a scan's colours, if it has pictures or coloured vertices. `surface` is the
/// scan in the head's axes, and `fitted` says where each of the head's vertices lies on it. Where
/// the scan has nothing, the head's own paint is tinted to match.
void transfer_texture(const Model& scan, const SurfaceSearch& surface, std::vector<Vec3> fitted,
                      Head& head);

}  // namespace snhc
