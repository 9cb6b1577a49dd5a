#pragma once

#include <span>

#include "codec/picture.h"
#include "mesh2d/mesh.h"

namespace snhc {

/// Draws the edges of the face's triangles that are turned to the camera. `drawn` are a head's
/// vertices, in the pixels of `picture`.
void draw_face_wireframe(std::span<const DrawnVertex> drawn, const PictureSpan& picture);

}  // namespace snhc
