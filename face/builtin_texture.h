#pragma once

#include "face/head.h"

namespace snhc {

/// Gives the built-in head its uv and paints its texture. Vertices from `first_plain_vertex` on
/// (neck and ears) are bare skin.
void paint_builtin_head(Head& head, int first_plain_vertex);

}  // namespace snhc
