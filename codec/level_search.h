#pragma once

#include <span>
#include <vector>

#include "codec/channel_set.h"
#include "codec/square_matrix.h"

namespace snhc {

struct LevelChoice {
  std::vector<Level> levels;
  float harm;  ///< e'We
  float bits;
};

/// Looks for the levels with the least harm plus bits. The harm is e'We, where e is each channel's
/// distance in steps from where `wanted` motions would take it. Returns the best few choices, or
/// none if the numbers are beyond single precision or `weights` is not positive semidefinite.
std::vector<LevelChoice> search_levels(const ChannelSet& channels, const SquareMatrix& weights,
                                       std::span<const float> wanted);

}  // namespace snhc
