#pragma once

#include "codec/picture.h"
#include "face/portrait.h"

namespace snhc {

/// Finds how far hair and ears reach beyond the face in the reference picture. It errs outwards: a
/// little background that moves with the head shows less than hair that stays behind.
Outline find_outline(const PictureView& picture, const Likeness& likeness);

}  // namespace snhc
