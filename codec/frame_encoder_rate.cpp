// The part of FrameEncoder that fits a frame into an Allowance.

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/frame_encoder.h"

namespace snhc {
namespace {

/// How far the scale may be from the one that the coarseness calls for.
constexpr float kScaleSlack = 2;
/// A frame of so few bytes has no room to change the scale or the rests as well as move.
constexpr std::size_t kBytesOfRescaling = 2;

/// In bytes.
std::size_t distance_from(const Allowance& allowance, std::size_t size) {
  return size > allowance.most ? size - allowance.most : std::max(size, allowance.least) - size;
}

}  // namespace

OpenCode FrameEncoder::encode(const FaceFrame& frame, const Allowance& allowance) {
  begin_frame(frame);
  OpenCode code;
  if (repeats_ > 0 && !starved_) {
    FrameModel before = model_;
    code = encode_repeat(frame);
    // A key's exact values may be beyond a low rate, and a short pause must not leave a gap.
    if ((frames_since_key_ == 1 && code.size > allowance.most) ||
        (code.size < allowance.least && repeats_ < kFramesBeforeIdle)) {
      model_ = std::move(before);
      code = {};
    }
  }
  if (code.size == 0) code = encode_within(frame, allowance);
  end_frame(frame);
  return code;
}

bool FrameEncoder::is_idle() const {
  return repeats_ >= kFramesBeforeIdle || (last_input_ && last_input_->faps == last_output_.faps &&
                                           last_input_->scene == last_output_.scene);
}

/// A change of scale costs a byte or so, and the price of bits alone covers a small difference.
FrameEncoder::Grain FrameEncoder::grain_at(float coarseness) const {
  const float ideal = 4 * std::log2(coarseness / static_cast<float>(quant_));
  const int last = model_.outlines().last().scale;
  if (std::abs(ideal - static_cast<float>(last)) < kScaleSlack) return {coarseness, last};
  return {coarseness, std::clamp(static_cast<int>(std::lround(ideal)), kLeastScale, kMostScale)};
}

/// Tries coarsenesses further and further off until the bounds are passed, and then between.
OpenCode FrameEncoder::encode_within(const FaceFrame& frame, const Allowance& allowance) {
  constexpr int kMostTries = 10;
  const FrameModel before = model_;
  std::optional<std::pair<FrameModel, OpenCode>> best;
  const auto keep_if_best = [&](OpenCode code) {
    if (!best ||
        distance_from(allowance, code.size) < distance_from(allowance, best->second.size)) {
      best.emplace(std::move(model_), std::move(code));
    }
  };
  std::optional<float> too_fine;
  std::optional<float> too_coarse;
  float coarseness = std::max(allowance.coarseness, allowance.finest);
  const bool keeps_scale = frames_since_key_ > 1 && allowance.most <= kBytesOfRescaling;
  float stride = 1.3F;
  for (int tries = 0; tries < kMostTries; ++tries, stride *= std::sqrt(stride)) {
    if (tries > 0) model_ = before;
    OpenCode code =
        encode_motion(frame, keeps_scale ? Grain{coarseness, before.outlines().last().scale, true}
                                         : grain_at(coarseness));
    const std::size_t size = code.size;
    keep_if_best(std::move(code));
    if (tries == 0) starved_ = size > allowance.most;
    if (distance_from(allowance, size) == 0) break;
    (size > allowance.most ? too_fine : too_coarse) = coarseness;
    const float next = too_fine && too_coarse ? std::sqrt(*too_fine * *too_coarse)
                       : too_fine             ? std::min(coarseness * stride, kMostCoarseness)
                                              : std::max(coarseness / stride, allowance.finest);
    if (next == coarseness) break;
    coarseness = next;
  }
  if (best->second.size > allowance.most && before.entering(frame.faps.sent).empty()) {
    model_ = before;
    keep_if_best(encode_still(outline_of(frame), {}));
  }
  model_ = std::move(best->first);
  return std::move(best->second);
}

}  // namespace snhc
