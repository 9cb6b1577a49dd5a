#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>

#include "codec/bytes.h"
#include "codec/face_frame.h"
#include "codec/frame_model.h"

namespace snhc {

/// Throws DataError unless the syntax can hold the frame's parameters.
void check_parameters(const FaceFrame& frame);

/// Makes the encoder's choices for each frame's parameters: steps, levels, and when to keep still.
class FrameEncoder {
 public:
  /// Starts afresh, for a key.
  void restart(int quant, int scene_count);
  /// Whether the steps chosen since the key are so far from what this frame calls for that a new
  /// key pays.
  [[nodiscard]] bool steps_misfit(const FaceFrame& frame) const;
  /// The frame's code. The frame must be checked, and have the key's count of scene values.
  [[nodiscard]] Bytes encode(const FaceFrame& frame);

 private:
  [[nodiscard]] FrameOutline outline_of(const FaceFrame& frame) const;
  [[nodiscard]] std::bitset<kFapCount + 1> choose_rests(const FaceFrame& frame) const;
  [[nodiscard]] bool repeats_last(const FaceFrame& frame) const;
  [[nodiscard]] Bytes encode_still(const FaceFrame& frame, const FaceFrame& values);
  [[nodiscard]] Bytes encode_motion(const FaceFrame& frame);
  [[nodiscard]] ChannelStarts starts_of(const FaceFrame& frame, const FaceFrame& values) const;

  int quant_ = 1;
  FrameModel model_{1, 0};
  std::int64_t frames_since_key_ = 0;
  std::optional<float> steps_scale_;  ///< of the sensitivity at the key, if it had one
  std::optional<FaceFrame> last_input_;
  FaceFrame last_output_;
  std::array<int, kFapCount + 1> unchanged_frames_{};
};

}  // namespace snhc
