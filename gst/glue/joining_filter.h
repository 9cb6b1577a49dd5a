#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "gst/glue/filter.h"
#include "gst/glue/side_input.h"

namespace snhc {

/// A filter whose frames are matched, by running time, with the buffers of its request pads.
///
/// GstAggregator blocks a pad that has one buffer waiting, which deadlocks behind a demuxer or tee
/// with no queues. Here an input that is ahead waits only while that lets the others catch up; then
/// its line grows. Whichever thread completes a frame processes it, one thread at a time.
class JoiningFilter : public Filter {
 public:
  /// The output has the caps of the frames.
  explicit JoiningFilter(GstElement* element);

  GstFlowReturn chain(BufferPtr buffer) final;
  bool sink_event(EventPtr event) final;
  bool src_event(EventPtr event) final;
  // The request pads' functions.
  GstFlowReturn side_chain(GstPad* pad, BufferPtr buffer);
  bool side_event(GstPad* pad, EventPtr event);
  /// A request pad comes or goes.
  void reset_side(GstPad* pad, bool present);
  /// Goes on with the frames that waited for a pad that has gone. It may block downstream.
  void resume();
  /// Lets go of the threads that wait, for good.
  void unblock();

 protected:
  /// Containers round times; Matroska to a millisecond.
  static constexpr GstClockTimeDiff kTolerance = 2 * GST_MSECOND;

  struct Due {
    std::vector<TimedBuffer> buffers;  ///< those that have begun by the frame's time, in order
    bool flushed = false;              ///< earlier ones no longer hold
  };

  /// For process(): what is new on a request pad. Nothing if there is no such pad.
  std::optional<Due> take_due(const char* pad);
  /// For process().
  [[nodiscard]] GstClockTimeDiff running_time() const { return running_time_; }
  /// The names of the request pads that there are now.
  [[nodiscard]] std::vector<std::string> side_pads() const;

 private:
  /// An event if that is set, and else a frame.
  struct Item {
    TimedBuffer frame;
    EventPtr event;
  };

  using Lock = std::unique_lock<std::mutex>;
  static constexpr std::size_t kFirstRoom = 4;

  [[nodiscard]] bool can_reverse() const final { return side_pads().empty(); }
  [[nodiscard]] bool is_behind(const std::string& pad, GstClockTimeDiff time);
  /// `side` is the input whose thread this is, unless that is the frames'.
  void pump(Lock& lock, const SideInput* side = nullptr);
  void free_side_thread(Lock& lock, const SideInput& side);
  void end_own_flush(Lock& lock);
  bool sees_progress(Lock& lock, std::chrono::milliseconds patience);
  [[nodiscard]] GstFlowReturn state() const;
  void changed();

  std::mutex mutex_;  ///< guards all but running_time_
  std::condition_variable change_;
  std::uint64_t changes_ = 0;
  StreamClock clock_;
  std::deque<Item> line_;
  std::map<std::string, SideInput> sides_;
  std::map<std::string, std::size_t> room_;  ///< how many items each pad may have waiting
  GstFlowReturn result_ = GST_FLOW_OK;       ///< of the latest frame
  int segments_done_ = 0;                    ///< of the frames, since the last flush
  bool pumping_ = false;
  const SideInput* pumping_side_ = nullptr;
  /// Set while downstream is flushing for a side's sake: the events that the flush sweeps away.
  std::optional<std::vector<EventPtr>> own_flush_;
  bool seeking_ = false;  ///< some inputs may have been flushed, and others not yet
  bool flushing_ = false;
  bool stopping_ = false;
  bool ended_ = false;
  GstClockTimeDiff running_time_ = 0;
};

}  // namespace snhc
