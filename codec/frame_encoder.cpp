#include "codec/frame_encoder.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "codec/error.h"
#include "codec/error_weights.h"

namespace snhc {
namespace {

/// A FAP that stays the same for so many frames is put to rest.
constexpr int kFramesBeforeRest = 12;
/// With a sensitivity it takes longer, since a FAP at rest makes up for no other.
constexpr int kFramesBeforeTrackedRest = 50;
/// Resting FAPs start exact, which is too dear at the lowest rates.
constexpr int kMostScaleOfExactRests = 4;
/// A new key costs about a hundred bytes and all that was learned, so steps are chosen anew only
/// when the sensitivity has grown or shrunk by this many doublings, and not too often.
constexpr float kMostScaleDrift = 3;
constexpr int kLeastFramesBetweenRescales = 50;

bool has_sensitivity(const FaceFrame& frame) { return !frame.sensitivity.channels.empty(); }

/// The mean log2 of the diagonal.
float scale_of(const Sensitivity& sensitivity) {
  const std::size_t size = sensitivity.channels.size();
  float sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum += std::log2(sensitivity.matrix[i * size + i]);
  return sum / static_cast<float>(size);
}

bool covers(const Sensitivity& sensitivity, int number) {
  return std::ranges::binary_search(sensitivity.channels, fap_channel(number));
}

/// At the lowest rates a key's ranks cost more than its values. Near ones are cheaper made equal.
void merge_ranks(std::span<const int> ids, int scale, ChannelStarts& starts) {
  constexpr int kFirstMergingScale = 10;
  const int slack = (scale - kFirstMergingScale) / 2;
  int last = kStandardStep;
  for (const int id : ids) {
    int& rank = starts.channels[id].step_rank;
    if (rank == kStandardStep) continue;
    if (last != kStandardStep && std::abs(rank - last) <= slack) rank = last;
    last = rank;
  }
}

}  // namespace

void check_parameters(const FaceFrame& frame) {
  if (frame.scene.size() > kMaxSceneValues) {
    throw DataError("a face frame has " + std::to_string(frame.scene.size()) +
                    " scene values, and a track holds at most " + std::to_string(kMaxSceneValues));
  }
  if (frame.faps.sent[fap("viseme")] && !is_valid(frame.faps.viseme)) {
    throw DataError("FAP 1 is out of range: visemes go up to 14, and their blend up to 63");
  }
  if (frame.faps.sent[fap("expression")] && !is_valid(frame.faps.expression)) {
    throw DataError("FAP 2 is out of range: expressions go up to 6, and intensities up to 63");
  }
  check_sensitivity(frame.sensitivity);
}

void FrameEncoder::restart(int quant, int scene_count, bool retouched) {
  if (quant != quant_) last_input_.reset();
  quant_ = quant;
  model_ = FrameModel(quant, scene_count, retouched);
  steps_scale_.reset();
  frames_since_key_ = 0;
}

bool FrameEncoder::steps_misfit(const FaceFrame& frame) const {
  if (!has_sensitivity(frame) || repeats_last(frame)) return false;
  return !steps_scale_ || (frames_since_key_ >= kLeastFramesBetweenRescales &&
                           std::abs(scale_of(frame.sensitivity) - *steps_scale_) > kMostScaleDrift);
}

OpenCode FrameEncoder::encode(const FaceFrame& frame) {
  begin_frame(frame);
  OpenCode code =
      repeats_ > 0 ? encode_repeat(frame) : encode_motion(frame, {static_cast<float>(quant_), 0});
  starved_ = false;
  end_frame(frame);
  return code;
}

Bytes FrameEncoder::finish(OpenCode code, ByteSpan retouch) {
  model_.code_retouch(code.coder, retouch);
  return code.coder.finish();
}

void FrameEncoder::begin_frame(const FaceFrame& frame) {
  if (frames_since_key_++ == 0 && has_sensitivity(frame)) {
    steps_scale_ = scale_of(frame.sensitivity);
  }
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    int& unchanged = unchanged_frames_[number];
    if (!last_input_) {
      // What starts at 0 rests at once, and what else stays as it starts, from the second frame.
      unchanged = kFramesBeforeRest - (frame.faps.values[number] == 0 ? 0 : 1);
    } else if (last_input_->faps.values[number] == frame.faps.values[number]) {
      unchanged = std::min(unchanged + 1, kFramesBeforeTrackedRest);
    } else {
      unchanged = 0;
    }
  }
  repeats_ = repeats_last(frame) ? std::min(repeats_ + 1, kFramesBeforeIdle) : 0;
}

void FrameEncoder::end_frame(const FaceFrame& frame) {
  last_input_.emplace();
  last_input_->faps = frame.faps;
  last_input_->scene = frame.scene;
  last_output_ = model_.frame();
}

FrameOutline FrameEncoder::outline_of(const FaceFrame& frame) const {
  FrameOutline outline = model_.outlines().last();
  outline.moves = false;
  outline.describe(frame);
  return outline;
}

/// A FAP with a sensitivity is left alone, since it may be making up for others.
bool FrameEncoder::settles_at_zero(const FaceFrame& frame, int number) const {
  return frame.faps.sent[number] && frame.faps.values[number] == 0 &&
         unchanged_frames_[number] >= kFramesBeforeRest && !covers(frame.sensitivity, number);
}

/// Prediction from other channels would keep a FAP trembling while its input is constant.
void FrameEncoder::choose_rests(const FaceFrame& frame, Grain grain, FrameOutline& outline) const {
  const ChannelSet& channels = model_.channels();
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const int number = channels[i].id + kFirstLowLevelFap;
    if (number > kFapCount || !frame.faps.sent[number]) continue;
    const std::int32_t value = frame.faps.values[number];
    const bool tracked = covers(frame.sensitivity, number);
    const double step =
        1.0 * scaled_step(channels[i].base_step, grain.scale, channels[i].on_trellis) / kUnitStep;
    const double tolerance = !channels[i].on_trellis ? step / 2
                             : tracked               ? step
                                       : 1.0 * channel_qp(channels[i].id) * grain.coarseness;
    const bool settled =
        unchanged_frames_[number] >=
        (tracked && channels[i].on_trellis ? kFramesBeforeTrackedRest : kFramesBeforeRest);
    outline.resting[number] = std::abs(1.0 * value - channels[i].value()) <= tolerance &&
                              (outline.resting[number] || settled);
    if (settled && value == 0) outline.zeroed.set(number);
  }
  outline.zeroed &= outline.resting;
  zero_settled(frame, outline);
}

/// A FAP that has settled enters at rest, where it was, so that a key does not stir it.
void FrameEncoder::keep_rests(const FaceFrame& frame, FrameOutline& outline,
                              ChannelStarts& starts) const {
  for (const int id : model_.entering(frame.faps.sent)) {
    const int number = id + kFirstLowLevelFap;
    if (number > kFapCount || unchanged_frames_[number] < kFramesBeforeRest ||
        covers(frame.sensitivity, number)) {
      continue;
    }
    outline.resting.set(number);
    if (last_output_.faps.sent[number] && last_input_) {
      starts.channels[id].value = last_output_.faps.values[number];
    }
  }
}

void FrameEncoder::zero_settled(const FaceFrame& frame, FrameOutline& outline) const {
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (settles_at_zero(frame, number)) outline.resting[number] = outline.zeroed[number] = true;
  }
}

bool FrameEncoder::repeats_last(const FaceFrame& frame) const {
  if (!last_input_ || frame.scene != last_input_->scene) return false;
  const FapFrame& last = last_input_->faps;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (!frame.faps.sent[number]) continue;
    if (!last.sent[number] || frame.faps.values[number] != last.values[number]) return false;
  }
  return true;
}

ChannelStarts FrameEncoder::starts_of(const FaceFrame& frame, const FaceFrame& values) const {
  ChannelStarts starts;
  const std::vector<int> ids = model_.entering(frame.faps.sent);
  for (const int id : ids) starts.channels[id].value = channel_value(values, id);
  ErrorWeights(frame.sensitivity, static_cast<float>(quant_)).choose_steps(ids, starts);
  return starts;
}

/// Repeats the last output to the unit, so that not even a key stirs a face that is still.
OpenCode FrameEncoder::encode_repeat(const FaceFrame& frame) {
  FrameOutline outline = outline_of(frame);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (last_output_.faps.values[number] != 0 && settles_at_zero(frame, number)) {
      outline.resting[number] = outline.zeroed[number] = true;
    }
  }
  return encode_still(outline, starts_of(frame, last_output_));
}

OpenCode FrameEncoder::encode_still(const FrameOutline& outline, ChannelStarts starts) {
  starts.exact = true;
  RangeEncoder encoder;
  model_.code_opening(encoder, outline, starts);
  model_.channels().rest();
  return {encoder, model_.retouches().size_without(encoder, false)};
}

OpenCode FrameEncoder::encode_motion(const FaceFrame& frame, Grain grain) {
  FrameOutline outline = outline_of(frame);
  outline.moves = true;
  outline.scale = grain.scale;
  if (!grain.keeps_rests) choose_rests(frame, grain, outline);
  ChannelStarts starts = starts_of(frame, frame);
  merge_ranks(model_.entering(frame.faps.sent), grain.scale, starts);
  if (grain.scale <= kMostScaleOfExactRests) keep_rests(frame, outline, starts);
  const OutlineModel outlines = model_.outlines();
  const std::size_t channel_count = model_.channels().size();
  RangeEncoder opening;
  model_.code_opening(opening, outline, starts);
  model_.channels().prepare();
  LevelPlan plan = plan_levels(opening, model_, frame, grain.coarseness);
  // An opening that has changed only the outlines can be taken back.
  if (plan.stillness_is_better && model_.channels().size() == channel_count &&
      outline.scale == outlines.last().scale && outline.zeroed == outlines.last().zeroed) {
    model_.outlines() = outlines;
    return encode_still(outline_of(frame), {});
  }
  model_.channels().advance(plan.levels);
  return std::move(plan.code);
}

}  // namespace snhc
