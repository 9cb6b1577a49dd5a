#include "gst/bare_face_stream.h"

#include <algorithm>

#include "codec/iso_sample.h"
#include "codec/track_tags.h"
#include "gst/glue/guard.h"
#include "mesh2d/mesh_samples.h"

namespace snhc {

std::optional<TimedPacket> BareFaceStream::next(std::uint64_t offset, ByteSpan bytes, bool at_end) {
  if (offset == 0 && !iso_ && is_bare_iso_stream(bytes)) iso_.emplace();
  if (iso_) return iso_->next(offset, bytes, at_end);
  if (offset != offset_) jump_to(offset);
  if (offset == 0) {
    if (bytes.size() < std::max(kFaceStreamProbeSize, kIsoProbeSize) && !at_end)
      return std::nullopt;
    if (starts_wrapped_sample(bytes, kIsoFaceTag) || starts_wrapped_sample(bytes, kIsoMeshTag)) {
      throw WrongTypeError(
          "these are the samples of an iso track; snhcparse makes a bare stream of one");
    }
    refuse_unknown_tag(bytes);
    if (!is_bare_face_stream(bytes))
      throw WrongTypeError("the input is not a face stream or a mesh stream");
  }
  if (bytes.size() > given_) {
    splitter_.push(bytes.subspan(given_));
    given_ = bytes.size();
  }
  std::optional<Packet> packet = splitter_.next();
  if (!packet && at_end) {
    splitter_.finish();
    packet = splitter_.next();
  }
  if (!packet) return std::nullopt;

  TimedPacket timed{packet->bytes.size(), packet->key, time(*packet)};
  offset_ += timed.size;
  given_ -= timed.size;
  return timed;
}

void BareFaceStream::jump_to(std::uint64_t offset) {
  const auto key = keys_.find(offset);
  if (key == keys_.end()) throw DataError("the face stream resumes at no known key frame");
  splitter_ = {};
  offset_ = offset;
  given_ = 0;
  clock_ = key->second;
}

Timing BareFaceStream::time(const Packet& packet) {
  if (const auto& track = splitter_.track(); track && packet.key) {
    frame_rate_ = track->frame_rate;
    clock_ = keys_.try_emplace(offset_, clock_).first->second;
  }
  if (!packet.has_frame) return frameless_packet(last_frame_, ++frameless_count_);
  frameless_count_ = 0;
  last_frame_ = clock_.tick(frame_rate_);
  return last_frame_;
}

}  // namespace snhc
