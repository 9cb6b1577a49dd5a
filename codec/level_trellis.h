#pragma once

#include <span>
#include <vector>

#include "codec/level_search.h"

namespace snhc {

/// All in steps.
struct ChannelGoal {
  float motion = 0;
  float weight = 0;  ///< the bits that an error of 1 is worth
  float bound = 0;   ///< of the error; above 1
};

/// A quicker search_levels(), for errors that count each on its own and are bounded. All coded
/// channels must be on the trellis. Returns nothing if the numbers are beyond single precision.
std::vector<LevelChoice> search_trellis(const ChannelSet& channels,
                                        std::span<const ChannelGoal> goals);

}  // namespace snhc
