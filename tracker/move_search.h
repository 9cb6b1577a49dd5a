#pragma once

#include <vector>

#include "mesh2d/canvas.h"
#include "tracker/canvas_goal.h"

namespace snhc {

/// Strokes, and what they save in weighted squared error after their bits are paid for.
template <typename Stroke>
struct Plan {
  std::vector<Stroke> strokes;
  float profit = 0;
};

/// What a search leaves for the next one on the same canvas.
struct MoveHints {
  MoveHints(int width, int height);

  /// Each square's error when it was last searched, or its least since. It is searched again only
  /// when that has grown by enough to pay for a move.
  SquareValues settled;
  Plane<Flow> flows;  ///< the last that were chosen, for each kFlowTile
};

/// The moves that bring a canvas nearest to its goal, at this price for a bit.
Plan<Move> search_moves(const Canvas& canvas, const CanvasGoal& goal, float bit_price,
                        MoveHints& hints);

}  // namespace snhc
