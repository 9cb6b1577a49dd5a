#pragma once

#include "codec/picture.h"
#include "mesh2d/artwork.h"

namespace snhc {

/// Turns a picture in limited-range BT.601 into another matrix and range.
void recolour(const PictureSpan& picture, const SampleFormat& format);

/// In limited-range BT.601, over white.
Picture picture_of(PlaneSpan<const Rgba> colours);

}  // namespace snhc
