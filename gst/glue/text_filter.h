#pragma once

#include <atomic>
#include <mutex>

#include "gst/glue/filter.h"

namespace snhc {

/// A filter that makes timed frames from a text file. A frame may depend on any line before it, so
/// a seek flushes and has the text read again from its start.
class TextFilter : public Filter {
 public:
  using Filter::Filter;

 protected:
  /// Sends the segment that was last asked for, and returns it. The caps must be set.
  GstSegment start_segment();
  void set_duration(GstClockTime duration) { duration_ = duration; }

 private:
  struct Seek {
    GstSegment segment;
    guint32 seqnum;
  };

  [[nodiscard]] bool needs_caps() const final { return false; }
  [[nodiscard]] bool can_reverse() const final { return false; }
  void set_caps(GstCaps* /*caps*/) final {}
  bool take_event(GstEvent* event) final;
  bool answer_query(GstQuery* query) final;

  bool seek_by_rereading(GstEvent* event);
  bool can_rewind();
  Seek last_seek();
  void set_last_seek(const Seek& seek);

  std::atomic<GstClockTime> duration_ = GST_CLOCK_TIME_NONE;
  std::mutex mutex_;
  Seek last_seek_{segment(), gst_util_seqnum_next()};  ///< under mutex_
};

}  // namespace snhc
