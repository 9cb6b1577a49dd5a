#pragma once

#include "mesh2d/artwork.h"
#include "tools/meeting/seating.h"

namespace snhc {

/// What lies behind the heads: the wall, and a chair and a body for each. It is opaque.
Plane<Rgba> room_picture(const Seating& seating);

/// What lies before them. It is as wide as the room's picture, and goes at the bottom of that.
Plane<Rgba> table_picture(const Seating& seating);

}  // namespace snhc
