#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>

#include "codec/bytes.h"
#include "codec/face_frame.h"
#include "codec/frame_model.h"
#include "codec/level_plan.h"
#include "codec/rate_controller.h"

namespace snhc {

/// Throws DataError unless the syntax can hold the frame's parameters.
void check_parameters(const FaceFrame& frame);

/// Makes the encoder's choices for each frame's parameters: steps, levels, and when to keep still.
class FrameEncoder {
 public:
  /// Starts afresh, for a key.
  void restart(int quant, int scene_count, bool retouched);
  /// Whether the steps chosen since the key are so far from what this frame calls for that a new
  /// key pays.
  [[nodiscard]] bool steps_misfit(const FaceFrame& frame) const;
  /// The frame's code, which finish() must end before the next frame. The frame must be checked,
  /// and have the key's count of scene values.
  [[nodiscard]] OpenCode encode(const FaceFrame& frame);
  /// The same at the allowance's coarseness, or as near it as keeps the code within its bounds. A
  /// frame that changes masks, or is a key, may not fit.
  [[nodiscard]] OpenCode encode(const FaceFrame& frame, const Allowance& allowance);
  /// The last frame's parameters, as a decoder will read them.
  [[nodiscard]] const FaceFrame& decoded() const { return last_output_; }
  /// `retouch` must be empty unless restart() announced them.
  [[nodiscard]] Bytes finish(OpenCode code, ByteSpan retouch);
  /// Whether the input has stood still for a while, or its last frame was coded exactly.
  [[nodiscard]] bool is_idle() const;
  /// Whether the last frame had fewer bytes than its coarseness called for.
  [[nodiscard]] bool is_starved() const { return starved_; }

 private:
  static constexpr int kFramesBeforeIdle = 4;

  /// How finely a frame is coded.
  struct Grain {
    float coarseness;  ///< sets the price of bits
    int scale;         ///< of the steps
    bool keeps_rests = false;
  };

  [[nodiscard]] Grain grain_at(float coarseness) const;
  [[nodiscard]] FrameOutline outline_of(const FaceFrame& frame) const;
  void choose_rests(const FaceFrame& frame, Grain grain, FrameOutline& outline) const;
  void keep_rests(const FaceFrame& frame, FrameOutline& outline, ChannelStarts& starts) const;
  void zero_settled(const FaceFrame& frame, FrameOutline& outline) const;
  [[nodiscard]] bool settles_at_zero(const FaceFrame& frame, int number) const;
  [[nodiscard]] bool repeats_last(const FaceFrame& frame) const;
  [[nodiscard]] ChannelStarts starts_of(const FaceFrame& frame, const FaceFrame& values) const;

  void begin_frame(const FaceFrame& frame);
  void end_frame(const FaceFrame& frame);
  [[nodiscard]] OpenCode encode_repeat(const FaceFrame& frame);
  [[nodiscard]] OpenCode encode_still(const FrameOutline& outline, ChannelStarts starts);
  [[nodiscard]] OpenCode encode_motion(const FaceFrame& frame, Grain grain);
  [[nodiscard]] OpenCode encode_within(const FaceFrame& frame, const Allowance& allowance);

  int quant_ = 1;
  FrameModel model_{1, 0};
  std::int64_t frames_since_key_ = 0;
  std::optional<float> steps_scale_;  ///< of the sensitivity at the key, if it had one
  std::optional<FaceFrame> last_input_;
  FaceFrame last_output_;
  bool starved_ = false;
  int repeats_ = 0;  ///< frames in a row that repeated the one before
  std::array<int, kFapCount + 1> unchanged_frames_{};
};

}  // namespace snhc
