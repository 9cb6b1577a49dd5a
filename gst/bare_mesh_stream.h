#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>

#include "gst/timed_packet.h"
#include "mesh2d/iso_mesh_stream.h"

namespace snhc {

/// Whether a file that starts so is a mesh track in either syntax. It needs kIsoMeshProbeSize
/// bytes.
bool is_bare_mesh_stream(ByteSpan start);

/// What BareFaceStream does, for a mesh track.
class BareMeshStream {
 public:
  /// `start` is how the stream begins.
  explicit BareMeshStream(ByteSpan start);

  std::optional<TimedPacket> next(std::uint64_t offset, ByteSpan bytes, bool at_end);
  void add_key(std::uint64_t offset, const FrameClock& clock) { keys_[offset] = {{}, clock}; }
  [[nodiscard]] Fraction frame_rate() const { return clock_.rate; }
  [[nodiscard]] TrackTag tag() const { return is_iso_ ? kIsoMeshTag : kMeshTag; }

 private:
  struct Key {
    IsoMeshSplitter::Place place;
    FrameClock clock;
  };

  void jump_to(std::uint64_t offset);
  void cut_samples(ByteSpan bytes, bool at_end);
  void cut_plane(ByteSpan bytes, bool at_end);
  void add_frame(std::vector<Packet> packets, Fraction rate);

  bool is_iso_;
  IsoMeshSplitter splitter_;
  FrameClock clock_;
  std::uint64_t offset_ = 0;                       ///< of the next packet
  std::deque<TimedPacket> ready_;                  ///< only the last uses bytes up
  std::map<std::uint64_t, Key> keys_{{0, Key{}}};  ///< by offset
};

}  // namespace snhc
