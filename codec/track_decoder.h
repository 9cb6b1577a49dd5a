#pragma once

#include "codec/face_decoder.h"
#include "codec/iso_decoder.h"
#include "codec/iso_sample.h"

namespace snhc {

/// Decodes a face track in either syntax, which the tag of each wrapped sample tells. The calls
/// are those of FaceDecoder.
class TrackDecoder {
 public:
  [[nodiscard]] std::vector<DecodedFrame> decode(ByteSpan packet, std::uint64_t packet_id = 0) {
    if (starts_wrapped_sample(packet, kIsoFaceTag)) is_iso_ = true;
    if (starts_wrapped_sample(packet, kFaceTag)) is_iso_ = false;
    return is_iso_ ? iso_.decode(packet, packet_id) : extended_.decode(packet, packet_id);
  }
  [[nodiscard]] std::vector<DecodedFrame> drain() {
    return is_iso_ ? iso_.drain() : extended_.drain();
  }
  void mark_discontinuity() {
    is_iso_ ? iso_.mark_discontinuity() : extended_.mark_discontinuity();
  }
  void reset() {
    extended_.reset();
    iso_.reset();
  }

  [[nodiscard]] int delay_frames() const { return is_iso_ ? 0 : extended_.delay_frames(); }
  [[nodiscard]] bool is_iso() const { return is_iso_; }
  [[nodiscard]] std::vector<std::string> take_warnings() { return iso_.take_warnings(); }

 private:
  FaceDecoder extended_;
  IsoDecoder iso_;
  bool is_iso_ = false;
};

}  // namespace snhc
