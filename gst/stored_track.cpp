#include "gst/stored_track.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <string_view>

#include "gst/glue/filter.h"

namespace snhc {
namespace {

/// The part of a stream's id by which its demuxer tells it from the file's other tracks.
std::string track_name_of(GstPad* pad) {
  const StringPtr id(gst_pad_get_stream_id(pad));
  const std::string whole = id ? id.get() : "";
  return whole.substr(whole.rfind('/') + 1);
}

const char* demuxer_for_file(const std::string& path) {
  using namespace std::string_view_literals;
  std::array<char, 4> start{};
  std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  const std::string_view magic(start.data(), start.size());
  if (magic == "\x1A\x45\xDF\xA3"sv) return "matroskademux";
  return magic == "\0\0\1\xB2"sv ? "snhcparse" : "qtdemux";
}

}  // namespace

std::string source_file_of(GstPad* sink_pad) {
  const QueryPtr query(gst_query_new_uri());
  gchar* given = nullptr;
  if (gst_pad_peer_query(sink_pad, query.get())) gst_query_parse_uri(query.get(), &given);
  const StringPtr uri(given);
  const StringPtr path(uri ? g_filename_from_uri(uri.get(), nullptr, nullptr) : nullptr);
  return path && g_file_test(path.get(), G_FILE_TEST_IS_REGULAR) ? path.get() : "";
}

std::optional<GstClockTimeDiff> stream_time_of(GstBuffer* buffer, const GstSegment& segment) {
  if (!GST_BUFFER_PTS_IS_VALID(buffer) || segment.format != GST_FORMAT_TIME) return std::nullopt;
  constexpr guint64 kLatest = G_MAXINT64 / 4;  // leaves room for sums
  guint64 size = 0;
  const int sign = gst_segment_to_stream_time_full(&segment, GST_FORMAT_TIME, buffer->pts, &size);
  return sign * static_cast<GstClockTimeDiff>(std::min(size, kLatest));
}

StoredTrack::StoredTrack(GstPad* sink_pad)
    : pad_(sink_pad),
      track_name_(track_name_of(sink_pad)),
      pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))) {}

StoredTrack::~StoredTrack() { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

std::unique_ptr<StoredTrack> StoredTrack::open(GstPad* sink_pad) {
  const std::string path = source_file_of(sink_pad);
  if (path.empty()) return nullptr;
  std::unique_ptr<StoredTrack> track(new StoredTrack(sink_pad));
  // A demuxer takes no seek before it has read its headers.
  return track->start(path) && track->next() ? std::move(track) : nullptr;
}

bool StoredTrack::start(const std::string& path) {
  const auto add = [this](const char* factory) {
    GstElement* element = gst_element_factory_make(factory, nullptr);
    if (element != nullptr) gst_bin_add(GST_BIN(pipeline_.get()), element);
    return element;
  };
  GstElement* source = add("filesrc");
  GstElement* demuxer = add(demuxer_for_file(path));
  sink_ = add("appsink");
  if (source == nullptr || demuxer == nullptr || sink_ == nullptr) return false;
  g_object_set(source, "location", path.c_str(), nullptr);
  g_object_set(sink_, "sync", FALSE, "async", FALSE, "max-buffers", 16U, nullptr);
  gst_element_link(source, demuxer);
  if (ObjectPtr<GstPad>(gst_element_get_static_pad(demuxer, "src"))) {
    gst_element_link(demuxer, sink_);
  } else {
    g_signal_connect(demuxer, "pad-added", G_CALLBACK(link_track), this);
  }
  return gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;
}

void StoredTrack::link_track(GstElement* /*demuxer*/, GstPad* pad, gpointer self) {
  const auto& track = *static_cast<StoredTrack*>(self);
  if (track_name_of(pad) != track.track_name_) return;
  gst_pad_link(pad, ObjectPtr<GstPad>(gst_element_get_static_pad(track.sink_, "sink")).get());
}

bool StoredTrack::seek(GstClockTimeDiff time) {
  return gst_element_seek_simple(
      sink_, GST_FORMAT_TIME,
      static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE),
      std::max<GstClockTimeDiff>(time, 0));
}

std::optional<StoredTrack::Sample> StoredTrack::next() {
  constexpr GstClockTime kGlance = 10 * GST_MSECOND;
  constexpr int kMostGlances = 1000;
  const ObjectPtr<GstBus> bus(gst_element_get_bus(pipeline_.get()));
  for (int glance = 0; glance < kMostGlances && !pad_is_flushing(pad_); ++glance) {
    GstSample* pulled = nullptr;
    g_signal_emit_by_name(sink_, "try-pull-sample", kGlance, &pulled);
    // This also keeps the bus empty.
    const MessagePtr error(gst_bus_pop_filtered(bus.get(), GST_MESSAGE_ERROR));
    if (const MiniObjectPtr<GstSample> sample{pulled}) {
      GstBuffer* buffer = gst_sample_get_buffer(pulled);
      const auto time = stream_time_of(buffer, *gst_sample_get_segment(pulled));
      if (!time) break;
      return Sample{BufferPtr(gst_buffer_ref(buffer)), *time};
    }
    gboolean has_ended = FALSE;
    g_object_get(sink_, "eos", &has_ended, nullptr);
    if (error || has_ended) break;
  }
  return std::nullopt;
}

}  // namespace snhc
