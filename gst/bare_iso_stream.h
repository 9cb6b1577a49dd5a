#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "codec/iso_splitter.h"
#include "gst/timed_packet.h"

namespace snhc {

/// What BareFaceStream does for an MPEG-4 FBA stream.
class BareIsoStream {
 public:
  std::optional<TimedPacket> next(std::uint64_t offset, ByteSpan bytes, bool at_end);
  [[nodiscard]] Fraction frame_rate() const { return splitter_.frame_rate(); }

 private:
  struct Key {
    IsoSplitter::Place place;
    FrameClock clock;
  };

  void jump_to(std::uint64_t offset);

  IsoSplitter splitter_;
  FrameClock clock_;
  std::uint64_t offset_ = 0;           ///< of the next packet
  std::uint64_t given_ = 0;            ///< up to where the splitter has the stream
  std::map<std::uint64_t, Key> keys_;  ///< by offset
};

}  // namespace snhc
