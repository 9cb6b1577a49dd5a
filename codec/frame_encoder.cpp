#include "codec/frame_encoder.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "codec/error.h"
#include "codec/error_weights.h"
#include "codec/level_search.h"

namespace snhc {
namespace {

/// A FAP that stays the same for so many frames is put to rest.
constexpr int kFramesBeforeRest = 6;
/// With a sensitivity it takes longer, since a FAP at rest makes up for no other.
constexpr int kFramesBeforeTrackedRest = 50;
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

std::vector<std::int32_t> targets_of(const ChannelSet& channels, const FaceFrame& frame) {
  std::vector<std::int32_t> targets(channels.size());
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const int id = channels[i].id;
    targets[i] = has_channel(frame, id) ? channel_value(frame, id) : channels[i].value();
  }
  return targets;
}

/// In steps.
std::vector<float> motions_to(const ChannelSet& channels, std::span<const std::int32_t> targets) {
  std::vector<float> motions(channels.size());
  for (std::size_t i = 0; i < channels.size(); ++i) {
    motions[i] = static_cast<float>(targets[i] * kMotionOfStep - channels[i].position) /
                 static_cast<float>(channels[i].step * kMotionOfStep);
  }
  return motions;
}

/// `opening` has coded all that comes before the levels.
Bytes finish_code(RangeEncoder opening, const ChannelSet& channels, std::span<Level> levels) {
  channels.code(opening, levels);
  return opening.finish();
}

struct Plan {
  std::vector<Level> levels;
  Bytes code;
  bool stillness_is_better = false;
};

/// Packets are whole bytes, so of the search's choices the best is often one that fills its last
/// byte, or just does without it.
std::optional<Plan> plan_by_harm(const RangeEncoder& opening, const ChannelSet& channels,
                                 const SquareMatrix& weights, std::span<const float> wanted) {
  std::optional<Plan> best;
  float least_cost = INFINITY;
  for (LevelChoice& choice : search_levels(channels, weights, wanted)) {
    if (choice.harm + 8 * std::ceil(choice.bits / 8) >= least_cost) continue;
    Bytes code = finish_code(opening, channels, choice.levels);
    const float cost = choice.harm + 8 * static_cast<float>(code.size());
    if (cost >= least_cost) continue;
    least_cost = cost;
    best = Plan{std::move(choice.levels), std::move(code)};
  }
  if (best) {
    const std::vector<float> slope = symmetric_product(weights, wanted);
    const float harm = std::inner_product(wanted.begin(), wanted.end(), slope.begin(), 0.F);
    best->stillness_is_better = harm + 8 <= least_cost;
  }
  return best;
}

Plan plan_levels(const RangeEncoder& opening, const ChannelSet& channels, const FaceFrame& frame,
                 int quant) {
  const std::vector<std::int32_t> targets = targets_of(channels, frame);
  const std::vector<float> wanted = motions_to(channels, targets);
  if (has_sensitivity(frame)) {
    const SquareMatrix weights = ErrorWeights(frame.sensitivity, quant).per_step(channels);
    if (auto plan = plan_by_harm(opening, channels, weights, wanted)) return std::move(*plan);
  }
  Plan plan{channels.nearest_levels(targets), {}};
  plan.code = finish_code(opening, channels, plan.levels);
  plan.stillness_is_better =
      std::ranges::all_of(wanted, [](float motion) { return std::abs(motion) < 0.5F; });
  return plan;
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

void FrameEncoder::restart(int quant, int scene_count) {
  if (quant != quant_) last_input_.reset();
  quant_ = quant;
  model_ = FrameModel(quant, scene_count);
  steps_scale_.reset();
  frames_since_key_ = 0;
}

bool FrameEncoder::steps_misfit(const FaceFrame& frame) const {
  if (!has_sensitivity(frame) || repeats_last(frame)) return false;
  return !steps_scale_ || (frames_since_key_ >= kLeastFramesBetweenRescales &&
                           std::abs(scale_of(frame.sensitivity) - *steps_scale_) > kMostScaleDrift);
}

Bytes FrameEncoder::encode(const FaceFrame& frame) {
  if (frames_since_key_++ == 0 && has_sensitivity(frame))
    steps_scale_ = scale_of(frame.sensitivity);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const bool same = last_input_ && last_input_->faps.values[number] == frame.faps.values[number];
    unchanged_frames_[number] =
        same ? std::min(unchanged_frames_[number] + 1, kFramesBeforeTrackedRest) : 0;
  }
  Bytes code = repeats_last(frame) ? encode_still(frame, last_output_) : encode_motion(frame);
  last_input_.emplace();
  last_input_->faps = frame.faps;
  last_input_->scene = frame.scene;
  last_output_ = model_.frame();
  return code;
}

FrameOutline FrameEncoder::outline_of(const FaceFrame& frame) const {
  FrameOutline outline = model_.outlines().last();
  outline.moves = false;
  outline.face_present = frame.face_present;
  outline.sent = frame.faps.sent;
  outline.sent.reset(0);
  if (outline.sent[fap("viseme")]) outline.viseme = frame.faps.viseme;
  if (outline.sent[fap("expression")]) outline.expression = frame.faps.expression;
  return outline;
}

/// Prediction from other channels would keep a FAP trembling while its input is constant.
std::bitset<kFapCount + 1> FrameEncoder::choose_rests(const FaceFrame& frame) const {
  std::bitset<kFapCount + 1> resting = model_.outlines().last().resting;
  const ChannelSet& channels = model_.channels();
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const int number = channels[i].id + kFirstLowLevelFap;
    if (number > kFapCount || !frame.faps.sent[number]) continue;
    const std::int64_t miss = std::int64_t{frame.faps.values[number]} - channels[i].value();
    const int tolerance = channels[i].on_trellis ? channels[i].step : channels[i].step / 2;
    resting[number] = std::abs(miss) <= tolerance &&
                      (resting[number] ||
                       unchanged_frames_[number] >=
                           (channels[i].on_trellis ? kFramesBeforeTrackedRest : kFramesBeforeRest));
  }
  return resting;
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
  ErrorWeights(frame.sensitivity, quant_).choose_steps(ids, starts);
  return starts;
}

/// Repeats `values` to the unit, so that not even a key stirs a face that is still.
Bytes FrameEncoder::encode_still(const FaceFrame& frame, const FaceFrame& values) {
  ChannelStarts starts = starts_of(frame, values);
  starts.exact = true;
  RangeEncoder encoder;
  model_.code_opening(encoder, outline_of(frame), starts);
  model_.channels().rest();
  return encoder.finish();
}

Bytes FrameEncoder::encode_motion(const FaceFrame& frame) {
  FrameOutline outline = outline_of(frame);
  outline.moves = true;
  outline.resting = choose_rests(frame);
  const OutlineModel outlines = model_.outlines();
  const std::size_t channel_count = model_.channels().size();
  RangeEncoder opening;
  model_.code_opening(opening, outline, starts_of(frame, frame));
  model_.channels().prepare();
  Plan plan = plan_levels(opening, model_.channels(), frame, quant_);
  // An opening in which no channel entered has changed only the outlines, and can be taken back.
  if (plan.stillness_is_better && model_.channels().size() == channel_count) {
    model_.outlines() = outlines;
    return encode_still(frame, frame);
  }
  model_.channels().advance(plan.levels);
  return std::move(plan.code);
}

}  // namespace snhc
