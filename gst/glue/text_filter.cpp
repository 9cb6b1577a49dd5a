#include "gst/glue/text_filter.h"

#include <algorithm>

#include "gst/glue/start_up.h"

namespace snhc {

GstSegment TextFilter::start_segment() {
  Seek seek = last_seek();
  if (!seek.flushes && playing_)
    seek.segment.base =
        gst_segment_to_running_time(&playing_->segment, GST_FORMAT_TIME, position());
  take_pushed_end();
  playing_ = seek;
  if ((seek.segment.flags & GST_SEGMENT_FLAG_SEGMENT) != 0) {
    GstMessage* message = gst_message_new_segment_start(GST_OBJECT(element()), GST_FORMAT_TIME,
                                                        static_cast<gint64>(seek.segment.start));
    gst_message_set_seqnum(message, seek.seqnum);
    gst_element_post_message(element(), message);
  }
  EventPtr event(gst_event_new_segment(&seek.segment));
  gst_event_set_seqnum(event.get(), seek.seqnum);
  push_event(std::move(event));
  return seek.segment;
}

void TextFilter::set_duration(GstClockTime duration) {
  if (duration_.exchange(duration) == duration) return;
  gst_element_post_message(element(), gst_message_new_duration_changed(GST_OBJECT(element())));
}

/// How far the segment that was sent has been played.
GstClockTime TextFilter::position() {
  GstSegment& sent = playing_.value().segment;
  sent.position = std::clamp(std::max(sent.position, take_pushed_end()), sent.start, sent.stop);
  return sent.position;
}

/// The end of the text is the end of the segment, and has its seqnum.
bool TextFilter::push_event(EventPtr event) {
  if (GST_EVENT_TYPE(event.get()) != GST_EVENT_EOS || !playing_)
    return Filter::push_event(std::move(event));
  const guint32 seqnum = playing_->seqnum;
  if ((playing_->segment.flags & GST_SEGMENT_FLAG_SEGMENT) != 0) {
    const auto end = static_cast<gint64>(position());
    GstMessage* message = gst_message_new_segment_done(GST_OBJECT(element()), GST_FORMAT_TIME, end);
    gst_message_set_seqnum(message, seqnum);
    gst_element_post_message(element(), message);
    event.reset(gst_event_new_segment_done(GST_FORMAT_TIME, end));
  } else {
    event.reset(gst_event_new_eos());
  }
  gst_event_set_seqnum(event.get(), seqnum);
  return Filter::push_event(std::move(event));
}

bool TextFilter::take_event(GstEvent* event) {
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_STREAM_START:
      wait_for_pipeline_start(element());
      return false;
    case GST_EVENT_SEEK:
      return seek_by_rereading(event);
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
      return hides_flush_;
    default:
      return GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT;
  }
}

bool TextFilter::seek_by_rereading(GstEvent* event) {
  double rate = 1;
  GstFormat format{};
  GstSeekFlags flags{};
  GstSeekType start_type{};
  GstSeekType stop_type{};
  gint64 start = 0;
  gint64 stop = 0;
  gst_event_parse_seek(event, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  const Seek before = last_seek();
  Seek seek{before.segment, gst_event_get_seqnum(event), (flags & GST_SEEK_FLAG_FLUSH) != 0};
  if (seek.seqnum == before.seqnum) return true;  // Each sink passes the same seek on.
  if (format != GST_FORMAT_TIME ||
      !gst_segment_do_seek(&seek.segment, rate, format, flags, start_type, start, stop_type, stop,
                           nullptr)) {
    return false;
  }
  set_last_seek(seek);
  EventPtr rewind(gst_event_new_seek(1, GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0,
                                     GST_SEEK_TYPE_NONE, 0));
  gst_event_set_seqnum(rewind.get(), seek.seqnum);
  hides_flush_ = !seek.flushes;
  const bool has_rewound = push_upstream(std::move(rewind));
  hides_flush_ = false;
  if (!has_rewound) set_last_seek(before);
  return has_rewound;
}

bool TextFilter::answer_query(GstQuery* query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  const auto duration = static_cast<gint64>(duration_.load());
  if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION) {
    gst_query_parse_duration(query, &format, nullptr);
    if (format != GST_FORMAT_TIME || duration < 0) return false;
    gst_query_set_duration(query, format, duration);
  } else if (GST_QUERY_TYPE(query) == GST_QUERY_SEEKING) {
    gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
    gst_query_set_seeking(query, format, format == GST_FORMAT_TIME && can_rewind(), 0, duration);
  }
  return format != GST_FORMAT_UNDEFINED;
}

bool TextFilter::can_rewind() {
  const QueryPtr query(gst_query_new_seeking(GST_FORMAT_BYTES));
  gboolean seekable = FALSE;
  if (query_upstream(query.get())) {
    gst_query_parse_seeking(query.get(), nullptr, &seekable, nullptr, nullptr);
  }
  return seekable;
}

TextFilter::Seek TextFilter::last_seek() {
  const std::scoped_lock lock(mutex_);
  return last_seek_;
}

void TextFilter::set_last_seek(const Seek& seek) {
  const std::scoped_lock lock(mutex_);
  last_seek_ = seek;
}

}  // namespace snhc
