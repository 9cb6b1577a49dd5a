#pragma once

#include <optional>

#include "codec/iso_sample.h"
#include "gst/bare_face_stream.h"
#include "gst/bare_mesh_stream.h"

namespace snhc {

/// A face or a mesh track that has no container, as its first bytes tell.
class BareStream {
 public:
  /// As BareFaceStream::next().
  std::optional<TimedPacket> next(std::uint64_t offset, ByteSpan bytes, bool at_end) {
    if (offset == 0 && !mesh_) {
      if (bytes.size() < kIsoMeshProbeSize && !at_end) return std::nullopt;
      if (is_bare_mesh_stream(bytes)) mesh_.emplace(bytes);
    }
    return mesh_ ? mesh_->next(offset, bytes, at_end) : face_.next(offset, bytes, at_end);
  }

  /// As BareFaceStream::add_key(). Call it after the first packet.
  void add_key(std::uint64_t offset, const FrameClock& clock) {
    mesh_ ? mesh_->add_key(offset, clock) : face_.add_key(offset, clock);
  }

  [[nodiscard]] Fraction frame_rate() const {
    return mesh_ ? mesh_->frame_rate() : face_.frame_rate();
  }
  [[nodiscard]] TrackTag tag() const {
    if (mesh_) return mesh_->tag();
    return face_.is_iso() ? kIsoFaceTag : kFaceTag;
  }

 private:
  std::optional<BareMeshStream> mesh_;  ///< if it is there, the other is unused
  BareFaceStream face_;
};

}  // namespace snhc
