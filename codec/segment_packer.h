#pragma once

#include <optional>
#include <vector>

#include "codec/carriage.h"
#include "codec/face_envelope.h"
#include "codec/segment_encoder.h"

namespace snhc {

/// Gathers frames into segments, and gives each frame its packet when its segment is coded.
class SegmentPacker {
 public:
  /// How a frame stands to the bit rate.
  struct Share {
    double bytes = 0;  ///< 0 if there is no rate to hold
    bool key_is_near = false;
  };

  /// `envelope` is the frame's, but for its code. The first must be a key, and each key must follow
  /// a flush().
  [[nodiscard]] std::vector<Packet> add(FaceFrame frame, FaceEnvelope envelope, Share share);
  /// Ends the segment early.
  [[nodiscard]] std::vector<Packet> flush();

  /// Whether the frame has a sensitivity that the key lacked to choose units by.
  [[nodiscard]] bool units_misfit(const FaceFrame& frame) const {
    return !key_had_sensitivity_ && !frame.sensitivity.channels.empty();
  }

 private:
  [[nodiscard]] Bytes encode();

  std::optional<SegmentEncoder> encoder_;
  std::vector<FaceFrame> frames_;
  std::vector<FaceEnvelope> envelopes_;
  bool key_had_sensitivity_ = false;
  Share share_;                 ///< of the frames gathered
  std::optional<double> debt_;  ///< bytes beyond the rate; none during the set-up
};

}  // namespace snhc
