#pragma once

#include <memory>
#include <optional>
#include <string>

#include "gst/glue/pointers.h"

namespace snhc {

/// The ordinary file that the stream on this pad is read from, or else nothing.
std::string source_file_of(GstPad* sink_pad);

/// A second reading of the track that reaches a pad, from the same file through a demuxer of its
/// own. A seek upstream would flush the file's other tracks, and race with the application's seeks.
class StoredTrack {
 public:
  struct Sample {
    BufferPtr buffer;
    GstClockTimeDiff time;  ///< stream time
  };

  /// Null if the track comes from no file that can be read so. The pad must outlive the result.
  static std::unique_ptr<StoredTrack> open(GstPad* sink_pad);
  ~StoredTrack();
  StoredTrack(const StoredTrack&) = delete;
  StoredTrack& operator=(const StoredTrack&) = delete;

  /// Goes to a key of the file at or before this stream time, which may be another track's.
  bool seek(GstClockTimeDiff time);
  /// Nothing at the end, after an error, and while the pad is flushing.
  std::optional<Sample> next();

 private:
  explicit StoredTrack(GstPad* sink_pad);
  bool start(const std::string& path);
  static void link_track(GstElement* demuxer, GstPad* pad, gpointer self);

  GstPad* pad_;
  std::string track_name_;
  ObjectPtr<GstElement> pipeline_;
  GstElement* sink_ = nullptr;  ///< the pipeline's
};

/// Negative before the stream's start. Nothing for a buffer with no time.
std::optional<GstClockTimeDiff> stream_time_of(GstBuffer* buffer, const GstSegment& segment);

}  // namespace snhc
