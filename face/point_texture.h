#pragma once

#include "face/point_definition.h"

namespace snhc {

/// Paints the picture on the head's skin, between the points that have texture coordinates. It may
/// be a photograph or an unwrapped map. The skin beyond them takes its mean colour. Throws
/// DataError if those points are fewer than 4 or cover none of the skin.
void lay_point_texture(const PointDefinition& definition, const Plane<Texel>& picture, Head& head);

}  // namespace snhc
