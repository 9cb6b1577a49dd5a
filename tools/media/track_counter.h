#pragma once

#include <gst/gst.h>

#include <vector>

#include "codec/track_decoder.h"
#include "tools/media/media.h"

namespace snhc {

/// Learns what a Track states from what passes a demuxer's pad.
class TrackCounter {
 public:
  explicit TrackCounter(int index) { track_.index = index; }

  // Both throw DataError for a damaged face or mesh track.
  void add(GstEvent* event);
  void add(GstBuffer* buffer);

  [[nodiscard]] bool ended() const { return ended_; }
  [[nodiscard]] Track take();

 private:
  void set_caps(GstCaps* caps);
  void add_time(const GstBuffer* buffer);
  void add_faces(const std::vector<DecodedFrame>& frames);

  Track track_;
  bool ended_ = false;
  GstClockTime first_time_ = GST_CLOCK_TIME_NONE;
  GstClockTime end_time_ = 0;

  TrackDecoder decoder_;
  bool head_seen_ = false;
  /// The packets since the decoder last gave a frame, and where the track stood before them.
  std::uint64_t bytes_before_held_ = 0;
  double seconds_before_held_ = 0;
};

}  // namespace snhc
