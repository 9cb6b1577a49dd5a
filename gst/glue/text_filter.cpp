#include "gst/glue/text_filter.h"

namespace snhc {

GstSegment TextFilter::start_segment() {
  const Seek seek = last_seek();
  EventPtr event(gst_event_new_segment(&seek.segment));
  gst_event_set_seqnum(event.get(), seek.seqnum);
  push_event(std::move(event));
  return seek.segment;
}

bool TextFilter::take_event(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEEK) return seek_by_rereading(event);
  return GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT;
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
  Seek seek{before.segment, gst_event_get_seqnum(event)};
  if (format != GST_FORMAT_TIME || !(flags & GST_SEEK_FLAG_FLUSH) ||
      (flags & GST_SEEK_FLAG_SEGMENT) ||
      !gst_segment_do_seek(&seek.segment, rate, format, flags, start_type, start, stop_type, stop,
                           nullptr)) {
    return false;
  }
  set_last_seek(seek);
  EventPtr rewind(gst_event_new_seek(1, GST_FORMAT_BYTES, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0,
                                     GST_SEEK_TYPE_NONE, 0));
  gst_event_set_seqnum(rewind.get(), seek.seqnum);
  if (push_upstream(std::move(rewind))) return true;
  set_last_seek(before);
  return false;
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
