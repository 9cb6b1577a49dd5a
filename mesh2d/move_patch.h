#pragma once

#include <cstdint>

#include "mesh2d/byte_plane.h"
#include "mesh2d/strokes.h"

namespace snhc {

/// A move reaches this many luma pixels beyond its square.
constexpr int kMoveMargin = 4;
/// Within a tile of this many luma pixels, a flow that zooms or turns is the same.
constexpr int kFlowTile = 16;

/// The flow of the tile that holds a luma pixel, in sixteenths of a pixel.
inline std::array<int, 2> flow_at(const Move& move, int x, int y) {
  const Square& square = move.square;
  const Flow& flow = move.flow;
  const int across = x / kFlowTile * kFlowTile + kFlowTile / 2 - square.x - square.side / 2;
  const int down = y / kFlowTile * kFlowTile + kFlowTile / 2 - square.y - square.side / 2;
  const int shift = square.level();
  const int half = (1 << shift) / 2;
  return {4 * flow.x + ((flow.zoom * across - flow.turn * down + half) >> shift),
          4 * flow.y + ((flow.zoom * down + flow.turn * across + half) >> shift)};
}

/// What a move adds to a plane.
struct MovePatch {
  Box box;
  Plane<std::int16_t> change;
};

/// `shrink` is 1 for luma and 2 for chroma. `origin` and `plane` have one size.
MovePatch move_patch(const Move& move, int shrink, ByteView origin, ByteView plane);
void add_patch(const MovePatch& patch, PlaneSpan<std::uint8_t> plane);

}  // namespace snhc
