#pragma once

#include "mesh2d/mesh_warp.h"

namespace snhc {

/// Draws a mesh's edges onto a layer as smooth lines: green, or red round hidden triangles.
/// `hidden` is as in MeshFrame.
void draw_wireframe(std::span<const Point> nodes, std::span<const Triangle> triangles,
                    std::span<const std::uint8_t> hidden, const SampleFormat& format, Layer& layer);

}  // namespace snhc
