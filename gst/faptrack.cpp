// gst-launch-1.0 v4l2src ! videoconvert ! faptrack ! faprender ! videoconvert ! autovideosink

#include <algorithm>
#include <optional>
#include <utility>

#include "face/model_file.h"
#include "gst/elements.h"
#include "gst/face_outputs.h"
#include "gst/faptrack_calibration.h"
#include "gst/glue/caps.h"
#include "gst/glue/face_buffer.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/video_input.h"
#include "gst/unit_names.h"
#include "tracker/face_tracker.h"

namespace snhc {
namespace {

constexpr int kMaxThreads = 64;

/// Whether one tracker can go on from the first video to the second.
bool same_pictures(TrackInfo before, const TrackInfo& after) {
  before.frame_rate = after.frame_rate;
  return before == after;
}

class FapTrack final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "faptrack",
      .type_name = "GstFapTrack",
      .long_name = "Face tracker",
      .klass = "Filter/Analyzer/Video",
      .description = "Finds a face in video, and gives its head and its MPEG-4 FAPs for each frame",
      .sink_caps = SNHC_RAW_VIDEO_CAPS,
      .src_caps = SNHC_FAP_MEDIA_TYPE};
  static constexpr int kMoreOutputs = kMaxFaces;

  static Properties properties() {
    const TrackerOptions defaults;
    const GType methods = enum_type(
        "GstFapTrackMethod",
        {{static_cast<int>(TrackMethod::dense), "Landmarks, refined on the face's pixels", "dense"},
         {static_cast<int>(TrackMethod::landmarks), "Landmarks alone", "landmarks"},
         {static_cast<int>(TrackMethod::pbvd),
          "Units of Bezier volumes, fitted to matched templates", "pbvd"}});
    Properties all{
        g_param_spec_enum("method", "Method", "How pose and FAPs are estimated", methods,
                          static_cast<int>(defaults.method), kSetBeforeStart),
        g_param_spec_int("face", "Face",
                         "Whom to follow: 0 is the largest face at the start, 1 the next", 0,
                         kMaxFaces - 1, defaults.face, kSetBeforeStart),
        g_param_spec_int("threads", "Threads", "The most threads to work on", 1, kMaxThreads,
                         defaults.threads, kSetBeforeStart),
        units_property()};
    std::ranges::copy(calibration_properties(), std::back_inserter(all));
    return all;
  }

  explicit FapTrack(GstElement* element)
      : Filter(element),
        options_{.method = static_cast<TrackMethod>(property<int>("method")),
                 .format = {},
                 .threads = property<int>("threads"),
                 .units = chosen_units(
                     element, property<int>("method") == static_cast<int>(TrackMethod::pbvd)),
                 .face = property<int>("face"),
                 .calibration = chosen_calibration(element)} {
    for (const FacePad& pad : pads_) options_.more_faces.set(pad.face());
    // Without the model, fail before a camera is opened or a file is written.
    read_model_asset(ModelAsset::canonical_face);
  }

 private:
  void set_caps(GstCaps* caps) override {
    const GstVideoInfo& video = input_.emplace(caps).info();
    const TrackInfo track = track_info_of(video);
    if (!tracker_ || !same_pictures(track_, track)) {
      options_.format = sample_format_of(video);
      options_.faces_elsewhere = faces_in_pipeline(element());
      tracker_.emplace(options_);
    }
    track_ = track;
    set_frame_rate(track.frame_rate);
    set_latency(time_of_frames(FaceTracker::kHeldPictures, track.frame_rate));
    set_output_caps(with_unit_names(track_caps(SNHC_FAP_MEDIA_TYPE, track), options_.units));
  }

  void process(GstBuffer* buffer) override {
    finish(tracker_->track(input_->read(buffer).picture()).size());
  }

  void drain() override {
    if (tracker_) finish(tracker_->drain().size());
  }

  void flush() override {
    if (!tracker_) return;
    tracker_->drain();
    for (int face = 0; face < kMaxFaces; ++face) {
      for (const FaceFrame& frame : tracker_->frames_of(face)) {
        if (frame.head) streams_[face].head = frame.head;
      }
      streams_[face].owes_head = true;
    }
  }

  bool propose_allocation(GstQuery* query) override {
    return VideoInput::propose_allocation(query);
  }

  /// Only the first frames are held. Were they counted, a live sink would be that late for ever.
  bool answer_query(GstQuery* query) override {
    if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY || !query_upstream(query)) return false;
    gboolean live = FALSE;
    gst_query_parse_latency(query, &live, nullptr, nullptr);
    return live != FALSE;
  }

  bool push_event(EventPtr event) override {
    bool is_taken = false;
    for (const FacePad& pad : pads_) is_taken |= pad.push(event.get());
    return Filter::push_event(std::move(event)) || is_taken;
  }

  /// Sends the frames that the tracker has just made ready.
  void finish(std::size_t count) {
    for (std::size_t index = 0; index < count; ++index) {
      std::array<BufferPtr, kMaxFaces> buffers;
      for (int face = 0; face < kMaxFaces; ++face) {
        const std::vector<FaceFrame>& frames = tracker_->frames_of(face);
        if (!frames.empty()) buffers[face] = buffer_for(face, frames[index]);
      }
      const auto share = [&](int face) { return gst_buffer_ref(buffers[face].get()); };
      GstFlowReturn flow = gst_pad_push(src_pad(), share(options_.face));
      for (const FacePad& pad : pads_)
        flow = combine_flows(flow, pad.push(BufferPtr(share(pad.face()))));
      report_flow(flow);
      finish_frame();
    }
  }

  BufferPtr buffer_for(int face, FaceFrame frame) {
    Stream& stream = streams_[face];
    if (frame.head) stream.head = frame.head;
    if (std::exchange(stream.owes_head, false)) frame.head = stream.head;
    const Timing timing = frame_timing();
    if (std::exchange(stream.has_face, frame.face_present) != frame.face_present)
      post_face_message(element(), face, frame, timing.pts, segment(), track_.width, track_.height);
    BufferPtr buffer = face_buffer(frame);
    timing.stamp(buffer.get());
    return buffer;
  }

  struct Stream {
    std::shared_ptr<const Bytes> head;
    bool owes_head = false;  ///< a flush may have swept it away
    bool has_face = false;   ///< as last posted
  };

  TrackerOptions options_;
  std::vector<FacePad> pads_ = FacePad::all_of(element());
  TrackInfo track_;
  std::optional<VideoInput> input_;
  std::optional<FaceTracker> tracker_;
  std::array<Stream, kMaxFaces> streams_;
};

}  // namespace

bool register_faptrack(GstPlugin* plugin) { return register_filter<FapTrack>(plugin); }

}  // namespace snhc
