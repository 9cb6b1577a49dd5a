#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <vector>

#include "codec/channel_set.h"
#include "codec/face_frame.h"
#include "codec/frame_outline.h"
#include "codec/integer_list.h"
#include "codec/retouch_model.h"

namespace snhc {

constexpr int kChannelCount = scene_channel(kMaxSceneValues);

/// A step's rank r stands for about 2^(r/2) units.
constexpr int kMostStepRank = 40;
std::int32_t step_of_rank(int rank);
/// The rank of a channel whose step follows from its QP and quant.
constexpr int kStandardStep = -1;

/// How a channel begins, in the first frame since the key that has it.
struct ChannelStart {
  int step_rank = kStandardStep;
  std::int32_t value = 0;
};

/// By channel.
struct ChannelStarts {
  std::array<ChannelStart, kChannelCount> channels;
  bool exact = false;  ///< otherwise values are rounded to their steps
};

/// The syntax of a frame's code, and the state that both ends keep from a key on.
class FrameModel {
 public:
  FrameModel(int quant, int scene_count, bool retouched = false)
      : quant_(quant), scene_count_(scene_count), retouches_(retouched) {}

  /// Codes all that comes before the levels, for RangeEncoder and RangeDecoder. `starts` is read
  /// for the channels that enter.
  template <class Coder>
  void code_opening(Coder& coder, const FrameOutline& outline, const ChannelStarts& starts);
  /// Codes what comes after them, and returns the retouch's code.
  template <class Coder>
  Bytes code_retouch(Coder& coder, ByteSpan retouch) {
    return retouches_.code(coder, retouch, outlines_.last().moves);
  }
  /// Reads a whole frame's code, and returns its retouch's. Throws DataError for a value out of
  /// range.
  Bytes decode(RangeDecoder& decoder);

  /// The channels that a frame with this mask is the first to have, in coding order.
  [[nodiscard]] std::vector<int> entering(const std::bitset<kFapCount + 1>& sent) const;
  /// The last frame coded.
  [[nodiscard]] FaceFrame frame() const;

  [[nodiscard]] OutlineModel& outlines() { return outlines_; }
  [[nodiscard]] const OutlineModel& outlines() const { return outlines_; }
  [[nodiscard]] ChannelSet& channels() { return channels_; }
  [[nodiscard]] const ChannelSet& channels() const { return channels_; }
  [[nodiscard]] const RetouchModel& retouches() const { return retouches_; }

 private:
  template <class Coder>
  void code_starts(Coder& coder, const std::vector<int>& ids, const ChannelStarts& starts);

  int quant_;
  int scene_count_;
  OutlineModel outlines_;
  ChannelSet channels_;
  RetouchModel retouches_;
  std::bitset<kChannelCount> entered_;
  AdaptiveBit ranked_;
  AdaptiveInteger rank_changes_, first_values_;
  int last_rank_ = 0;
};

/// A FAP's QP, or 1 for a scene value.
std::int32_t channel_qp(int channel);
bool has_channel(const FaceFrame& frame, int channel);
/// A frame's value on a channel that it has.
std::int32_t channel_value(const FaceFrame& frame, int channel);

}  // namespace snhc
