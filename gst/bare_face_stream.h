#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "codec/face_splitter.h"
#include "gst/bare_iso_stream.h"

namespace snhc {

/// Finds and times the packets of a face track that has no container, in either syntax.
class BareFaceStream {
 public:
  /// `bytes` start at `offset` in the stream: where the last packet ended, or else at a key that
  /// was met or added before. `at_end` says that no more follow. Returns the packet that they start
  /// with, if it is all there. Throws DataError or WrongTypeError.
  std::optional<TimedPacket> next(std::uint64_t offset, ByteSpan bytes, bool at_end);

  /// Tells of a key in the extended syntax, and of the clock as it stands before it.
  void add_key(std::uint64_t offset, const FrameClock& clock) { keys_[offset] = clock; }

  /// As the latest key gave it.
  [[nodiscard]] Fraction frame_rate() const { return iso_ ? iso_->frame_rate() : frame_rate_; }
  [[nodiscard]] bool is_iso() const { return iso_.has_value(); }

 private:
  void jump_to(std::uint64_t offset);
  Timing time(const Packet& packet);

  std::optional<BareIsoStream> iso_;  ///< if it is there, the rest is unused
  FaceSplitter splitter_;
  std::uint64_t offset_ = 0;                  ///< of the next packet
  std::size_t given_ = 0;                     ///< how many bytes from there on the splitter has
  std::map<std::uint64_t, FrameClock> keys_;  ///< by offset
  Fraction frame_rate_;
  FrameClock clock_;
  Timing last_frame_{0, 0};
  int frameless_count_ = 0;  ///< since the last frame
};

}  // namespace snhc
