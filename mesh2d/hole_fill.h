#pragma once

#include <cstdint>

#include "codec/picture.h"

namespace snhc {

/// Replaces the pixels whose `keep` is 0 by a smooth continuation of the others, and those between
/// 0 and 255 in part. `keep` has the picture's size. Nothing changes if nothing is kept.
void fill_holes(const PictureSpan& picture, const Plane<std::uint8_t>& keep);

}  // namespace snhc
