#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "codec/carriage.h"
#include "codec/face_envelope.h"
#include "codec/retouch_model.h"
#include "codec/segment_encoder.h"

namespace snhc {

/// Gathers frames into segments, and gives each frame its packet when its segment is coded.
class SegmentPacker {
 public:
  /// How a frame stands to the bit rate.
  struct Share {
    double bytes = 0;  ///< 0 if there is no rate to hold
    bool key_is_near = false;
    /// Set if the rate is held from outside, since retouches share it. `bytes` is then a bound.
    std::optional<float> coarseness;
  };
  /// Gives a frame's retouch, of at most `room` bytes. `used` is the frame's part of the bytes that
  /// the segment's parameters took.
  using RetouchSource = std::function<Bytes(FaceFrame decoded, std::size_t used, std::size_t room)>;

  /// `envelope` is the frame's, but for its code. The first must be a key, and each key must follow
  /// a flush().
  [[nodiscard]] std::vector<Packet> add(FaceFrame frame, FaceEnvelope envelope, Share share,
                                        RetouchSource retouch);
  /// For a head after the first: the rate is lower until it is paid for.
  void owe(std::size_t bytes) { owed_ += static_cast<double>(bytes); }
  /// Ends the segment early.
  [[nodiscard]] std::vector<Packet> flush();

  /// Whether the frame has a sensitivity that the key lacked to choose units by.
  [[nodiscard]] bool units_misfit(const FaceFrame& frame) const {
    return !key_had_sensitivity_ && !frame.sensitivity.channels.empty();
  }

 private:
  [[nodiscard]] RangeEncoder code_parameters();
  [[nodiscard]] Bytes code_retouches(RangeEncoder coder);

  std::optional<SegmentEncoder> encoder_;
  std::vector<FaceFrame> frames_;
  std::vector<FaceEnvelope> envelopes_;
  std::vector<RetouchSource> retouch_sources_;
  RetouchModel retouches_{false};
  bool key_had_sensitivity_ = false;
  Share share_;                 ///< of the frames gathered
  std::optional<double> debt_;  ///< bytes beyond the rate; none during the set-up
  double owed_ = 0;             ///< bytes of heads
};

}  // namespace snhc
