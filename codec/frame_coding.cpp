#include "codec/frame_coding.h"

#include <algorithm>
#include <utility>

namespace snhc {

using Kind = RateController::Kind;

void FrameCoding::set_bitrate(int bitrate) {
  const int before = std::exchange(bitrate_, bitrate);
  if (bitrate == 0) return;
  if (before == 0) rate_ = RateController(bitrate);
  rate_.set_bitrate(bitrate);
  rate_.set_retouched(retouches_.is_making());
}

void FrameCoding::restart(const KeyHeader& key, const FaceSetup& setup, std::size_t owed) {
  key_ = key;
  setup_ = setup;
  frames_.restart(key.quant, key.scene_count, key.retouched);
  if (bitrate_ == 0) return;
  rate_.set_retouched(retouches_.is_making());
  key.dct && !retouches_.is_making() ? segments_.owe(owed) : rate_.owe(owed);
}

bool FrameCoding::misfits(const FaceFrame& frame) const {
  return key_.dct ? segments_.units_misfit(frame) : frames_.steps_misfit(frame);
}

std::size_t FrameCoding::wrapping_of(const Plan& plan) const {
  return plan.order.restarts ? write_envelope({key_, {}, {1}}).size() - 1 : 0;
}

Allowance FrameCoding::allowance_for(const Plan& plan) const {
  const RetouchOrder& order = plan.order;
  return rate_.allow(order.seconds, order.restarts ? 0 : order.frames_to_key)
      .less(wrapping_of(plan));
}

Bytes FrameCoding::retouch(const Plan& plan, FaceFrame decoded, std::size_t used,
                           std::size_t room) {
  RetouchOrder order = plan.order;
  order.most_bytes = room;
  if (plan.job.source) {
    decoded.faps = setup_.restore(decoded.faps, key_.pca);
    decoded.head = setup_.head;
    decoded.retouch.restarts = order.restarts;
  }
  if (plan.job.source && bitrate_ > 0) {
    const Allowance left = allowance_for(plan).less(used + kRetouchOverhead);
    order.coarseness = left.coarseness;
    order.most_bytes = std::min(room, left.most_retouched);
  }
  return retouches_.fetch(plan.job, decoded, order);
}

Bytes FrameCoding::encode(const FaceFrame& frame, const Plan& plan) {
  OpenCode open = bitrate_ > 0 ? frames_.encode(frame, allowance_for(plan)) : frames_.encode(frame);
  const Bytes strokes =
      retouch(plan, frames_.decoded(), open.size, retouch_room(kMaxSampleSize, open.size));
  Bytes code = frames_.finish(std::move(open), strokes);
  if (bitrate_ == 0) return code;
  const bool key = plan.order.restarts;
  rate_.spend(plan.order.seconds,
              key ? wrapping_of(plan) + code.size() : escape_sample(code).size(),
              key                                     ? Kind::key
              : frames_.is_idle() && !plan.job.source ? Kind::idle
              : frames_.is_starved()                  ? Kind::starved
                                                      : Kind::ordinary);
  return code;
}

/// Segments hold a rate by themselves, unless they share it with retouches.
std::vector<Packet> FrameCoding::add_to_segment(FaceFrame frame, FaceEnvelope envelope,
                                                const Plan& plan) {
  const bool key_is_near =
      plan.order.frames_to_key.value_or(INT64_MAX) <= std::int64_t{3} * kSegmentFrames;
  SegmentPacker::Share share{bitrate_ * plan.order.seconds / 8, key_is_near, {}};
  if (bitrate_ > 0 && plan.job.source) {
    const Allowance allowance = allowance_for(plan);
    share.coarseness = std::max(allowance.coarseness, allowance.finest);
  }
  const auto source = [this, plan](FaceFrame decoded, std::size_t used, std::size_t room) {
    Bytes code = retouch(plan, std::move(decoded), used, room);
    if (bitrate_ > 0 && plan.job.source) {
      const std::size_t size_field = code.empty() ? 0 : 1;
      rate_.spend(plan.order.seconds, wrapping_of(plan) + used + size_field + code.size(),
                  plan.order.restarts ? Kind::key : Kind::ordinary);
    }
    return code;
  };
  return segments_.add(std::move(frame), std::move(envelope), share, source);
}

}  // namespace snhc
