#pragma once

#include <gst/gst.h>

#include <atomic>
#include <cstdint>
#include <deque>
#include <utility>
#include <variant>
#include <vector>

#include "gst/glue/guard.h"
#include "gst/glue/pointers.h"
#include "gst/glue/timing.h"
#include "gst/glue/upright_video.h"

namespace snhc {

/// Whether an event that has not been sent yet still holds after a flush.
bool survives_flush(GstEvent* event);
/// Any thread may ask.
bool pad_is_flushing(GstPad* pad);

/// The streaming half of an element with one sink pad and one source pad. An object lives from the
/// element's start to its stop, so a restart forgets everything. See filter_element.h.
///
/// Each input buffer is a frame, which waits here with its time until the subclass finishes it.
/// Serialized events wait in the same line, so they keep their place among the frames. A subclass
/// reports a failure by throwing; flow returns need no handling. It sees raw video upright.
class Filter {
 public:
  explicit Filter(GstElement* element);
  virtual ~Filter() = default;
  Filter(const Filter&) = delete;
  Filter& operator=(const Filter&) = delete;

  // The pads' functions. They do not throw.
  virtual GstFlowReturn chain(BufferPtr buffer);
  virtual bool sink_event(EventPtr event);
  virtual bool src_event(EventPtr event);
  bool sink_query(GstQuery* query);
  bool src_query(GstQuery* query);

 protected:
  /// New input caps. No frame is waiting.
  virtual void set_caps(GstCaps* caps) = 0;
  virtual void process(GstBuffer* buffer) = 0;
  /// Finishes the frames that are held: at EOS, and before new caps or a new segment.
  virtual void drain() {}
  /// After drain(), before EOS is passed on.
  virtual void end_stream() {}
  /// Forgets the frames that are held. Downstream may have lost any earlier one too.
  virtual void flush() {}
  /// Sees each event from either side first, and returns true to consume it. Only serialized events
  /// from upstream come on the streaming thread.
  virtual bool take_event(GstEvent* /*event*/) { return false; }
  /// Answers upstream's allocation query.
  virtual bool propose_allocation(GstQuery* /*query*/) { return false; }
  /// Sees each query from downstream first, on any thread, and returns true if it has answered.
  virtual bool answer_query(GstQuery* /*query*/) { return false; }
  /// False if the input may come straight from a file.
  [[nodiscard]] virtual bool needs_caps() const { return true; }
  /// Whether frames can be played backwards, as they can if each stands alone.
  [[nodiscard]] virtual bool can_reverse() const { return true; }

  [[nodiscard]] GstElement* element() const { return element_; }
  [[nodiscard]] GstPad* src_pad() const { return src_pad_; }
  [[nodiscard]] const GstSegment& segment() const { return segment_; }
  /// `T` must be the property's C type.
  template <typename T>
  [[nodiscard]] T property(const char* name) const {
    T value{};
    g_object_get(element_, name, &value, nullptr);
    return value;
  }

  /// Lets upstream see what downstream takes, for an output that has the input's caps.
  void proxy_caps();
  /// Does nothing if the caps are the present ones.
  void set_output_caps(CapsPtr caps);
  /// The rate by which missing times and durations are filled in; 0/1 if it varies.
  void set_frame_rate(Fraction rate) { frame_rate_ = rate; }
  void set_latency(GstClockTime latency);

  /// Whether this buffer, the next or the present one, does not follow from the last: it is the
  /// first, or the first after a seek that did or did not flush.
  [[nodiscard]] bool has_jumped(GstBuffer* buffer) const {
    return is_first_ || (starts_segment_ && GST_BUFFER_IS_DISCONT(buffer));
  }
  /// The number of the frame that process() was last given. Numbers ascend.
  [[nodiscard]] std::uint64_t newest_frame() const { return frame_count_; }
  /// The time of the oldest waiting frame.
  [[nodiscard]] Timing frame_timing() const;
  /// Ends the oldest waiting frame, and sends the events that followed it.
  void finish_frame();
  /// The same, after pushing `output` with the frame's time.
  void finish_frame(BufferPtr output);
  /// Ends the frames before this one with no output.
  void skip_to_frame(std::uint64_t number);
  /// Makes the newest frame a part of the oldest, which then lasts to its end.
  void join_newest_frame();

  /// For process(): takes over its buffer, which may then be changed in place.
  BufferPtr take_input() { return std::move(input_); }
  void push(BufferPtr buffer);
  /// Pushes a frame that is not to be shown, but that the one at `pts` depends on.
  void push_lead_in(BufferPtr buffer, GstClockTime pts);
  /// The latest end of the buffers that were pushed since the last call, or 0.
  GstClockTime take_pushed_end() { return std::exchange(pushed_end_, 0); }
  /// Sends an event now, ahead of the frames that wait. All serialized events but flush-stop leave
  /// through here.
  virtual bool push_event(EventPtr event) { return gst_pad_push_event(src_pad_, event.release()); }
  bool push_upstream(EventPtr event) { return gst_pad_push_event(sink_pad_, event.release()); }
  bool query_upstream(GstQuery* query) { return gst_pad_peer_query(sink_pad_, query); }
  /// Makes this the result of the present buffer, unless an earlier failure is.
  void report_flow(GstFlowReturn flow);
  [[nodiscard]] bool flowing() const { return flow_ == GST_FLOW_OK; }

 private:
  struct Frame {
    std::uint64_t number;
    Timing timing;
  };

  bool run(auto&& body);
  bool serialized_event(EventPtr event);
  void change_caps(GstEvent* event);
  void change_segment(EventPtr& event);
  void finish_all();
  void stop_flushing();
  void send_event(EventPtr event);
  void send_ready_events();
  void send_all_events();
  [[nodiscard]] std::size_t oldest_frame_place() const;

  GstElement* element_;
  GstPad* sink_pad_;
  GstPad* src_pad_;
  BufferPtr input_;
  CapsPtr input_caps_;
  CapsPtr output_caps_;
  UprightVideo upright_;
  GstSegment segment_{};
  Fraction frame_rate_;
  std::deque<std::variant<Frame, EventPtr>> waiting_;
  std::vector<EventPtr> flushed_events_;  ///< sticky ones that a flush kept from going out
  std::uint64_t frame_count_ = 0;
  GstClockTime pushed_end_ = 0;
  bool is_first_ = true;
  bool starts_segment_ = false;
  GstClockTime next_pts_ = 0;  ///< for a frame that has none
  GstFlowReturn flow_ = GST_FLOW_OK;
  bool has_enough_ = false;  ///< downstream answered the last buffer with EOS
  bool failed_ = false;      ///< an error was posted, and one is enough
  std::atomic<GstClockTime> latency_ = 0;
};

}  // namespace snhc
