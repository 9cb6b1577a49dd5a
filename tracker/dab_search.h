#pragma once

#include "tracker/move_search.h"

namespace snhc {

/// The dabs that bring a picture nearest to its goal, at this price for a bit.
Plan<Dab> search_dabs(const Picture& picture, const CanvasGoal& goal, float bit_price);

}  // namespace snhc
