#include "codec/frame_model.h"

#include <algorithm>

#include "codec/error.h"
#include "codec/rounding.h"

namespace snhc {
namespace {

constexpr bool is_scene(int channel) { return channel >= scene_channel(0); }

/// The head's rotation and the scene come first, since they move all else in the picture.
constexpr auto kCodingOrder = [] {
  std::array<int, kChannelCount> order{};
  for (int i = 0; i < kChannelCount; ++i) order[i] = i;
  std::rotate(order.begin(), order.begin() + scene_channel(0), order.end());
  const auto rotation = std::ranges::find(order, fap_channel(fap("head_pitch")));
  std::rotate(order.begin(), rotation, rotation + 3);
  return order;
}();

/// Above quant 1 it is on the trellis, where a finer step gives about the error of QP times quant.
std::int32_t standard_step(int channel, int quant) {
  constexpr std::int32_t kTrellisStep = 144;
  return channel_qp(channel) * (quant == 1 ? kUnitStep : quant * kTrellisStep);
}

}  // namespace

std::int32_t step_of_rank(int rank) { return ((2 + rank % 2) << (rank / 2)) / 2; }

std::int32_t channel_qp(int channel) {
  return is_scene(channel) ? 1 : fap_spec(fap_of_channel(channel)).step;
}

bool has_channel(const FaceFrame& frame, int channel) {
  return is_scene(channel) ? channel - scene_channel(0) < std::ssize(frame.scene)
                           : frame.faps.sent[fap_of_channel(channel)];
}

std::int32_t channel_value(const FaceFrame& frame, int channel) {
  return is_scene(channel) ? frame.scene[channel - scene_channel(0)]
                           : frame.faps.values[fap_of_channel(channel)];
}

template <class Coder>
void FrameModel::code_opening(Coder& coder, const FrameOutline& outline,
                              const ChannelStarts& starts) {
  outlines_.code(coder, outline);
  channels_.set_scale(outlines_.last().scale);
  const auto& sent = outlines_.last().sent;
  if (const std::vector<int> ids = entering(sent); !ids.empty()) code_starts(coder, ids, starts);
  const auto coded = sent & ~outlines_.last().resting;
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    if (is_scene(channels_[i].id)) continue;
    const int number = fap_of_channel(channels_[i].id);
    channels_.set_coded(i, coded[number]);
    if (outlines_.last().zeroed[number]) channels_.set_zero(i);
  }
}

template void FrameModel::code_opening(RangeEncoder&, const FrameOutline&, const ChannelStarts&);
template void FrameModel::code_opening(RangeDecoder&, const FrameOutline&, const ChannelStarts&);

template <class Coder>
void FrameModel::code_starts(Coder& coder, const std::vector<int>& ids,
                             const ChannelStarts& starts) {
  const FrameOutline& outline = outlines_.last();
  const bool exact = coder.code(starts.exact, kEvenChance);
  for (const int id : ids) {
    const ChannelStart& start = starts.channels[id];
    std::int32_t step = standard_step(id, quant_);
    const bool ranked = ranked_.code(coder, start.step_rank != kStandardStep);
    if (ranked) {
      const std::int64_t rank =
          last_rank_ + rank_changes_.code(coder, start.step_rank - last_rank_);
      if (rank < 0 || rank > kMostStepRank) {
        throw DataError("a face packet is damaged: it holds a step out of range");
      }
      last_rank_ = static_cast<int>(rank);
      step = step_of_rank(last_rank_) * kUnitStep;
    }
    const bool on_trellis = ranked ? step > kUnitStep : quant_ > 1;
    const std::int64_t scaled = scaled_step(step, outline.scale, on_trellis);
    const bool resting = !is_scene(id) && outline.resting[fap_of_channel(id)];
    const bool zeroed = resting && outline.zeroed[fap_of_channel(id)];
    const std::int64_t unit =
        exact || resting
            ? 1
            : std::max<std::int64_t>(1, (ranked || on_trellis ? 2 : 1) * scaled >> kStepShift);
    const std::int64_t value =
        zeroed ? 0 : unit * first_values_.code(coder, rounded_quotient(start.value, unit));
    if (std::abs(value) > (std::int64_t{1} << 31) + unit) {
      throw DataError("a face packet is damaged: it holds a value beyond 32 bits");
    }
    channels_.add(id, step, value, ranked, on_trellis);
    entered_.set(id);
  }
}

Bytes FrameModel::decode(RangeDecoder& decoder) {
  static constexpr ChannelStarts kUnread;
  code_opening(decoder, {}, kUnread);
  if (outlines_.last().moves) {
    std::vector<Level> levels(channels_.size());
    channels_.prepare();
    channels_.code(decoder, levels);
    channels_.advance(levels);
  } else {
    channels_.rest();
  }
  return code_retouch(decoder, {});
}

std::vector<int> FrameModel::entering(const std::bitset<kFapCount + 1>& sent) const {
  std::vector<int> ids;
  for (const int id : kCodingOrder) {
    const bool wanted = is_scene(id) ? id < scene_channel(scene_count_) : sent[fap_of_channel(id)];
    if (wanted && !entered_[id]) ids.push_back(id);
  }
  return ids;
}

FaceFrame FrameModel::frame() const {
  const FrameOutline& outline = outlines_.last();
  FaceFrame frame = outline.empty_frame();
  frame.scene.resize(scene_count_);
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    const ChannelSet::Channel& channel = channels_[i];
    if (is_scene(channel.id)) {
      frame.scene[channel.id - scene_channel(0)] = channel.value();
    } else if (outline.sent[fap_of_channel(channel.id)]) {
      frame.faps.values[fap_of_channel(channel.id)] = channel.value();
    }
  }
  return frame;
}

}  // namespace snhc
