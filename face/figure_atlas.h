#pragma once

#include "face/atlas.h"
#include "face/figure.h"
#include "face/model.h"

namespace snhc {

/// The longest side of the part of a head's texture that holds a model's pictures.
constexpr int kMaxAtlasSide = 4096;

struct FigureAtlas {
  AtlasLayout layout;
  Plane<Texel> texels;         ///< the tiles of the inner parts are blank
  std::vector<bool> is_sheer;  ///< by material
};

/// Lays all of a model's pictures, plain colours and vertex colours in one texture, and sets the
/// figure's uv and texels_per_cm. The figure has the model's vertices and triangles so far.
FigureAtlas make_atlas(const Model& model, Figure& figure);

}  // namespace snhc
