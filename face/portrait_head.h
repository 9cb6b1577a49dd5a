#pragma once

#include "face/head.h"
#include "face/portrait.h"

namespace snhc {

/// The likeness as a mesh without a texture. Its last vertices are the rings of face/surround.h.
Head portrait_mesh(const Likeness& likeness);

/// The whole head, with the reference picture projected onto it. Throws DataError on damage.
Head portrait_head(const Likeness& likeness);

}  // namespace snhc
