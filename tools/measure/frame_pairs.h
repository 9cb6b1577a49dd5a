#pragma once

#include <optional>

#include "tools/media/frame_reader.h"

namespace snhc {

/// Walks through a source and finds each frame's match in another video, in the source's format.
/// Tracks with equal numbers of frames are matched in order, since some files lose the times.
/// Others are matched by the time since their first frames, as far as the shorter one goes.
class FramePairs {
 public:
  /// Throws FileError if a track gives no frame.
  FramePairs(const Media& source, const Track& source_track, const Media& other,
             const Track& other_track);

  /// Steps to the next pair, if there is one. The first is there from the start.
  bool advance();

  [[nodiscard]] const Frame& source() const { return source_; }
  [[nodiscard]] const Frame& other() const { return other_; }
  [[nodiscard]] bool in_order() const { return in_order_; }

 private:
  bool advance_other();
  bool advance_other_to(GstClockTimeDiff time);

  bool in_order_;
  FrameReader source_reader_;
  Frame source_;
  FrameReader other_reader_;
  Frame other_;
  std::optional<Frame> other_next_;
  GstClockTimeDiff other_lead_;  ///< how much later the other video starts
};

}  // namespace snhc
