#pragma once

#include <vector>

#include "codec/channel_set.h"
#include "codec/face_frame.h"

namespace snhc {

struct LevelPlan {
  std::vector<Level> levels;
  Bytes code;                        ///< of the whole frame
  bool stillness_is_better = false;  ///< than these levels, at one byte
};

/// Chooses a frame's levels. `opening` has coded all that comes before them, and `channels` is
/// prepared. Without a sensitivity, each value ends within its QP times `coarseness`, or a step if
/// that is more. Off the trellis it ends within half a step.
LevelPlan plan_levels(const RangeEncoder& opening, const ChannelSet& channels,
                      const FaceFrame& frame, float coarseness);

}  // namespace snhc
