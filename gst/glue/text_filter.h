#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "gst/glue/filter.h"

namespace snhc {

/// A filter that makes timed frames from a text file. A frame may depend on any line before it, so
/// a seek has the text read again from its start.
class TextFilter : public Filter {
 public:
  using Filter::Filter;

 protected:
  /// Sends the segment that was last asked for, and returns it. The caps must be set.
  GstSegment start_segment();
  void set_duration(GstClockTime duration);

 private:
  struct Seek {
    GstSegment segment;
    guint32 seqnum;
    bool flushes = true;
  };

  [[nodiscard]] bool needs_caps() const final { return false; }
  [[nodiscard]] bool can_reverse() const final { return false; }
  void set_caps(GstCaps* /*caps*/) final {}
  bool take_event(GstEvent* event) final;
  bool answer_query(GstQuery* query) final;
  bool push_event(EventPtr event) final;

  bool seek_by_rereading(GstEvent* event);
  GstClockTime position();
  bool can_rewind();
  Seek last_seek();
  void set_last_seek(const Seek& seek);

  std::atomic<GstClockTime> duration_ = GST_CLOCK_TIME_NONE;
  std::atomic<bool> hides_flush_ = false;  ///< rewinding needs one, but the seek asked for none
  std::optional<Seek> playing_;            ///< the one whose segment was sent
  std::mutex mutex_;
  Seek last_seek_{segment(), gst_util_seqnum_next()};  ///< under mutex_
};

}  // namespace snhc
