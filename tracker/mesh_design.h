#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "mesh2d/mesh_frame.h"

namespace snhc {

struct MeshDesign {
  /// About how many nodes; fewer if they would stand under 6 pixels apart.
  int nodes = 225;
  /// If set, a uniform mesh covers the outline's bounding box.
  std::optional<Split> uniform;
};

/// A mesh for the object inside a simple clockwise polygon, with its nodes as the origins. They lie
/// on half pixels. A Delaunay mesh has boundary nodes where the outline bends and along its sides,
/// and interior ones on the picture's corners and edges. `density`, if given, says how many times
/// the usual number of nodes a place should get, from 1 to 4.
Topology design_mesh(PlaneSpan<const std::uint8_t> luma, std::span<const Point> outline,
                     const MeshDesign& design,
                     const std::function<float(const Point&)>& density = {});

}  // namespace snhc
