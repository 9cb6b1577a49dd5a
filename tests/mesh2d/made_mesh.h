#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <random>
#include <vector>

#include "mesh2d/mesh_decoder.h"
#include "mesh2d/mesh_encoder.h"
#include "mesh2d/triangulation.h"

namespace snhc::test {

constexpr TrackInfo kMeshTrack{640, 480, {25, 1}, {1, 1}, {2, 3, 5, 1}};

inline std::shared_ptr<Topology> made_grid(int side, Point corner = {}, float cell = 20) {
  auto topology = std::make_shared<Topology>();
  topology->grid = Grid{side, side, Split::falling};
  topology->triangles = grid_triangles(*topology->grid);
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      topology->origins.push_back(
          corner + Point{static_cast<float>(column), static_cast<float>(row)} * cell);
    }
  }
  return topology;
}

/// A pentagon that is not convex, with two nodes inside.
inline std::shared_ptr<Topology> made_delaunay() {
  auto topology = std::make_shared<Topology>();
  topology->origins = {{10, 8}, {50.5, 20}, {90, 6}, {84, 70}, {12, 64.5}, {30, 40}, {66, 45}};
  topology->boundary_nodes = 5;
  topology->triangles = triangulate(topology->origins, 5);
  return topology;
}

/// The mesh sways and bends, with uniform noise of up to `noise` pixels.
inline std::vector<MeshFrame> made_motion(const std::shared_ptr<const Topology>& topology,
                                          int count, float noise = 0) {
  std::mt19937 random(7);
  const auto jitter = [&] { return noise * (static_cast<float>(random() % 2001) / 1000 - 1); };
  std::vector<MeshFrame> frames(count);
  frames[0] = {topology->origins, topology, {}, {}};
  for (int n = 1; n < count; ++n) {
    const float time = static_cast<float>(n) / 25;
    const float bend = 6 * std::sin(time);
    for (const auto& [x, y] : topology->origins) {
      frames[n].nodes.push_back(
          {x + 70 * std::sin(1.3F * time) + bend * std::sin(y / 55 + 2 * time) + jitter(),
           y + 0.1F * x * std::sin(time) + bend * std::sin(x / 70 - 2 * time) + jitter()});
    }
  }
  return frames;
}

/// Noise, which needs all the bytes that a texture may have.
inline std::shared_ptr<KeyTexture> made_texture(const Box& window) {
  auto texture =
      std::make_shared<KeyTexture>(KeyTexture{window, Picture(window.width, window.height)});
  std::mt19937 random(3);
  for (int y = 0; y < window.height; ++y) {
    for (int x = 0; x < window.width; ++x) {
      texture->picture.y.at(x, y) = static_cast<std::uint8_t>(
          128 + 60 * std::sin(x / 9.0) * std::sin(y / 11.0) + static_cast<double>(random() % 16));
    }
  }
  return texture;
}

inline std::vector<Packet> encode_meshes(const std::vector<MeshFrame>& frames,
                                         const MeshEncoderOptions& options = {}) {
  MeshEncoder encoder(kMeshTrack, options);
  std::vector<Packet> packets;
  for (const MeshFrame& frame : frames) {
    for (Packet& packet : encoder.encode(frame)) packets.push_back(std::move(packet));
  }
  return packets;
}

inline std::vector<MeshFrame> decode_meshes(const std::vector<Packet>& packets) {
  MeshDecoder decoder;
  std::vector<MeshFrame> frames;
  for (const Packet& packet : packets) {
    if (auto decoded = decoder.decode(packet.bytes)) frames.push_back(std::move(decoded->frame));
  }
  decoder.finish();
  return frames;
}

/// The largest difference in any coordinate; infinite if the counts differ.
inline float distance(const std::vector<Point>& some, const std::vector<Point>& others) {
  if (some.size() != others.size()) return INFINITY;
  float most = 0;
  for (std::size_t n = 0; n < some.size(); ++n) {
    most = std::max({most, std::abs(some[n].x - others[n].x), std::abs(some[n].y - others[n].y)});
  }
  return most;
}

}  // namespace snhc::test
