#pragma once

#include "codec/picture.h"

namespace snhc {

/// The picture for a SourcePicture: a copy, halved until it has at most about a million pixels.
Picture source_copy(const PictureView& picture);

}  // namespace snhc
