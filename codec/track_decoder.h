#pragma once

#include "codec/face_decoder.h"
#include "codec/iso_decoder.h"
#include "codec/iso_sample.h"

namespace snhc {

/// Decodes a face track in either syntax, which the tag of each wrapped sample tells, and whether
/// or not its samples come in bundles. The calls are those of FaceDecoder, but a bundle gives
/// several frames, and a `packet_id` must be below 2^48.
class TrackDecoder {
 public:
  [[nodiscard]] std::vector<DecodedFrame> decode(ByteSpan packet, std::uint64_t packet_id = 0);
  [[nodiscard]] std::vector<DecodedFrame> drain();
  /// The next packet may also be the end of one whose start was lost. Among bundles this has no
  /// effect, since their numbers tell what is lost.
  void mark_discontinuity();
  void reset();

  [[nodiscard]] bool has_head_of(const KeyHeader& key) const { return extended_.has_head_of(key); }
  [[nodiscard]] int delay_frames() const { return is_iso_ ? 0 : extended_.delay_frames(); }
  [[nodiscard]] bool is_iso() const { return is_iso_; }
  [[nodiscard]] bool is_bundled() const { return is_bundled_; }
  /// Whether frames have arrived since the start or a reset, and no key yet.
  [[nodiscard]] bool lacks_first_key() const { return has_frames_ && !has_key_; }
  [[nodiscard]] std::vector<std::string> take_warnings() { return iso_.take_warnings(); }

 private:
  std::vector<DecodedFrame> decode_packet(ByteSpan packet, std::uint64_t packet_id);
  std::vector<DecodedFrame> decode_bundle(ByteSpan packet, std::uint64_t packet_id);
  std::vector<DecodedFrame> decode_sample(ByteSpan sample, std::uint64_t sample_id);
  void break_chain();

  FaceDecoder extended_;
  IsoDecoder iso_;
  bool is_iso_ = false;
  bool is_bundled_ = false;
  bool after_loss_ = false;
  bool has_frames_ = false;
  bool has_key_ = false;
  std::optional<std::uint16_t> next_number_;  ///< of the bundled sample that is due
};

}  // namespace snhc
