#pragma once

#include <gst/check/gstharness.h>
#include <gst/video/video.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "codec/face_frame.h"
#include "gst/glue/pointers.h"
#include "tests/support/sample_clip.h"

namespace snhc::test {

using Buffers = std::vector<BufferPtr>;

constexpr GstClockTime kFrame = 40 * GST_MSECOND;
constexpr const char* kFapCaps =
    "video/x-fap, width=64, height=48, framerate=25/1, pixel-aspect-ratio=1/1, colorimetry=bt709";

/// A GstHarness around elements, with a bus. A critical or a warning from GLib ends the tests.
class Harness {
 public:
  /// An empty `input_caps` leaves them unset.
  Harness(const std::string& description, const std::string& input_caps,
          const std::string& output_caps = "ANY");
  ~Harness();
  Harness(const Harness&) = delete;
  Harness& operator=(const Harness&) = delete;

  [[nodiscard]] GstHarness* get() const { return harness_; }
  [[nodiscard]] GstElement* element() const { return harness_->element; }

  GstFlowReturn push(BufferPtr buffer) { return gst_harness_push(harness_, buffer.release()); }
  /// Pushes copies, and returns the first failure.
  GstFlowReturn push(const Buffers& buffers);
  bool send(GstEvent* event) { return gst_harness_push_event(harness_, event); }
  bool send_upstream(GstEvent* event) { return gst_harness_push_upstream_event(harness_, event); }
  bool set_caps(const std::string& caps);
  void new_segment(GstClockTime start, GstClockTime stop = GST_CLOCK_TIME_NONE);
  /// As a flushing seek does.
  void flush(GstClockTime start = 0, GstClockTime stop = GST_CLOCK_TIME_NONE);

  /// What has come out since the last call.
  Buffers take();
  /// The same, after sending EOS.
  Buffers finish();
  /// All that came out, in order: "b" for each buffer, and the names of serialized events.
  [[nodiscard]] const std::string& order() const { return order_; }
  [[nodiscard]] CapsPtr caps() const;
  /// Whether the output's caps have these fields, as in "width=64".
  [[nodiscard]] testing::AssertionResult caps_have(const std::string& fields) const;
  [[nodiscard]] GstBus* bus() const { return bus_.get(); }
  /// Whether just one error was posted, with this domain and code and these words.
  testing::AssertionResult has_one_error(GQuark domain, int code, const std::string& words);

 private:
  ObjectPtr<GstBus> bus_;
  GstHarness* harness_;
  std::string order_;
};

BufferPtr timed(BufferPtr buffer, GstClockTime pts, GstClockTime duration = kFrame);
Bytes bytes_of(const BufferPtr& buffer);
FaceFrame frame_of(const BufferPtr& buffer);
std::vector<GstClockTime> times_of(const Buffers& buffers);
/// The times of frames `first` and on, at 25 a second.
std::vector<GstClockTime> frame_times(int first, int count);
std::vector<int> keys_of(const Buffers& buffers);
std::string to_string(const CapsPtr& caps);

/// Frame `index` at 25 a second, whose jaw and head move by a step of the default quantiser.
/// A head of `head_size` arbitrary bytes suits all but the renderer.
BufferPtr fap_buffer(int index, std::size_t head_size = 0);
/// Frames `first` and on, with the head on the first.
Buffers fap_buffers(int first, int count, std::size_t head_size = 0);

/// What fapenc makes of these frames.
struct Track {
  std::string caps;
  Buffers packets;
};
Track encode(const Buffers& frames, const std::string& properties = "",
             const std::string& caps = kFapCaps);

constexpr const char* kClipCaps = "video/x-raw, format=I420, width=240, height=180, framerate=25/1";
/// Pictures of the sample clip, timed as frames `first` and on. `padding` bytes are added to each
/// row and before each plane, which only a GstVideoMeta then tells of.
Buffers clip_buffers(int first, int count, int padding = 0);

}  // namespace snhc::test
