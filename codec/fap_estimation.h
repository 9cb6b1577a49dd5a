#pragma once

#include "codec/face_frame.h"

namespace snhc {

/// Adds, as sent, the FAPs that a player can guess from those that are: one side from the other,
/// the rest of a lip from its middle, and either contour of the lips from the other.
void estimate_unsent(FapFrame& frame);

}  // namespace snhc
