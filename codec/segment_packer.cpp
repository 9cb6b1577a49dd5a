#include "codec/segment_packer.h"

#include <algorithm>
#include <utility>

#include "codec/rate_controller.h"
#include "codec/segment_packets.h"

namespace snhc {

std::vector<Packet> SegmentPacker::add(FaceFrame frame, FaceEnvelope envelope, Share share,
                                       RetouchSource retouch) {
  if (const auto& key = envelope.key) {
    encoder_.emplace(key->quant, key->scene_count, !key->pca);
    retouches_ = RetouchModel(key->retouched);
    key_had_sensitivity_ = !frame.sensitivity.channels.empty();
  }
  frames_.push_back(std::move(frame));
  envelopes_.push_back(std::move(envelope));
  retouch_sources_.push_back(std::move(retouch));
  if (share.bytes > 0) {
    const double paid = head_payment(share.bytes, owed_);
    share.bytes -= paid;
    owed_ -= paid;
  }
  share_ = {share_.bytes + share.bytes, share.key_is_near, share.coarseness};
  return frames_.size() == kSegmentFrames ? flush() : std::vector<Packet>{};
}

std::vector<Packet> SegmentPacker::flush() {
  if (frames_.empty()) return {};
  std::vector<Bytes> pieces = cut_segment(code_retouches(code_parameters()), frames_.size());
  std::vector<Packet> packets;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    FaceEnvelope& envelope = envelopes_[i];
    envelope.frame_code = std::move(pieces[i]);
    const bool key = envelope.key.has_value();
    packets.push_back(
        {key || envelope.head_part ? write_envelope(envelope) : std::move(envelope.frame_code),
         key});
  }
  frames_.clear();
  envelopes_.clear();
  retouch_sources_.clear();
  return packets;
}

/// Half of a key's envelope is saved before it and half paid after, which strays least from the
/// rate.
RangeEncoder SegmentPacker::code_parameters() {
  constexpr double kKeySize = 42;
  const auto [share, key_is_near, coarseness] = std::exchange(share_, {});
  if (share == 0) return encoder_->encode(frames_);
  if (coarseness) return encoder_->encode(frames_, {share, coarseness});
  const bool key = debt_ && envelopes_[0].key;
  const double debt = debt_.value_or(0);
  RangeEncoder code =
      encoder_->encode(frames_, {share - debt - (key || key_is_near ? kKeySize / 2 : 0), {}});
  const std::size_t size = RangeEncoder(code).finish().size();
  const double spent = static_cast<double>(std::max(size, frames_.size())) + (key ? kKeySize : 0);
  // What a quiet face leaves unused is not made up for, nor is a rate that cannot be met.
  debt_ = debt_ ? std::clamp(debt + spent - share, -kKeySize / 2, 4 * kKeySize + share) : 0;
  return code;
}

Bytes SegmentPacker::code_retouches(RangeEncoder coder) {
  std::vector<FaceFrame> decoded = encoder_->decoded();
  const std::size_t count = decoded.size();
  const std::size_t size = RangeEncoder(coder).finish().size();
  std::size_t used = size;
  for (std::size_t i = 0; i < count; ++i) {
    const Bytes retouch =
        retouch_sources_[i](std::move(decoded[i]), (i + 1) * size / count - i * size / count,
                            retouch_room(count * kMaxPieceSize, used + count * kRetouchOverhead));
    retouches_.code(coder, retouch, true);
    used += retouch.size();
  }
  return coder.finish();
}

}  // namespace snhc
