#pragma once

#include <string>

#include "codec/bytes.h"
#include "mesh2d/artwork.h"

namespace snhc {

/// A coded portrait of the largest face in a photograph, with the scene round it. Throws DataError,
/// with `name`, if there is no face.
Bytes portrait_of_photo(PlaneSpan<const Rgba> photo, const std::string& name);

}  // namespace snhc
