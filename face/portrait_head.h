#pragma once

#include <utility>

#include "face/head.h"
#include "face/portrait.h"

namespace snhc {

/// The likeness as a mesh without a texture. Its last vertices are the rings of face/surround.h.
Head portrait_mesh(const Likeness& likeness);

/// The whole head, with the reference picture projected onto it. Throws DataError on damage.
Head portrait_head(const Likeness& likeness);

/// The same, with the picture that its texture is an enlargement of.
std::pair<Head, Picture> portrait_head_and_atlas(const Likeness& likeness);

}  // namespace snhc
