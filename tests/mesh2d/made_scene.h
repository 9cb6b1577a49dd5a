#pragma once

#include <cmath>

#include "mesh2d/artwork.h"
#include "mesh2d/triangulation.h"

namespace snhc::test {

/// A key frame with a grid of `side` x `side` nodes over a box.
inline MeshFrame grid_frame(const Box& box, int side) {
  Topology mesh;
  mesh.grid = Grid{side, side};
  mesh.triangles = grid_triangles(*mesh.grid);
  for (int node = 0; node < side * side; ++node) {
    const int x = box.left + box.width * (node % side) / (side - 1);
    const int y = box.top + box.height * (node / side) / (side - 1);
    mesh.origins.push_back({static_cast<float>(x), static_cast<float>(y)});
  }
  MeshFrame frame;
  frame.nodes = mesh.origins;
  frame.topology = std::make_shared<Topology>(std::move(mesh));
  return frame;
}

/// A later frame of the same mesh.
inline MeshFrame moved(const MeshFrame& key, const Point& shift) {
  MeshFrame frame;
  for (const Point& node : key.nodes) frame.nodes.push_back(node + shift);
  return frame;
}

/// A grey picture whose luma is `luma(x, y)`.
inline Picture made_picture(int width, int height, auto luma) {
  Picture picture(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      picture.y.at(x, y) = static_cast<std::uint8_t>(std::lround(luma(x, y)));
    }
  }
  return picture;
}

/// A surface's print, from 60 to 140.
inline double print_at(int x, int y) { return 100 + 40 * std::sin(x * 0.5) * std::cos(y * 0.37); }

inline std::shared_ptr<Plane<Rgba>> plain_picture(int width, int height, const Rgba& colour) {
  return std::make_shared<Plane<Rgba>>(width, height, colour);
}

}  // namespace snhc::test
