#pragma once

#include <vector>

#include "mesh2d/mesh.h"

namespace snhc {

constexpr int kMostSeats = 4;

/// The room as the viewer sees it. Lengths are metres from the viewer's eye: x to the right, `drop`
/// down and z ahead. The view is 16:9.
namespace room {

constexpr float kFocal = 1.42F;    ///< in heights of the picture
constexpr float kHorizon = 0.27F;  ///< the same, from its top
constexpr float kFaceDrop = 0.16F;
constexpr float kTableDrop = 0.43F;
/// The table is an oval.
constexpr float kTableMiddle = 0.7F;
constexpr float kTableHalfWidth = 0.9F;
constexpr float kTableHalfDepth = 0.68F;

}  // namespace room

/// Where one person is drawn, by faprender framing=bust.
struct Place {
  int seat = 0;  ///< from 1, clockwise as seen from above
  Box box;
  float yaw = 0;  ///< degrees, as for faprender
  float pitch = 0;
  /// The viewer's own picture, which goes in a corner and is no bust.
  bool is_own = false;
  float x = 0;  ///< of the face, in the room
  float z = 0;
};

struct Seating {
  int width = 0;
  int height = 0;
  std::vector<Place> places;  ///< from back to front
};

/// Seats `people` round the table, as seen from `seat`. Seat 0 is a guest's, who sees them all.
/// They keep their order, but close up on the far side so that one picture holds them.
Seating seat_people(int people, int seat, int height);

}  // namespace snhc
