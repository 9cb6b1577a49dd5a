#pragma once

#include <vector>

#include "codec/face_frame.h"
#include "codec/frame_model.h"

namespace snhc {

/// A frame's code as far as its retouch.
struct OpenCode {
  RangeEncoder coder;
  std::size_t size = 0;  ///< in bytes, if there is none
};

struct LevelPlan {
  std::vector<Level> levels;
  OpenCode code;
  bool stillness_is_better = false;  ///< than these levels, at one byte
};

/// Chooses a frame's levels. `opening` has coded all that comes before them, and the model's
/// channels are prepared. Without a sensitivity, each value ends within its QP times `coarseness`,
/// or a step if that is more. Off the trellis it ends within half a step.
LevelPlan plan_levels(const RangeEncoder& opening, const FrameModel& model, const FaceFrame& frame,
                      float coarseness);

}  // namespace snhc
