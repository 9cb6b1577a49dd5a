#pragma once

#include "tracker/dab_analysis.h"
#include "tracker/move_search.h"

namespace snhc {

/// The dabs that bring a picture nearest to its goal, at this price for a bit. `analysis` is room
/// to work in, which serves pictures of one size.
Plan<Dab> search_dabs(const Picture& picture, const CanvasGoal& goal, float bit_price,
                      DabAnalysis& analysis);

}  // namespace snhc
