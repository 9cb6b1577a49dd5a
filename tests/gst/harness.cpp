#include "tests/gst/harness.h"

#include <algorithm>
#include <random>

#include "codec/fap_buffer.h"

namespace snhc::test {
namespace {

class WithPlugin : public testing::Environment {
  void SetUp() override {
    gst_init(nullptr, nullptr);
    const char* instrumented = g_getenv("SNHC_TEST_PLUGIN");
    ASSERT_TRUE(ObjectPtr<GstPlugin>(
        gst_plugin_load_file(instrumented != nullptr ? instrumented : SNHC_PLUGIN, nullptr)));
    g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  }

  /// The leaks tracer then reports, by a warning.
  void TearDown() override {
    if (g_getenv("GST_TRACERS") != nullptr) gst_deinit();
  }
};
[[maybe_unused]] const auto* const kWithPlugin = testing::AddGlobalTestEnvironment(new WithPlugin);

GstPadProbeReturn note_order(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
  auto& order = *static_cast<std::string*>(data);
  if (GST_IS_BUFFER(info->data)) {
    order += 'b';
  } else if (GST_EVENT_IS_SERIALIZED(info->data)) {
    order += std::string("<") + GST_EVENT_TYPE_NAME(info->data) + ">";
  }
  return GST_PAD_PROBE_OK;
}

}  // namespace

Harness::Harness(const std::string& description, const std::string& input_caps,
                 const std::string& output_caps)
    : bus_(gst_bus_new()), harness_(gst_harness_new_empty()) {
  const ObjectPtr<GstElement> made(
      GST_ELEMENT(gst_object_ref_sink(gst_parse_bin_from_description_full(
          description.c_str(), TRUE, nullptr, GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS, nullptr))));
  gst_element_set_bus(made.get(), bus_.get());
  static GstStaticPadTemplate src =
      GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
  static GstStaticPadTemplate sink =
      GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
  gst_harness_add_element_full(harness_, made.get(), &src, "sink", &sink, "src");
  gst_pad_add_probe(harness_->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, note_order, &order_,
                    nullptr);
  gst_harness_set_sink_caps_str(harness_, output_caps.c_str());
  if (!input_caps.empty()) gst_harness_set_src_caps_str(harness_, input_caps.c_str());
}

Harness::~Harness() {
  // Its messages hold the element, which holds the bus.
  gst_bus_set_flushing(bus_.get(), TRUE);
  gst_harness_teardown(harness_);
}

GstFlowReturn Harness::push(const Buffers& buffers) {
  for (const BufferPtr& buffer : buffers) {
    const GstFlowReturn flow = push(BufferPtr(gst_buffer_copy(buffer.get())));
    if (flow != GST_FLOW_OK) return flow;
  }
  return GST_FLOW_OK;
}

bool Harness::set_caps(const std::string& caps) {
  return send(gst_event_new_caps(CapsPtr(gst_caps_from_string(caps.c_str())).get()));
}

void Harness::new_segment(GstClockTime start, GstClockTime stop) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.start = segment.time = segment.position = start;
  segment.stop = stop;
  send(gst_event_new_segment(&segment));
}

void Harness::flush(GstClockTime start, GstClockTime stop) {
  send(gst_event_new_flush_start());
  send(gst_event_new_flush_stop(TRUE));
  new_segment(start, stop);
}

Buffers Harness::take() {
  Buffers buffers;
  while (GstBuffer* buffer = gst_harness_try_pull(harness_)) buffers.emplace_back(buffer);
  return buffers;
}

Buffers Harness::finish() {
  send(gst_event_new_eos());
  return take();
}

CapsPtr Harness::caps() const { return CapsPtr(gst_pad_get_current_caps(harness_->sinkpad)); }

testing::AssertionResult Harness::caps_have(const std::string& fields) const {
  const CapsPtr actual = caps();
  if (!actual) return testing::AssertionFailure() << "there are no caps";
  const std::string type = gst_structure_get_name(gst_caps_get_structure(actual.get(), 0));
  const CapsPtr wanted(gst_caps_from_string((type + ", " + fields).c_str()));
  return testing::AssertionResult(gst_caps_is_subset(actual.get(), wanted.get()) != FALSE)
         << to_string(actual);
}

testing::AssertionResult Harness::has_one_error(GQuark domain, int code, const std::string& words) {
  const MessagePtr message(gst_bus_pop_filtered(bus(), GST_MESSAGE_ERROR));
  if (!message) return testing::AssertionFailure() << "there is no error";
  if (MessagePtr(gst_bus_pop_filtered(bus(), GST_MESSAGE_ERROR))) {
    return testing::AssertionFailure() << "there are two errors";
  }
  GError* parsed = nullptr;
  gst_message_parse_error(message.get(), &parsed, nullptr);
  const std::unique_ptr<GError, FreeWith<g_error_free>> error(parsed);
  const std::string text = error->message;
  return testing::AssertionResult(g_error_matches(parsed, domain, code) &&
                                  text.find(words) != std::string::npos)
         << text << " (code " << error->code << ")";
}

BufferPtr timed(BufferPtr buffer, GstClockTime pts, GstClockTime duration) {
  GST_BUFFER_PTS(buffer.get()) = pts;
  GST_BUFFER_DURATION(buffer.get()) = duration;
  return buffer;
}

Bytes bytes_of(const BufferPtr& buffer) {
  const MappedBuffer mapped(buffer.get());
  return {mapped.bytes().begin(), mapped.bytes().end()};
}

FaceFrame frame_of(const BufferPtr& buffer) { return read_fap_buffer(bytes_of(buffer)); }

std::vector<GstClockTime> times_of(const Buffers& buffers) {
  std::vector<GstClockTime> times;
  for (const BufferPtr& buffer : buffers) times.push_back(GST_BUFFER_PTS(buffer.get()));
  return times;
}

std::vector<GstClockTime> frame_times(int first, int count) {
  std::vector<GstClockTime> times(count);
  for (GstClockTime& time : times) time = first++ * kFrame;
  return times;
}

std::vector<int> keys_of(const Buffers& buffers) {
  std::vector<int> keys;
  for (int index = 0; index < std::ssize(buffers); ++index) {
    if (!GST_BUFFER_FLAG_IS_SET(buffers[index].get(), GST_BUFFER_FLAG_DELTA_UNIT)) {
      keys.push_back(index);
    }
  }
  return keys;
}

std::string to_string(const CapsPtr& caps) {
  return StringPtr(gst_caps_to_string(caps.get())).get();
}

BufferPtr fap_buffer(int index, std::size_t head_size) {
  FaceFrame frame;
  frame.faps.set(fap("open_jaw"), index % 17 * 32);
  frame.faps.set(fap("head_yaw"), (index % 23 - 11) * 8 * fap_spec(fap("head_yaw")).step);
  if (head_size > 0) {
    Bytes head(head_size);
    std::ranges::generate(head, std::mt19937(head_size));
    frame.head = std::make_shared<const Bytes>(std::move(head));
  }
  return timed(buffer_of(write_fap_buffer(frame)), index * kFrame);
}

Buffers fap_buffers(int first, int count, std::size_t head_size) {
  Buffers buffers;
  for (int n = 0; n < count; ++n) buffers.push_back(fap_buffer(first + n, n == 0 ? head_size : 0));
  return buffers;
}

Track encode(const Buffers& frames, const std::string& properties, const std::string& caps) {
  Harness encoder("fapenc " + properties, caps);
  EXPECT_EQ(encoder.push(frames), GST_FLOW_OK);
  return {to_string(encoder.caps()), encoder.finish()};
}

Buffers clip_buffers(int first, int count, int padding) {
  Buffers buffers;
  for (int index = first; index < first + count; ++index) {
    const Picture& picture = sample_clip().at(index);
    Bytes bytes;
    std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
    std::array<gint, GST_VIDEO_MAX_PLANES> strides{};
    int number = 0;
    for (const auto* plane : {&picture.y, &picture.cb, &picture.cr}) {
      bytes.resize(bytes.size() + padding);
      offsets.at(number) = bytes.size();
      strides.at(number++) = plane->width() + padding;
      for (int y = 0; y < plane->height(); ++y) {
        bytes.insert(bytes.end(), plane->row(y), plane->row(y) + plane->width());
        bytes.resize(bytes.size() + padding);
      }
    }
    buffers.push_back(timed(buffer_of(bytes), index * kFrame));
    if (padding == 0) continue;
    gst_buffer_add_video_meta_full(buffers.back().get(), GST_VIDEO_FRAME_FLAG_NONE,
                                   GST_VIDEO_FORMAT_I420, picture.width(), picture.height(), number,
                                   offsets.data(), strides.data());
  }
  return buffers;
}

}  // namespace snhc::test
