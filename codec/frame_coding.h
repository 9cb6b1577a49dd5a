#pragma once

#include <vector>

#include "codec/face_setup.h"
#include "codec/frame_encoder.h"
#include "codec/retouch_feed.h"
#include "codec/segment_packer.h"

namespace snhc {

/// Codes frames' parameters and then their retouches, one by one or in segments, and holds the rate
/// that they share. Keys and heads are its owner's to choose.
class FrameCoding {
 public:
  /// What is settled about a frame before its parameters are coded.
  struct Plan {
    RetouchFeed::Job job;
    RetouchOrder order;  ///< a rate overrides its coarseness, and its `most_bytes` is not read
  };

  FrameCoding() = default;
  /// Frames that wait in a segment point here.
  FrameCoding(const FrameCoding&) = delete;
  FrameCoding& operator=(const FrameCoding&) = delete;

  [[nodiscard]] RetouchFeed& retouches() { return retouches_; }
  [[nodiscard]] const RetouchFeed& retouches() const { return retouches_; }
  /// In bit/s; 0 for none.
  void set_bitrate(int bitrate);
  /// Before each key, and after flush(). `owed` is the bytes of a head that the rate must pay for.
  void restart(const KeyHeader& key, const FaceSetup& setup, std::size_t owed);
  /// Whether the frame is so unlike the key that a new one pays.
  [[nodiscard]] bool misfits(const FaceFrame& frame) const;

  /// The frame's code, after a key without the DCT.
  [[nodiscard]] Bytes encode(const FaceFrame& frame, const Plan& plan);
  /// After a key with it. `envelope` is the frame's, but for its code.
  [[nodiscard]] std::vector<Packet> add_to_segment(FaceFrame frame, FaceEnvelope envelope,
                                                   const Plan& plan);
  /// Ends a segment early.
  [[nodiscard]] std::vector<Packet> flush() { return segments_.flush(); }

 private:
  /// The bytes of a key's envelope, or 0 for another frame.
  [[nodiscard]] std::size_t wrapping_of(const Plan& plan) const;
  /// What the rate leaves for the frame's code.
  [[nodiscard]] Allowance allowance_for(const Plan& plan) const;
  /// `used` bytes went into the parameters, and `room` is what the sample has left.
  Bytes retouch(const Plan& plan, FaceFrame decoded, std::size_t used, std::size_t room);

  KeyHeader key_;
  FaceSetup setup_;
  FrameEncoder frames_;
  SegmentPacker segments_;
  RetouchFeed retouches_;
  int bitrate_ = 0;
  RateController rate_{1};  ///< idle while there is no bitrate
};

}  // namespace snhc
