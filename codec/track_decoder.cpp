#include "codec/track_decoder.h"

#include <algorithm>
#include <utility>

#include "codec/bundle.h"
#include "codec/face_envelope.h"

namespace snhc {
namespace {

// A decoder may hold a frame for a while, so its place in its packet rides in the sample's id.
constexpr int kPlaceBits = 16;
constexpr int kLastPlaceFlag = 1 << (kPlaceBits - 1);
constexpr int kPlaceBias = kLastPlaceFlag / 2;

std::uint64_t sample_id_of(std::uint64_t packet_id, int place = 0, bool is_last = true) {
  return packet_id << kPlaceBits | (is_last ? kLastPlaceFlag : 0) | (place + kPlaceBias);
}

std::vector<DecodedFrame> with_places(std::vector<DecodedFrame> frames) {
  for (DecodedFrame& frame : frames) {
    frame.place = static_cast<int>(frame.packet_id % kLastPlaceFlag) - kPlaceBias;
    frame.ends_packet = (frame.packet_id & kLastPlaceFlag) != 0;
    frame.packet_id >>= kPlaceBits;
  }
  return frames;
}

bool is_wrapped_face(ByteSpan sample) {
  return starts_wrapped_sample(sample, kFaceTag) || starts_wrapped_sample(sample, kIsoFaceTag);
}

}  // namespace

std::vector<DecodedFrame> TrackDecoder::decode(ByteSpan packet, std::uint64_t packet_id) {
  return with_places(decode_packet(packet, packet_id));
}

std::vector<DecodedFrame> TrackDecoder::decode_packet(ByteSpan packet, std::uint64_t packet_id) {
  const bool after_loss = std::exchange(after_loss_, false);
  if (is_bundle(packet)) return decode_bundle(packet, packet_id);
  if (starts_wrapped_sample(packet, kFaceTag) && read_envelope(packet).loose_head_id) {
    is_bundled_ = true;
    return extended_.decode(packet, sample_id_of(packet_id));
  }
  if (is_wrapped_face(packet)) {
    if (std::exchange(is_bundled_, false)) break_chain();
    next_number_.reset();
    return decode_sample(packet, sample_id_of(packet_id));
  }
  // A depayloader passes on the end of a packet that has lost its start.
  if (is_bundled_ || (after_loss && holds_start_code(packet))) return {};
  return decode_sample(packet, sample_id_of(packet_id));
}

std::vector<DecodedFrame> TrackDecoder::decode_bundle(ByteSpan packet, std::uint64_t packet_id) {
  const Bundle bundle = read_bundle(packet);
  is_bundled_ = true;
  const int count = static_cast<int>(bundle.samples.size());
  const int seen = next_number_ ? static_cast<std::uint16_t>(*next_number_ - bundle.number) : -1;
  if (seen == count) return {};  // the same packet again
  const bool follows = seen >= 0 && seen <= bundle.repeats;
  if (!follows) break_chain();
  next_number_.reset();  // in case a sample is damaged
  std::vector<DecodedFrame> frames;
  for (int i = follows ? seen : 0; i < count; ++i) {
    const std::uint64_t id = sample_id_of(packet_id, i - bundle.repeats, i + 1 == count);
    std::ranges::move(decode_sample(bundle.samples[i], id), std::back_inserter(frames));
  }
  next_number_ = static_cast<std::uint16_t>(bundle.number + count);
  return frames;
}

std::vector<DecodedFrame> TrackDecoder::decode_sample(ByteSpan sample, std::uint64_t sample_id) {
  has_frames_ = true;
  if (is_wrapped_face(sample)) {
    is_iso_ = starts_wrapped_sample(sample, kIsoFaceTag);
    has_key_ = has_key_ || is_iso_ || read_envelope(sample).key;
  }
  return is_iso_ ? iso_.decode(sample, sample_id) : extended_.decode(sample, sample_id);
}

std::vector<DecodedFrame> TrackDecoder::drain() {
  return with_places(is_iso_ ? iso_.drain() : extended_.drain());
}

void TrackDecoder::mark_discontinuity() {
  if (is_bundled_) return;
  after_loss_ = true;
  break_chain();
}

void TrackDecoder::break_chain() {
  is_iso_ ? iso_.mark_discontinuity() : extended_.mark_discontinuity();
}

void TrackDecoder::reset() {
  extended_.reset();
  iso_.reset();
  next_number_.reset();
  has_frames_ = has_key_ = false;
}

}  // namespace snhc
