#include "gst/glue/filter.h"

#include <algorithm>
#include <utility>

namespace snhc {
namespace {

/// The element owns its pads, and outlives the filter.
GstPad* borrow_pad(GstElement* element, const char* name) {
  return ObjectPtr<GstPad>(gst_element_get_static_pad(element, name)).get();
}

bool is_reverse_seek(GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) return false;
  double rate = 1;
  gst_event_parse_seek(event, &rate, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr);
  return rate < 0;
}

}  // namespace

bool survives_flush(GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  return GST_EVENT_IS_STICKY(event) && type != GST_EVENT_EOS && type != GST_EVENT_SEGMENT &&
         type != GST_EVENT_STREAM_GROUP_DONE;
}

bool pad_is_flushing(GstPad* pad) {
  GST_OBJECT_LOCK(pad);
  const bool is_flushing = GST_PAD_IS_FLUSHING(pad);
  GST_OBJECT_UNLOCK(pad);
  return is_flushing;
}

Filter::Filter(GstElement* element)
    : element_(element),
      sink_pad_(borrow_pad(element, "sink")),
      src_pad_(borrow_pad(element, "src")) {
  gst_segment_init(&segment_, GST_FORMAT_TIME);
}

bool Filter::run(auto&& body) {
  flow_ = GST_FLOW_OK;
  failed_ = failed_ || !guarded(element_, body);
  return !failed_;
}

GstFlowReturn Filter::chain(BufferPtr buffer) {
  const bool processed = run([&] {
    if (!input_caps_ && needs_caps()) {
      throw WrongTypeError("the input has no caps; a demuxer or parser is missing");
    }
    if (upright_.needs_caps_again()) {
      finish_all();
      set_caps(upright_.take_caps(input_caps_.get()).get());
    }
    buffer = upright_.turn(std::move(buffer));
    waiting_.emplace_back(Frame{++frame_count_, Timing::of(buffer.get())});
    input_ = std::move(buffer);
    process(input_.get());
  });
  input_.reset();
  is_first_ = starts_segment_ = false;
  has_enough_ = flow_ == GST_FLOW_EOS;
  return processed ? flow_ : GST_FLOW_ERROR;
}

bool Filter::sink_event(EventPtr event) {
  const bool ends_flush = GST_EVENT_TYPE(event.get()) == GST_EVENT_FLUSH_STOP;
  if (ends_flush) {
    failed_ = false;
    run([&] { stop_flushing(); });
  } else if (GST_EVENT_IS_SERIALIZED(event.get())) {
    return serialized_event(std::move(event));
  }
  bool taken = false;
  guarded(element_, [&] { taken = take_event(event.get()); });
  const bool handled =
      taken || gst_pad_event_default(sink_pad_, GST_OBJECT(element_), event.release());
  if (ends_flush) {
    run([&] {
      for (EventPtr& sticky : std::exchange(flushed_events_, {})) send_event(std::move(sticky));
    });
  }
  return handled;
}

bool Filter::serialized_event(EventPtr event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (type == GST_EVENT_CAPS) return run([&] { change_caps(event.get()); });
  if (type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE ||
      type == GST_EVENT_STREAM_GROUP_DONE) {
    run([&] {
      // The input was then cut off on request, so a frame that it leaves unfinished is no fault.
      if (std::exchange(has_enough_, false)) {
        flush();
        skip_to_frame(frame_count_ + 1);
        return;
      }
      finish_all();
      if (type == GST_EVENT_EOS) end_stream();
      // No later buffer will carry this result upstream. Whoever returns an error has posted it.
      if (flow_ == GST_FLOW_NOT_NEGOTIATED) throw Error("downstream does not take the output");
    });
    send_all_events();
    return push_event(std::move(event));
  }
  return run([&] {
    if (type == GST_EVENT_SEGMENT) change_segment(event);
    event = upright_.take_event(std::move(event));
    if (take_event(event.get())) return;
    // A gap may not come before caps, and is stale after them.
    if (type == GST_EVENT_GAP && !output_caps_) return;
    waiting_.emplace_back(std::move(event));
    send_ready_events();
  });
}

void Filter::change_caps(GstEvent* event) {
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  if (input_caps_ && gst_caps_is_equal(caps, input_caps_.get())) return;
  finish_all();
  set_caps(upright_.take_caps(caps).get());
  input_caps_.reset(gst_caps_ref(caps));
}

void Filter::change_segment(EventPtr& event) {
  finish_all();
  gst_event_copy_segment(event.get(), &segment_);
  if (segment_.format != GST_FORMAT_TIME) {
    // From a source such as appsrc in its default mode. Each buffer is still a frame.
    gst_segment_init(&segment_, GST_FORMAT_TIME);
    const guint32 seqnum = gst_event_get_seqnum(event.get());
    event.reset(gst_event_new_segment(&segment_));
    gst_event_set_seqnum(event.get(), seqnum);
  }
  starts_segment_ = true;
  next_pts_ = segment_.start;
}

void Filter::finish_all() {
  drain();
  skip_to_frame(frame_count_ + 1);
}

void Filter::stop_flushing() {
  std::erase_if(waiting_, [](const auto& item) {
    const auto* event = std::get_if<EventPtr>(&item);
    return event == nullptr || !survives_flush(event->get());
  });
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  next_pts_ = 0;
  has_enough_ = false;
  is_first_ = true;
  flush();
}

/// A flushing pad does not even store a sticky event, and nobody would send that again.
void Filter::send_event(EventPtr event) {
  EventPtr kept(survives_flush(event.get()) ? gst_event_ref(event.get()) : nullptr);
  if (!push_event(std::move(event)) && kept && pad_is_flushing(src_pad_))
    flushed_events_.push_back(std::move(kept));
}

void Filter::send_ready_events() {
  while (!waiting_.empty() && std::holds_alternative<EventPtr>(waiting_.front())) {
    // Only the start of a stream may come before its caps.
    const GstEventType type = GST_EVENT_TYPE(std::get<EventPtr>(waiting_.front()).get());
    if (!output_caps_ && type != GST_EVENT_STREAM_START) return;
    send_event(std::move(std::get<EventPtr>(waiting_.front())));
    waiting_.pop_front();
  }
}

void Filter::send_all_events() {
  for (; !waiting_.empty(); waiting_.pop_front()) {
    if (auto* event = std::get_if<EventPtr>(&waiting_.front())) send_event(std::move(*event));
  }
}

bool Filter::src_event(EventPtr event) {
  if (is_reverse_seek(event.get()) && !can_reverse()) return false;
  bool taken = false;
  guarded(element_, [&] { taken = take_event(event.get()); });
  return taken || gst_pad_event_default(src_pad_, GST_OBJECT(element_), event.release());
}

bool Filter::sink_query(GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) {
    return gst_pad_query_default(sink_pad_, GST_OBJECT(element_), query);
  }
  bool answered = false;
  guarded(element_, [&] { answered = propose_allocation(query); });
  return answered;
}

bool Filter::src_query(GstQuery* query) {
  bool answered = false;
  guarded(element_, [&] { answered = answer_query(query); });
  if (answered) return true;
  if (!gst_pad_query_default(src_pad_, GST_OBJECT(element_), query)) return false;
  if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
    gboolean live = FALSE;
    GstClockTime least = 0;
    GstClockTime most = 0;
    gst_query_parse_latency(query, &live, &least, &most);
    const GstClockTime own = latency_;
    if (GST_CLOCK_TIME_IS_VALID(most)) most += own;
    gst_query_set_latency(query, live, least + own, most);
  }
  return true;
}

void Filter::proxy_caps() {
  GST_OBJECT_LOCK(sink_pad_);
  GST_PAD_SET_PROXY_CAPS(sink_pad_);
  GST_OBJECT_UNLOCK(sink_pad_);
}

void Filter::set_output_caps(CapsPtr caps) {
  if (output_caps_ && gst_caps_is_equal(caps.get(), output_caps_.get())) return;
  // A refusal comes back from the next push, as the caps are sticky.
  send_event(EventPtr(gst_event_new_caps(caps.get())));
  output_caps_ = std::move(caps);
  send_ready_events();
}

void Filter::set_latency(GstClockTime latency) {
  if (latency_.exchange(latency) == latency) return;
  gst_element_post_message(element_, gst_message_new_latency(GST_OBJECT(element_)));
}

std::size_t Filter::oldest_frame_place() const {
  const auto is_frame = [](const auto& item) { return std::holds_alternative<Frame>(item); };
  return std::ranges::find_if(waiting_, is_frame) - waiting_.begin();
}

Timing Filter::frame_timing() const {
  Timing timing = std::get<Frame>(waiting_.at(oldest_frame_place())).timing;
  const bool untimed = !GST_CLOCK_TIME_IS_VALID(timing.pts);
  if (untimed) timing.pts = next_pts_;
  if (!GST_CLOCK_TIME_IS_VALID(timing.duration) && (untimed || frame_rate_.numerator != 0)) {
    timing.duration = time_of_frames(1, frame_rate_);
  }
  return timing;
}

void Filter::finish_frame() {
  next_pts_ = frame_timing().end();
  waiting_.erase(waiting_.begin() + static_cast<std::ptrdiff_t>(oldest_frame_place()));
  send_ready_events();
}

void Filter::finish_frame(BufferPtr output) {
  frame_timing().stamp(output.get());
  push(std::move(output));
  finish_frame();
}

void Filter::skip_to_frame(std::uint64_t number) {
  for (std::size_t place = oldest_frame_place();
       place < waiting_.size() && std::get<Frame>(waiting_[place]).number < number;
       place = oldest_frame_place()) {
    finish_frame();
  }
}

void Filter::join_newest_frame() {
  if (oldest_frame_place() + 1 >= waiting_.size()) return;
  const Timing newest = std::get<Frame>(waiting_.back()).timing;
  waiting_.pop_back();
  Timing& oldest = std::get<Frame>(waiting_[oldest_frame_place()]).timing;
  const bool timed = GST_CLOCK_TIME_IS_VALID(newest.pts) &&
                     GST_CLOCK_TIME_IS_VALID(newest.duration) && oldest.pts <= newest.pts;
  oldest.duration = timed ? newest.end() - oldest.pts : GST_CLOCK_TIME_NONE;
}

void Filter::push(BufferPtr buffer) {
  send_ready_events();
  if (GST_BUFFER_PTS_IS_VALID(buffer.get()))
    pushed_end_ = std::max(pushed_end_, Timing::of(buffer.get()).end());
  report_flow(gst_pad_push(src_pad_, buffer.release()));
}

void Filter::push_lead_in(BufferPtr buffer, GstClockTime pts) {
  Timing{pts, 0, true}.stamp(buffer.get());
  GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DECODE_ONLY);
  push(std::move(buffer));
}

void Filter::report_flow(GstFlowReturn flow) {
  if (flow_ == GST_FLOW_OK) flow_ = flow;
}

}  // namespace snhc
